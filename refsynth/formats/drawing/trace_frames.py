# ruff: noqa
# fmt: off
# stub
from refsynth.formats.drawing.frames import MAX_TRACE_QUBITS as MAX_TRACE_QUBITS  # moved
from refsynth.formats.drawing.frames import MOST_CELLS as MOST_CELLS  # moved
from refsynth.formats.drawing.frames import MOST_FRAMES as MOST_FRAMES  # moved
from refsynth.formats.drawing.frames import Rule as Rule  # moved
from refsynth.formats.drawing.frames import RULES as RULES  # moved
from refsynth.formats.drawing.frames import Frame as Frame  # moved
from refsynth.formats.drawing.frames import StageFrames as StageFrames  # moved
from refsynth.formats.drawing.frames import frames_of as frames_of  # moved
from refsynth.formats.drawing.frames import _require_shapes as _require_shapes  # moved
from refsynth.formats.drawing.frames import _rounds as _rounds  # moved
from refsynth.formats.drawing.frames import cell_marks as cell_marks  # moved
