# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.searched_steps import SearchedSteps as Workshop  # moved
