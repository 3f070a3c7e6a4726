# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.full import _run as _run  # moved
from refsynth.driver.methods.full import METHODS as METHODS  # moved
