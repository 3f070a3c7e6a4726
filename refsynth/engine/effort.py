"""What each effort buys, for every search and rewrite. Work is counted, never timed.

The tables of the papers' methods are frozen, and are in synth/effort.py.
"""

from collections.abc import Mapping

from refsynth.model import Effort
from refsynth.synth.effort import by_effort

# The race.

FINALISTS = by_effort(fast=1, default=2, best=4)
"""How many constructions are tried on the variants, and how many circuits are polished."""
VARIANT_QUBITS = by_effort(fast=128, default=512, best=2048)
"""Over n: the variants of a target."""
CLIFFORDS_POLISHED_UP_TO = by_effort(fast=100, default=600, best=20_000)
"""In two-qubit gates."""
ROUTED_UP_TO = by_effort(fast=160, default=512, best=1024)
ROUTED_IF_DENSE_UP_TO = by_effort(fast=0, default=12, best=40)
SOURCE_WORK: Mapping[Effort, tuple[int, ...]] = by_effort(
    fast=(0,), default=(200,), best=(3_000, 1_000, 1_000)
)
"""The work of `size-search` on each all-to-all circuit that is made to be routed."""
SOURCES_ROUTED = by_effort(fast=0, default=1, best=3)
DACSYNTH_UP_TO = by_effort(fast=512, default=64, best=64)
EXACT_CONFLICTS = by_effort(fast=100_000, default=1_000_000, best=20_000_000)

# The label search. A unit of work is about a microsecond.

LABEL_SEARCH_WORK = by_effort(fast=0, default=2_500_000, best=70_000_000)
"""On 64 wires. `labels.settings.budget` scales it."""
LABEL_SEARCH_UP_TO = by_effort(fast=(0, 0), default=(2048, 1024), best=(4096, 1536))
"""For a matrix, and for a Clifford."""

# Searches for matrices.

FULL_SEARCH_WORK = by_effort(fast=1, default=32, best=800)
FULL_SEARCH_UP_TO = by_effort(fast=-1, default=1024, best=4096)
SMALL_TABLE_WORDS = by_effort(fast=20_000, default=3_000_000, best=25_000_000)
SMALL_BEAM_WORDS = by_effort(fast=5_000, default=150_000, best=3_000_000)

# Searches for Cliffords.

CLIFFORD_LINE_WORK = by_effort(fast=0, default=13_000, best=400_000)
CLIFFORD_WEIGHT_WORK = by_effort(fast=4_000, default=50_000, best=1_500_000)
CLIFFORD_WEIGHT_UP_TO = by_effort(fast=(0, 0), default=(16, 100), best=(24, 256))
"""The sizes up to which it races on a dense operator, and on a sparse one."""
DISENTANGLING_TRIES = by_effort(fast=1, default=2, best=8)

# Searches for few gates. A unit of work is about a millisecond.

SIZE_SEARCH_WORK = by_effort(fast=100, default=3_000, best=48_000)
SIZE_SEARCH_UP_TO = by_effort(
    fast=((64, 160), (64, 100)), default=((200, 320), (100, 160)), best=((400, 512), (200, 256))
)
"""For matrices and for Cliffords: the sizes up to which it races on dense and on light ones."""
SQUEEZING_WORK = by_effort(fast=0, default=2_000, best=45_000)
"""What `full-search` spends on the depth of a matrix with structure."""
SIZE_SWEEPS_WORK = by_effort(fast=100, default=3_000, best=40_000)
"""From 32 qubits on. Below, it falls as n^3."""
SHRINKING_WORK = by_effort(fast=0, default=200, best=4_000)
"""For each leading circuit on a device."""
SIZE_SWEEPS_UP_TO = by_effort(fast=40, default=160, best=256)

# Searches for states and encoders.

CODE_WORK = by_effort(fast=(0, 0), default=(120_000, 150_000_000), best=(900_000, 2_400_000_000))
"""For each pair of vertices, and at most. The unit is a cell of a `Batch`."""
GREEDY_WORK = by_effort(fast=20_000_000, default=150_000_000, best=10**9)
PEELINGS = by_effort(fast=1, default=4, best=24)
PATH_SEARCHES = by_effort(fast=(1, 0, 128), default=(2, 20_000, 512), best=(4, 400_000, 1024))
"""How many there are, over n^2 the width of each, and the n past which one is a last resort."""
ROUTED_FORMS = by_effort(fast=0, default=2, best=4)
"""How many circuits of each metric are routed after the first."""

# Rewrites.

ROUTING_WORK = by_effort(fast=0, default=3_200_000, best=80_000_000)
"""Wires of routings that are moved on by a step."""
ROUTES_POLISHED = by_effort(fast=1, default=2, best=8)
FORMS_ROUTED = by_effort(fast=1, default=2, best=3)
"""How many improved forms of a circuit `optimize` routes beside the given one."""
WORK_PER_GATE = by_effort(fast=1_400_000, default=6_000_000, best=60_000_000)
"""For the search on rotations: entries of the beam's arrays, for each two-qubit gate."""
POLISH_GATE_VISITS = by_effort(fast=20_000, default=60_000, best=600_000)
SCHEDULING_ROUNDS = by_effort(fast=1, default=2, best=3)
BLOCK_DESCENTS = by_effort(fast=1, default=2, best=8)
PARITY_SEARCHES: Mapping[Effort, tuple[tuple[int, bool, int], ...]] = by_effort(
    fast=((4, False, 0),),
    default=((32, False, 2), (32, True, 0)),
    best=((64, False, 2), (64, True, 2), (64, False, 0), (64, False, 32)),
)
"""Each is the width of its beam, whether it starts from the end, and its partners in trades."""

# The solver, within `auto` and for codes at the best effort.

SOLVER_UP_TO = {"matrix": 7, "clifford": 4, "code": 8}
"""In wires."""
SOLVER_CONFLICTS = 100_000
