# ruff: noqa
# fmt: off
# stub
from refsynth.check.bound_witness import light_cones as light_cones  # moved
from refsynth.check.bound_witness import plain_bound as plain_bound  # moved
from refsynth.check.bound_witness import _reversal as _reversal  # moved
from refsynth.check.bound_witness import _room as _room  # moved
from refsynth.check.bound_witness import _touched as _touched  # moved
from refsynth.check.bound_witness import _joined as _joined  # moved
