# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.reduction import basis_and_others as basis_and_others  # moved
from refsynth.synth.full.reduction import raise_rank as raise_rank  # moved
