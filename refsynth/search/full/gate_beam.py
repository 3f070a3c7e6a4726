# ruff: noqa
# fmt: off
# stub
from refsynth.search.full.beam import BARRED as BARRED  # moved
from refsynth.search.full.beam import Problem as Puzzle  # moved
from refsynth.search.full.beam import Solution as Solution  # moved
from refsynth.search.full.beam import beam_search as beam_search  # moved
