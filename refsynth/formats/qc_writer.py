# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qc.writer import _SPELLING as _SPELLING  # moved
from refsynth.formats.qc.writer import _CONTROLLED as _CONTROLLED  # moved
from refsynth.formats.qc.writer import _KEPT as _KEPT  # moved
from refsynth.formats.qc.writer import in_qc_gates as in_qc_gates  # moved
from refsynth.formats.qc.writer import _lowered as _lowered  # moved
from refsynth.formats.qc.writer import _simpler as _simpler  # moved
from refsynth.formats.qc.writer import format_qc as format_qc  # moved
