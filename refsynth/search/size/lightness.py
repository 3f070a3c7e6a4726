# ruff: noqa
# fmt: off
# stub
from refsynth.search.shortcuts import has_low_weight as is_light  # moved
