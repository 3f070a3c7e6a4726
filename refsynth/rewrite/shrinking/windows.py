# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.shrinking.annealing import _with_a_window_rewritten as with_a_window_rewritten  # moved
