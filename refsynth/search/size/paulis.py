# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import PauliLandscape as PauliLandscape  # moved
