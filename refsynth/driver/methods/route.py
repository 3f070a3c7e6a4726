# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.general import METHODS as METHODS  # moved
