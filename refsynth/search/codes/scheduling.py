# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.remainder import depth_and_size as figures  # moved
from refsynth.search.codes.remainder import pruned as pruned  # moved
from refsynth.search.codes.remainder import scheduled as scheduled  # moved
from refsynth.engine.scheduling import first_fit as first_fit  # moved
