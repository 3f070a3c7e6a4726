# ruff: noqa
# fmt: off
# stub
from refsynth.device.distances import annealed_layouts as annealed_layouts  # moved
