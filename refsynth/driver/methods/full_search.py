# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.matrix_search import METHODS as METHODS  # moved
