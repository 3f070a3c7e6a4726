# ruff: noqa
# fmt: off
# stub
from refsynth.check.simulation.peeling import IN as IN  # moved
from refsynth.check.simulation.peeling import OUT as OUT  # moved
from refsynth.check.simulation.peeling import TIGHT as TIGHT  # moved
from refsynth.check.simulation.peeling import _NOISE as _NOISE  # moved
from refsynth.check.simulation.peeling import Cluster as Cluster  # moved
from refsynth.check.simulation.peeling import Clusters as Clusters  # moved
from refsynth.check.simulation.peeling import _nearest_unitary as _nearest_unitary  # moved
