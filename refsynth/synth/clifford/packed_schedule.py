# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.phase_schedule import PACKED_FROM as PACKED_FROM  # moved
from refsynth.synth.clifford.phase_schedule import packed_schedule as packed_schedule  # moved
