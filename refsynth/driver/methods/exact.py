# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.general import _exact as _exact  # moved
from refsynth.driver.methods.general import METHODS as METHODS  # moved
