# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.generate import separation_table as separation_table  # moved
from refsynth.synth.blocks.generate import _layer_images as _layer_images  # moved
from refsynth.synth.blocks.generate import _members as _members  # moved
