# ruff: noqa
# fmt: off
# stub
from refsynth.search.full.beam import MatrixProblem as MatrixPuzzle  # moved
from refsynth.search.full.beam import BlockProblem as BlockPuzzle  # moved
