# ruff: noqa
# fmt: off
# stub
from refsynth.formats.drawing.frames import _ZERO as _ZERO  # moved
from refsynth.formats.drawing.frames import _PIVOT as _PIVOT  # moved
from refsynth.formats.drawing.frames import _BROKEN as _BROKEN  # moved
from refsynth.formats.drawing.frames import _GROUND as _GROUND  # moved
from refsynth.formats.drawing.frames import _PAGE as _PAGE  # moved
from refsynth.formats.drawing.frames import _MARGIN as _MARGIN  # moved
from refsynth.formats.drawing.frames import _TEXT_KEY as _TEXT_KEY  # moved
from refsynth.formats.drawing.frames import _caption as _caption  # moved
from refsynth.formats.drawing.frames import frames_text as frames_text  # moved
from refsynth.formats.drawing.frames import _text_panel as _text_panel  # moved
from refsynth.formats.drawing.frames import frames_scene as frames_scene  # moved
from refsynth.formats.drawing.frames import _panel as _panel  # moved
