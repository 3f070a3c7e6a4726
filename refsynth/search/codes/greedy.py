# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.descent import _ROUNDS_IN_A_LAYER as _ROUNDS_IN_A_LAYER  # moved
from refsynth.search.codes.descent import _FIRST_PIVOTS as _FIRST_PIVOTS  # moved
from refsynth.search.codes.descent import reduce_greedily as reduce_greedily  # moved
from refsynth.search.codes.descent import _gate as _gate  # moved
from refsynth.search.codes.descent import _pivot as _pivot  # moved
