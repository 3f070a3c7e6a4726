# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.resynthesis import Window as Window  # moved
from refsynth.rewrite.rotations.resynthesis import window_at as window_at  # moved
