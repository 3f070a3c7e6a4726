# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qc import _PHASES as _PHASES  # moved
from refsynth.formats.qc import _X_WORDS as _X_WORDS  # moved
from refsynth.formats.qc import _Z_WORDS as _Z_WORDS  # moved
from refsynth.formats.qc import _AROUND_X as _AROUND_X  # moved
from refsynth.formats.qc import _MOST_PHASE_CONTROLS as _MOST_PHASE_CONTROLS  # moved
from refsynth.formats.qc import _EIGHTH_TURNS as _EIGHTH_TURNS  # moved
from refsynth.formats.qc import _AROUND_Z as _AROUND_Z  # moved
from refsynth.formats.qc import _ANGLE_BITS as _ANGLE_BITS  # moved
from refsynth.formats.qc import qc_angle as qc_angle  # moved
from refsynth.formats.qc import qc_operations as qc_operations  # moved
from refsynth.formats.qc import _controlled as _controlled  # moved
from refsynth.formats.qc import _rotation as _rotation  # moved
from refsynth.formats.qc import qc_rotation as qc_rotation  # moved
from refsynth.formats.qc import _controlled_phase as _controlled_phase  # moved
