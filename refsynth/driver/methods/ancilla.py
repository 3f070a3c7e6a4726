# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.full import METHODS as METHODS  # moved
