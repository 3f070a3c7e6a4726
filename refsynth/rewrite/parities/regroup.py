# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.stages import _Basis as _Basis  # moved
from refsynth.rewrite.parities.stages import regroup_t_layers as regroup_t_layers  # moved
from refsynth.rewrite.parities.stages import _trade as _trade  # moved
