# ruff: noqa
# fmt: off
# stub
from refsynth.check.simulation.state import Kind as Kind  # moved
from refsynth.check.simulation.state import MOST_FREE_WIRES as MOST_FREE_WIRES  # moved
from refsynth.check.simulation.state import _FEW as _FEW  # moved
from refsynth.check.simulation.state import _MOST_FOR_EVERY as _MOST_FOR_EVERY  # moved
from refsynth.check.simulation.state import _PROBED as _PROBED  # moved
from refsynth.check.simulation.state import kinds_for as kinds_for  # moved
from refsynth.check.simulation.state import run_both as run_both  # moved
from refsynth.check.simulation.state import _all_values as _all_values  # moved
