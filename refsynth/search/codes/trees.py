# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.fan_outs import _LANDMARKS as _LANDMARKS  # moved
from refsynth.search.codes.fan_outs import grow_tree as grow_tree  # moved
from refsynth.search.codes.fan_outs import collapse_twins as collapse_twins  # moved
from refsynth.search.codes.fan_outs import centres as centres  # moved
from refsynth.search.codes.fan_outs import broadcast as broadcast  # moved
