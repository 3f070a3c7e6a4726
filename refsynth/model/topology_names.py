# ruff: noqa
# fmt: off
# stub
from refsynth.model.topology import TOPOLOGY_NAMES as TOPOLOGY_NAMES  # moved
from refsynth.model.topology import _NAMED as _NAMED  # moved
from refsynth.model.topology import named_topology as named_topology  # moved
