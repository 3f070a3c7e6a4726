# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.devices import _CONSTRUCTIONS as _CONSTRUCTIONS  # moved
from refsynth.driver.methods.devices import _lines as _lines  # moved
from refsynth.driver.methods.devices import _source as _source  # moved
from refsynth.driver.methods.devices import _guarantee as _guarantee  # moved
from refsynth.driver.methods.devices import _refusal as _refusal  # moved
from refsynth.driver.methods.devices import _races as _races  # moved
from refsynth.driver.methods.devices import METHODS as METHODS  # moved
