# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.devices import METHODS as METHODS  # moved
