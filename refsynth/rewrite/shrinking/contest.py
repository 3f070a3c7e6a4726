# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.shrinking.annealing import shrink as shrink  # moved
from refsynth.rewrite.shrinking.annealing import WalkRace as Contest  # moved
