# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.symmetries import OrbitLandscape as OrbitLandscape  # moved
