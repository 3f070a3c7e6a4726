# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.resynthesis import Context as Standing  # moved
