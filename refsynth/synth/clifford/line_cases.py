# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.line import synthesize_on_line as synthesize_on_line  # moved
from refsynth.synth.clifford.line import depth_on_line as depth_on_line  # moved
from refsynth.synth.clifford.line import _fits_reversal as _fits_reversal  # moved
