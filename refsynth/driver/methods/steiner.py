# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.devices import _hands_over as _hands_over  # moved
from refsynth.driver.methods.devices import _lines as _lines  # moved
from refsynth.driver.methods.devices import _steiner as _steiner  # moved
from refsynth.driver.methods.devices import _down_to_path as _down_to_path  # moved
from refsynth.driver.methods.devices import _steiner_search as _steiner_search  # moved
from refsynth.driver.methods.devices import _guarantee as _guarantee  # moved
from refsynth.driver.methods.devices import _has_no_path as _has_no_path  # moved
from refsynth.driver.methods.devices import METHODS as METHODS  # moved
