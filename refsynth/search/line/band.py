# ruff: noqa
# fmt: off
# stub
from refsynth.search.shortcuts import half_width as half_width  # moved
from refsynth.search.shortcuts import synthesize_band as synthesize_band  # moved
