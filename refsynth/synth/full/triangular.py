# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.reduction import LowerReduction as LowerReduction  # moved
from refsynth.synth.full.reduction import Rectangle as Rectangle  # moved
from refsynth.synth.full.reduction import synthesize_by_factors as synthesize_by_factors  # moved
from refsynth.synth.full.reduction import reduce_by_halving as reduce_by_halving  # moved
