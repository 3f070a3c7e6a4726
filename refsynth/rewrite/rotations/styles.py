# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.beam import BeamSettings as Style  # moved
from refsynth.rewrite.rotations.beam import one_of as one_of  # moved
from refsynth.rewrite.rotations.beam import random_settings as drawn_style  # moved
