# ruff: noqa
# fmt: off
# stub
from refsynth.search.full.beam import MatrixPuzzle as MatrixPuzzle  # moved
from refsynth.search.full.beam import BlockPuzzle as BlockPuzzle  # moved
from refsynth.search.full.beam import _priced as _priced  # moved
from refsynth.search.full.beam import _CODES as _CODES  # moved
from refsynth.search.full.beam import _fingerprints as _fingerprints  # moved
