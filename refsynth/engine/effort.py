"""What each effort buys, for every search and rewrite. Work is counted, never timed.

The one unit of work is the microsecond of a nominal core. A search counts its own steps, and its
table says how many of those make a unit. That rate is a rough measurement, and the amounts were
chosen by trial on benchmarks/. The papers' methods have frozen tables, in synth/effort.py.
"""

from collections.abc import Mapping
from fractions import Fraction

from refsynth.model import Effort
from refsynth.synth.effort import by_effort

MILLISECOND, SECOND = 1_000, 1_000_000


def _steps(step: Fraction | int, *, fast: int, default: int, best: int) -> Mapping[Effort, int]:
    """For each effort, how many steps of `step` microseconds its work pays for."""
    return by_effort(fast=fast // step, default=default // step, best=best // step)


# The race.

MATRIX_TABLES_UP_TO, CLIFFORD_TABLES_UP_TO = 4, 3
"""In qubits, at every effort: where the optimum is looked up, and nothing is left to search for."""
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

# The label search.

LABEL_SEARCH_WORK = _steps(1, fast=0, default=2_500 * MILLISECOND, best=70 * SECOND)
"""On 64 wires. `labels.settings.budget` scales it."""
LABEL_SEARCH_UP_TO = by_effort(fast=(0, 0), default=(2048, 1024), best=(4096, 1536))
"""For a matrix, and for a Clifford."""

# Searches for matrices.

FULL_SEARCH_WORK = _steps(
    30 * MILLISECOND, fast=30 * MILLISECOND, default=960 * MILLISECOND, best=24 * SECOND
)
FULL_SEARCH_UP_TO = by_effort(fast=-1, default=1024, best=4096)
SMALL_TABLE_WORDS = by_effort(fast=20_000, default=3_000_000, best=25_000_000)
SMALL_BEAM_WORDS = by_effort(fast=5_000, default=150_000, best=3_000_000)

# Searches for Cliffords.

CLIFFORD_LINE_WORK = _steps(35, fast=0, default=455 * MILLISECOND, best=14 * SECOND)
CLIFFORD_WEIGHT_WORK = _steps(
    5, fast=20 * MILLISECOND, default=250 * MILLISECOND, best=7_500 * MILLISECOND
)
CLIFFORD_WEIGHT_UP_TO = by_effort(fast=(0, 0), default=(16, 100), best=(24, 256))
"""The sizes up to which it races on a dense operator, and on a sparse one."""
DISENTANGLING_TRIES = by_effort(fast=1, default=2, best=8)

# Searches for few gates. Their step, which is also that of the option `work`, is a millisecond.

SIZE_SEARCH_WORK = _steps(MILLISECOND, fast=100 * MILLISECOND, default=3 * SECOND, best=48 * SECOND)
SIZE_SEARCH_UP_TO = by_effort(
    fast=((64, 160), (64, 100)), default=((200, 320), (100, 160)), best=((400, 512), (200, 256))
)
"""For matrices and for Cliffords: the sizes up to which it races on dense and on light ones."""
SQUEEZING_WORK = _steps(MILLISECOND, fast=0, default=2 * SECOND, best=45 * SECOND)
"""What `full-search` spends on the depth of a matrix with structure."""
SIZE_SWEEPS_WORK = _steps(MILLISECOND, fast=100 * MILLISECOND, default=3 * SECOND, best=40 * SECOND)
"""From 32 qubits on. Below, it falls as n^3."""
SHRINKING_WORK = _steps(MILLISECOND, fast=0, default=200 * MILLISECOND, best=4 * SECOND)
"""For each leading circuit on a device."""
SIZE_SWEEPS_UP_TO = by_effort(fast=40, default=160, best=256)

# Searches for states and encoders.

_CELL = Fraction(1, 50)
"""The step of these searches: a cell of a `Batch`."""
CODE_WORK_PER_PAIR = _steps(_CELL, fast=0, default=2_400, best=18 * MILLISECOND)
"""For each pair of vertices."""
CODE_WORK = _steps(_CELL, fast=0, default=3 * SECOND, best=48 * SECOND)
"""At most."""
GREEDY_WORK = _steps(_CELL, fast=400 * MILLISECOND, default=3 * SECOND, best=20 * SECOND)
PEELINGS = by_effort(fast=1, default=4, best=24)
PATH_SEARCHES = by_effort(fast=(1, 0, 128), default=(2, 20_000, 512), best=(4, 400_000, 1024))
"""How many there are, over n^2 the width of each, and the n past which one is a last resort."""
ROUTED_FORMS = by_effort(fast=0, default=2, best=4)
"""How many circuits of each metric are routed after the first."""

VERIFICATION_WORK_PER_GATE = _steps(1, fast=8 * MILLISECOND, default=100 * MILLISECOND, best=SECOND)
"""For each gate of a plain preparation, times the square of the faults to tolerate."""
VERIFICATION_WORK = _steps(1, fast=SECOND, default=15 * SECOND, best=120 * SECOND)
"""At most, once there is a circuit."""
VERIFICATION_PATIENCE = _steps(1, fast=15 * SECOND, default=60 * SECOND, best=600 * SECOND)
"""At most, for the first circuit."""
VERIFICATION_STARTS = by_effort(fast=2, default=8, best=24)

# Rewrites.

FAULT_WINDOW_HALVINGS = by_effort(fast=2, default=4, best=6)
ROUTING_WORK = _steps(Fraction(1, 4), fast=0, default=800 * MILLISECOND, best=20 * SECOND)
"""A step moves one wire of one routing on."""
ROUTES_POLISHED = by_effort(fast=1, default=2, best=8)
RELOCATION_WIDTH = 800
"""Of the beam that moves a circuit to its best wires. It is the same at every effort, so that a
circuit which two efforts find ends in the same place."""
FORMS_ROUTED = by_effort(fast=1, default=2, best=3)
"""How many improved forms of a circuit `optimize` routes beside the given one."""
WORK_PER_GATE = _steps(
    Fraction(1, 250), fast=5_600, default=24 * MILLISECOND, best=240 * MILLISECOND
)
"""For each two-qubit gate, in the search on rotations. A step is an entry of an array."""
POLISH_GATE_VISITS = by_effort(fast=20_000, default=60_000, best=600_000)
SCHEDULING_ROUNDS = by_effort(fast=1, default=2, best=3)
BLOCK_DESCENTS = by_effort(fast=1, default=2, best=8)
PARITY_SEARCHES: Mapping[Effort, tuple[tuple[int, bool, int], ...]] = by_effort(
    fast=((4, False, 0),),
    default=((32, False, 2), (32, True, 0)),
    best=((64, False, 2), (64, True, 2), (64, False, 0), (64, False, 32)),
)
"""Each is the width of its beam, whether it starts from the end, and its partners in trades."""

# The solver. Its step is a conflict on a small formula.

_CONFLICT = 50
EXACT_CONFLICTS = _steps(_CONFLICT, fast=5 * SECOND, default=50 * SECOND, best=1_000 * SECOND)
SOLVER_UP_TO = {"matrix": 7, "clifford": 4, "code": 8}
"""In wires: where it joins the race at the best effort."""
SOLVER_CONFLICTS = 5 * SECOND // _CONFLICT
