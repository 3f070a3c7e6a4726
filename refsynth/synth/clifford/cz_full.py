# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.cz_stage import cz_depth as cz_depth  # moved
from refsynth.synth.clifford.cz_stage import synthesize_cz_full as synthesize_cz_full  # moved
from refsynth.synth.clifford.cz_stage import _by_halving as _by_halving  # moved
from refsynth.synth.clifford.cz_stage import scheduled_czs as scheduled_czs  # moved
