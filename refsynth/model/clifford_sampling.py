# ruff: noqa
# fmt: off
# stub
from refsynth.model.clifford import random_clifford as random_clifford  # moved
