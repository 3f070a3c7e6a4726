# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.searched_steps import hide_permutation as hide_permutation  # moved
from refsynth.synth.clifford.searched_steps import _choose_swaps as _choose_swaps  # moved
from refsynth.synth.clifford.searched_steps import _start_times as _start_times  # moved
from refsynth.synth.clifford.searched_steps import _with_swaps as _with_swaps  # moved
