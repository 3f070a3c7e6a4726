# ruff: noqa
# fmt: off
# stub
from refsynth.bounds.cut_rank import reversal_bounds as reversal_bounds  # moved
