# ruff: noqa
# fmt: off
# stub
from refsynth.formats.source import _SAVE_AS_CSV as _SAVE_AS_CSV  # moved
from refsynth.formats.source import _FROM_MATLAB as _FROM_MATLAB  # moved
from refsynth.formats.source import _BINARY_KINDS as _BINARY_KINDS  # moved
from refsynth.formats.source import _SNIFFED as _SNIFFED  # moved
from refsynth.formats.source import _binary_cause as _binary_cause  # moved
