# ruff: noqa
# fmt: off
# stub
from refsynth.check.simulation import LOOSE as LOOSE  # moved
from refsynth.check.simulation import _SMALL as _SMALL  # moved
from refsynth.check.simulation import _MOST_CELLS as _MOST_CELLS  # moved
from refsynth.check.simulation import _SURELY_FAR as _SURELY_FAR  # moved
from refsynth.check.simulation import Distance as Distance  # moved
from refsynth.check.simulation import distance_of as distance_of  # moved
from refsynth.check.simulation import _by_running as _by_running  # moved
from refsynth.check.simulation import _on_input as _on_input  # moved
