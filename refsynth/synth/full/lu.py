# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.greedy import lu_factors as lu_factors  # moved
from refsynth.synth.full.greedy import sparse_lu_factors as sparse_lu_factors  # moved
