# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.labelled_rows import _ON_UPPER as _ON_UPPER  # moved
from refsynth.synth.clifford.labelled_rows import pair_gains as pair_gains  # moved
from refsynth.synth.clifford.labelled_rows import crossing_gains as crossing_gains  # moved
from refsynth.synth.clifford.labelled_rows import _on_wires as _on_wires  # moved
from refsynth.synth.clifford.labelled_rows import _best_moves as _best_moves  # moved
