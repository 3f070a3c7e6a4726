# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.best_line import MOST_EARLY_GATES as MOST_EARLY_GATES  # moved
from refsynth.synth.blocks.best_line import Placed as Placed  # moved
from refsynth.synth.blocks.best_line import earliest_box as earliest_box  # moved
from refsynth.synth.blocks.best_line import EarlyGateReduction as EarlyGateReduction  # moved
