# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.general import _route as _route  # moved
from refsynth.driver.methods.general import _refusal as _refusal  # moved
from refsynth.driver.methods.general import METHODS as METHODS  # moved
