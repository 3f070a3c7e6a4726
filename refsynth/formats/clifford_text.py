# ruff: noqa
# fmt: off
# stub
from refsynth.formats.pauli_text import _STIM_RULE as _STIM_RULE  # moved
from refsynth.formats.pauli_text import _IMAGE as _IMAGE  # moved
from refsynth.formats.pauli_text import _HALF as _HALF  # moved
from refsynth.formats.pauli_text import is_clifford_text as is_clifford_text  # moved
from refsynth.formats.pauli_text import parse_clifford_text as parse_clifford_text  # moved
from refsynth.formats.pauli_text import _images as _images  # moved
from refsynth.formats.pauli_text import _from_stim_grid as _from_stim_grid  # moved
