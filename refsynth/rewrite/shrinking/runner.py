# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.shrinking.annealing import Annealer as Runner  # moved
