# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.beam import STAY as STAY  # moved
from refsynth.search.codes.beam import PIVOT as PIVOT  # moved
from refsynth.search.codes.beam import COMPLEMENT as COMPLEMENT  # moved
from refsynth.search.codes.beam import FLIP as FLIP  # moved
from refsynth.search.codes.beam import ADD as ADD  # moved
from refsynth.search.codes.beam import ADD_AND_FLIP as ADD_AND_FLIP  # moved
from refsynth.search.codes.descent import Graph as Graph  # moved
