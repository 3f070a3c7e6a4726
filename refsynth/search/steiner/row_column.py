# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.row_column import Elimination as Elimination  # moved
from refsynth.synth.blocks.row_column import eliminate_last_wires as eliminate_last_wires  # moved
