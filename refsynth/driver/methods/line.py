# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.devices import needs_path as needs_path  # moved
from refsynth.driver.methods.devices import along_path as along_path  # moved
from refsynth.driver.methods.devices import METHODS as METHODS  # moved
