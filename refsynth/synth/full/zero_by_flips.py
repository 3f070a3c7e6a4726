# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.matchings import zero_by_flips as zero_by_flips  # moved
