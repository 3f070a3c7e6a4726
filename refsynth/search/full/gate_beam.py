# ruff: noqa
# fmt: off
# stub
from refsynth.search.full.beam import BARRED as BARRED  # moved
from refsynth.search.full.beam import _PATIENCE as _PATIENCE  # moved
from refsynth.search.full.beam import Puzzle as Puzzle  # moved
from refsynth.search.full.beam import Solution as Solution  # moved
from refsynth.search.full.beam import beam_search as beam_search  # moved
from refsynth.search.full.beam import _Beam as _Beam  # moved
