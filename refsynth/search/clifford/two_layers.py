# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.label_sorting import _NEVER as _NEVER  # moved
from refsynth.synth.clifford.label_sorting import heaviest_matching as heaviest_matching  # moved
from refsynth.synth.clifford.label_sorting import best_first_layer as best_first_layer  # moved
