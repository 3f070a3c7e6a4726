# ruff: noqa
# fmt: off
# stub
from refsynth.device.chain import LARGEST_SPINE_BLOCK as LARGEST_SPINE_BLOCK  # moved
from refsynth.device.chain import blocks_on_spine as blocks_on_spine  # moved
