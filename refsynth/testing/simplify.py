# ruff: noqa
# fmt: off
# stub
from refsynth.testing.search import MOST_QUBITS_FOR_SINGLE_GATES as MOST_QUBITS_FOR_SINGLE_GATES  # moved
from refsynth.testing.search import Complexity as Complexity  # moved
from refsynth.testing.search import complexity as complexity  # moved
from refsynth.testing.search import _cells as _cells  # moved
from refsynth.testing.search import simpler_operators as simpler_operators  # moved
from refsynth.testing.search import _neighbours as _neighbours  # moved
from refsynth.testing.search import _halvings as _halvings  # moved
from refsynth.testing.search import _chunks as _chunks  # moved
from refsynth.testing.search import _is_idle as _is_idle  # moved
from refsynth.testing.search import _without as _without  # moved
from refsynth.testing.search import _idled as _idled  # moved
from refsynth.testing.search import _after_one_gate as _after_one_gate  # moved
from refsynth.testing.search import _Columns as _Columns  # moved
