# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import BitLandscape as BitLandscape  # moved
