# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.tiles import zero_by_tiles as zero_by_tiles  # moved
