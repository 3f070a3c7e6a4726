# ruff: noqa
# fmt: off
# stub
from refsynth.model.program import Register as Register  # moved
from refsynth.model.program import Condition as Condition  # moved
from refsynth.model.program import Operation as Operation  # moved
from refsynth.model.program import Program as Program  # moved
from refsynth.model.program import require_counts as require_counts  # moved
from refsynth.model.program import _require_wires as _require_wires  # moved
