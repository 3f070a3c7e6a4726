# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.labelled_rows import Ints as Ints  # moved
from refsynth.synth.clifford.labelled_rows import _PAULIS as _PAULIS  # moved
from refsynth.synth.clifford.labelled_rows import LabelledRows as LabelledRows  # moved
from refsynth.synth.clifford.labelled_rows import _with_windows as _with_windows  # moved
