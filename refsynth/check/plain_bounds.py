"""The lower bounds that need no witness, since nothing has to be searched for to find them."""

from itertools import accumulate

from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Target
from refsynth.model.problem import Problem
from refsynth.model.target import as_clifford, busy_wires


def light_cones(target: Target) -> dict[int, int]:
    """For each input that is not left alone, the mask of the outputs that X and Z on it reach."""
    n, wires = target.num_qubits, busy_wires(target)
    rows, k = as_clifford(target.restricted(wires)).rows, len(wires)
    cones = ((rows[i] | rows[k + i] | (rows[i] | rows[k + i]) >> k) % (1 << k) for i in range(k))
    if k == n:
        return dict(enumerate(cones))
    return {w: sum(1 << wires[i] for i in set_bits(c)) for w, c in zip(wires, cones, strict=True)}


def plain_bound(problem: Problem) -> int:
    """The highest of them in the problem's metric. No circuit has fewer gates than layers."""
    cones = light_cones(problem.target)
    bounds = [_reversal(problem), _room(problem, cones)]
    if problem.metric == "size":
        bounds += [_touched(problem, cones), _joined(problem, cones)]
    return max(bounds)


def _reversal(problem: Problem) -> int:
    """Kutin, Moulton and Smithline (2007), Theorem 5.3, on a line of the target's wires alone."""
    n, target = problem.n, problem.target
    if (
        not isinstance(target, BitMatrix)
        or problem.allow_permutation
        or not 3 <= n == problem.width
    ):
        return 0
    if any(row != 1 << n - 1 - wire for wire, row in enumerate(target.rows)):
        return 0
    if problem.topology.edges != tuple((wire, wire + 1) for wire in range(n - 1)):
        return 0
    return 2 * n + 1 if problem.metric == "depth" else n * n // 2 + n


def _room(problem: Problem, cones: dict[int, int]) -> int:
    """In d layers an input goes d edges far, and there must be enough of the target's wires."""
    most, own = 0, (1 << problem.n) - 1
    for wire, cone in cones.items() if problem.allow_permutation else ():
        counts = accumulate((s & own).bit_count() for s in problem.topology.shells(1 << wire))
        most = max(most, sum(count < cone.bit_count() for count in counts))
    return most


def _touched(problem: Problem, cones: dict[int, int]) -> int:
    """A CNOT changes one row and one column."""
    if not isinstance(problem.target, BitMatrix):
        return 0
    matrix, moves = problem.target.restricted(list(cones)), problem.allow_permutation
    return max(
        sum(bits != 1 << (lowest_bit(bits) if moves else w) for w, bits in enumerate(each.rows))
        for each in (matrix, matrix.transpose())
    )


def _joined(problem: Problem, cones: dict[int, int]) -> int:
    """It takes k - 1 gates to join k wires: the outputs in a cone, and its input if none moves."""
    own = 0 if problem.allow_permutation else 1
    parts = merge_overlapping(cone | own << wire for wire, cone in cones.items())
    return sum(len(part) - 1 for part in parts)
