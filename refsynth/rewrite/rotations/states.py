# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.beam import States as States  # moved
