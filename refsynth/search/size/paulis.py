# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import CliffordSpace as PauliLandscape  # moved
