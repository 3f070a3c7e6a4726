# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import MatrixSpace as BitLandscape  # moved
