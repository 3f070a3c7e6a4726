# ruff: noqa
# fmt: off
# stub
from refsynth.device.lattice import embedding as embedding  # moved
from refsynth.device.lattice import _placing_order as _placing_order  # moved
