# ruff: noqa
# fmt: off
# stub
from refsynth.formats.drawing.diagram import _PITCH as _PITCH  # moved
from refsynth.formats.drawing.diagram import _TOP as _TOP  # moved
from refsynth.formats.drawing.diagram import _BOX as _BOX  # moved
from refsynth.formats.drawing.diagram import diagram_scene as diagram_scene  # moved
from refsynth.formats.drawing.diagram import _height as _height  # moved
from refsynth.formats.drawing.diagram import _box_width as _box_width  # moved
from refsynth.formats.drawing.diagram import _item as _item  # moved
