# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.matrix_search import _BEFORE_SQUEEZING as _BEFORE_SQUEEZING  # moved
from refsynth.driver.methods.matrix_search import _greedy as _greedy  # moved
from refsynth.driver.methods.matrix_search import _circuits as _circuits  # moved
from refsynth.driver.methods.matrix_search import METHODS as METHODS  # moved
