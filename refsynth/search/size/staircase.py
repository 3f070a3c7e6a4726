# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.elimination import FREED as FREED  # moved
from refsynth.search.size.elimination import MatrixElimination as BitStaircase  # moved
from refsynth.search.size.elimination import CliffordElimination as PauliStaircase  # moved
