# ruff: noqa
# fmt: off
# stub
from refsynth.check.bound_witness import _MOST_LISTED as _MOST_LISTED  # moved
from refsynth.check.bound_witness import witnessed_code_bound as witnessed_code_bound  # moved
from refsynth.check.bound_witness import _are_tied as _are_tied  # moved
from refsynth.check.bound_witness import _heaviest as _heaviest  # moved
from refsynth.check.bound_witness import _entropy as _entropy  # moved
