"""What each effort buys, for every search and rewrite. Work is counted, never timed.

Each table gives its value at fast, default and best. The papers' methods are frozen with the values
in the first group, so those may not change.
"""

from collections.abc import Mapping
from typing import TypeVar

from refsynth.model import Effort

Value = TypeVar("Value")


def _table(fast: Value, default: Value, best: Value) -> Mapping[Effort, Value]:
    return {"fast": fast, "default": default, "best": best}


# The papers' methods.

GREEDY_RESTARTS = _table(8, 48, 400)
"""For each cost, up to 16 qubits. Above that they fall as 1 / n^2, to no fewer than 2."""
MORE_LAYOUTS_UP_TO = _table((0, 0), (130, 0), (400, 130))
"""The sizes up to which `blocks` and `steiner` try several layouts, and many."""
EARLY_GATES_UP_TO = _table(0, 260, 1100)
CZ_COMPLETION_UP_TO = _table(48, 96, 192)
LAYERS_GREEDY_RESTARTS = _table(0, 2, 24)
"""For the CNOT stage of a small Clifford."""
LAYERS_WORK = _table(0, 64, 1024)
"""Over n + 1: the tries of each random step of `clifford-layers`, and the beam of its state."""

# The race.

FINALISTS = _table(1, 2, 4)
"""How many constructions are tried on the variants, and how many circuits are polished."""
VARIANT_QUBITS = _table(128, 512, 2048)
"""Over n: the variants of a target."""
CLIFFORDS_POLISHED_UP_TO = _table(100, 600, 20_000)
"""In two-qubit gates."""
ROUTED_UP_TO = _table(160, 512, 1024)
ROUTED_IF_DENSE_UP_TO = _table(0, 12, 40)
SOURCE_WORK: Mapping[Effort, tuple[int, ...]] = _table((0,), (200,), (3_000, 1_000, 1_000))
"""The work of `size-search` on each all-to-all circuit that is made to be routed."""
SOURCES_ROUTED = _table(0, 1, 3)
DACSYNTH_UP_TO = _table(512, 64, 64)
EXACT_CONFLICTS = _table(100_000, 1_000_000, 20_000_000)

# The label search. A unit of work is about a microsecond.

LABEL_SEARCH_WORK = _table(0, 2_500_000, 70_000_000)
"""On 64 wires. `labels.settings.budget` scales it."""
LABEL_SEARCH_UP_TO = _table((0, 0), (2048, 1024), (4096, 1536))
"""For a matrix, and for a Clifford."""

# Searches for matrices.

FULL_SEARCH_WORK = _table(1, 32, 800)
FULL_SEARCH_UP_TO = _table(-1, 1024, 4096)
SMALL_TABLE_WORDS = _table(20_000, 3_000_000, 25_000_000)
SMALL_BEAM_WORDS = _table(5_000, 150_000, 3_000_000)

# Searches for Cliffords.

CLIFFORD_LINE_WORK = _table(0, 13_000, 400_000)
CLIFFORD_WEIGHT_WORK = _table(4_000, 50_000, 1_500_000)
CLIFFORD_WEIGHT_UP_TO = _table((0, 0), (16, 100), (24, 256))
"""The sizes up to which it races on a dense operator, and on a sparse one."""
DISENTANGLING_TRIES = _table(1, 2, 8)

# Searches for few gates. A unit of work is about a millisecond.

SIZE_SEARCH_WORK = _table(100, 3_000, 48_000)
SIZE_SEARCH_UP_TO = _table(
    ((64, 160), (64, 100)), ((200, 320), (100, 160)), ((400, 512), (200, 256))
)
"""For matrices and for Cliffords: the sizes up to which it races on dense and on light ones."""
SQUEEZING_WORK = _table(0, 2_000, 45_000)
"""What `full-search` spends on the depth of a matrix with structure."""
SIZE_SWEEPS_WORK = _table(100, 3_000, 40_000)
"""From 32 qubits on. Below, it falls as n^3."""
SHRINKING_WORK = _table(0, 200, 4_000)
"""For each leading circuit on a device."""
SIZE_SWEEPS_UP_TO = _table(40, 160, 256)

# Searches for states and encoders.

CODE_WORK = _table((0, 0), (120_000, 150_000_000), (900_000, 2_400_000_000))
"""For each pair of vertices, and at most. The unit is a cell of a `Batch`."""
GREEDY_WORK = _table(20_000_000, 150_000_000, 10**9)
PEELINGS = _table(1, 4, 24)
PATH_SEARCHES = _table((1, 0, 128), (2, 20_000, 512), (4, 400_000, 1024))
"""How many there are, over n^2 the width of each, and the n past which one is a last resort."""
ROUTED_FORMS = _table(0, 2, 4)
"""How many circuits of each metric are routed after the first."""

# Rewrites.

ROUTING_WORK = _table(0, 3_200_000, 80_000_000)
"""Wires of routings that are moved on by a step."""
ROUTES_POLISHED = _table(1, 2, 8)
FORMS_ROUTED = _table(1, 2, 3)
"""How many improved forms of a circuit `optimize` routes beside the given one."""
WORK_PER_GATE = _table(1_400_000, 6_000_000, 60_000_000)
"""For the search on rotations: entries of the beam's arrays, for each two-qubit gate."""
POLISH_GATE_VISITS = _table(20_000, 60_000, 600_000)
SCHEDULING_ROUNDS = _table(1, 2, 3)
BLOCK_DESCENTS = _table(1, 2, 8)
PARITY_SEARCHES: Mapping[Effort, tuple[tuple[int, bool, int], ...]] = _table(
    ((4, False, 0),),
    ((32, False, 2), (32, True, 0)),
    ((64, False, 2), (64, True, 2), (64, False, 0), (64, False, 32)),
)
"""Each is the width of its beam, whether it starts from the end, and its partners in trades."""
