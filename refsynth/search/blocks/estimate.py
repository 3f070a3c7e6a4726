# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.layouts import _DEPTHS as _DEPTHS  # moved
from refsynth.synth.blocks.layouts import _LAYERS_FOR_A_LEFTOVER as _LAYERS_FOR_A_LEFTOVER  # moved
from refsynth.synth.blocks.layouts import has_boxes as has_boxes  # moved
from refsynth.synth.blocks.layouts import estimated_depth as estimated_depth  # moved
from refsynth.synth.blocks.layouts import _elimination as _elimination  # moved
from refsynth.synth.blocks.layouts import _box_depth as _box_depth  # moved
from refsynth.synth.blocks.local_graph import TABLE_2_DEPTHS as TABLE_2_DEPTHS  # moved
