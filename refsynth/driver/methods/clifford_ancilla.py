# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.clifford import METHODS as METHODS  # moved
