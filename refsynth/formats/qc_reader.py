# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qc.reader import _GATE as _GATE  # moved
from refsynth.formats.qc.reader import _PLAIN_GATE as _PLAIN_GATE  # moved
from refsynth.formats.qc.reader import parse_qc as parse_qc  # moved
from refsynth.formats.qc.reader import _Reader as _Reader  # moved
