# ruff: noqa
# fmt: off
# stub
from refsynth.formats.drawing.scene import _MOST_PIXELS as _MOST_PIXELS  # moved
from refsynth.formats.drawing.scene import _LONGEST_SIDE as _LONGEST_SIDE  # moved
from refsynth.formats.drawing.scene import _ANCHORS as _ANCHORS  # moved
from refsynth.formats.drawing.scene import scene_to_png as scene_to_png  # moved
