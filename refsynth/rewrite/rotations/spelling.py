# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.network import Translation as Spelling  # moved
