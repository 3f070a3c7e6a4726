# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.symmetries import OrbitSpace as OrbitLandscape  # moved
