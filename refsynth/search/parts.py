# ruff: noqa
# fmt: off
# stub
from refsynth.search.shortcuts import connected_parts as connected_parts  # moved
from refsynth.search.shortcuts import busy_regions as busy_regions  # moved
