# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.resynthesis import Finisher as Finisher  # moved
from refsynth.rewrite.rotations.resynthesis import NetworkSearch as Improver  # moved
