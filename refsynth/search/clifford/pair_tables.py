# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.labelled_rows import SPLITS as SPLITS  # moved
from refsynth.synth.clifford.labelled_rows import PairTables as PairTables  # moved
from refsynth.synth.clifford.labelled_rows import pair_tables as pair_tables  # moved
from refsynth.synth.clifford.labelled_rows import _eliminate as _eliminate  # moved
