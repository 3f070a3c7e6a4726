# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.size import METHODS as METHODS  # moved
