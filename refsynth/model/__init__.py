"""The types that the rest of refsynth shares: gates, circuits, devices, operators, traces.

Start with circuit.py, topology.py and clifford.py. program/ is for circuits of any gates.
"""

from refsynth.model.circuit import Circuit
from refsynth.model.clifford import Clifford
from refsynth.model.gate import Gate, Pair
from refsynth.model.goal import EFFORTS, Effort
from refsynth.model.observer import Box, Observer, Observers, Stage
from refsynth.model.target import Target
from refsynth.model.topology import Topology
from refsynth.model.trace import Trace, TraceRecorder

__all__ = [
    "EFFORTS",
    "Box",
    "Circuit",
    "Clifford",
    "Effort",
    "Gate",
    "Observer",
    "Observers",
    "Pair",
    "Stage",
    "Target",
    "Topology",
    "Trace",
    "TraceRecorder",
]
