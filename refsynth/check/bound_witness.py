"""The value of a lower bound, for an operator or a code, worked out again from its witness alone.

The plain bounds need no witness, since nothing has to be searched for to find them.
"""

from collections.abc import Callable
from functools import partial

from refsynth.check.spread_witness import (
    depth_by_ones,
    depth_to_grow,
    meet_one_generator,
    outgrows_four_qubits,
    spread_groups,
)
from refsynth.check.witness import CheckError, Witness
from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.rows import echelon_rows, lowest_bit, rank_of, set_bits, transpose_rows
from refsynth.model import Target
from refsynth.model.code import Code
from refsynth.model.pauli import support_of
from refsynth.model.problem import AnyProblem, BoundWitness, CodeProblem, Problem
from refsynth.model.target import as_clifford, busy_wires

_MOST_LISTED = 16
_OF_ANY_WIRES = ("ones", "inverse ones", "input growth", "output growth")


def witnessed_bound(problem: Problem, witness: BoundWitness) -> int:
    """A depth, or size, that the witness shows every circuit for `problem` to need."""
    kind, wires = witness.kind, witness.wires
    if problem.allow_permutation and kind in ("cuts", "distance"):
        raise unsound(f"a bound by {kind} does not hold for permuted outputs")
    if kind == "cuts":
        return bound_by_cuts(problem, witness, lambda side: _gates_across(problem, side))
    counts = {"distance": 2, "input cone": 1, "output cone": 1}
    if not (wires if kind in _OF_ANY_WIRES else counts.get(kind) == len(wires)):
        raise unsound(f"there is no bound by {kind[:40]!r} on {len(wires)} wires")
    if not all(0 <= wire < problem.n for wire in wires):
        raise unsound("it names a wire that is not the target's")
    if kind in ("ones", "inverse ones"):
        if not isinstance(matrix := problem.target, BitMatrix):
            raise unsound("a bound by ones holds only for a circuit of CNOTs")
        # The circuit, run backwards, computes the inverse.
        return depth_by_ones(matrix if kind == "ones" else matrix.inverse(), wires)
    n, cones = problem.n, light_cones(problem.target)

    def reaches(source: int, output: int) -> bool:
        return bool(cones.get(source, 1 << source) >> output & 1)

    if kind == "distance":
        if not reaches(*wires):
            raise unsound(f"input {wires[0]} does not affect output {wires[1]}")
        shells = problem.topology.shells(1 << wires[0])
        return next((d for d, shell in enumerate(shells) if shell >> wires[1] & 1), 0)
    # A light cone starts as one wire, keeps that wire, and at most doubles in each layer.
    is_forward, sizes = kind.startswith("input"), {}
    for wire in wires:
        cone = {q for q in range(n) if (reaches(wire, q) if is_forward else reaches(q, wire))}
        sizes[wire] = len(cone if problem.allow_permutation else cone | {wire})
    if kind.endswith("cone"):
        return (sizes[wires[0]] - 1).bit_length()
    if device := problem.placed_on:
        return depth_to_grow(device, min(sizes.values()), range(device.num_qubits), len(sizes))
    if not is_forward and problem.allow_permutation:
        raise unsound("a permuted output has no wire of its own to grow from")
    return depth_to_grow(problem.topology, min(sizes.values()), sizes, len(sizes), (1 << n) - 1)


def bound_by_cuts(problem: AnyProblem, witness: BoundWitness, across: Callable[[int], int]) -> int:
    """No edge crosses two cuts, so their gates add up. A layer has one gate for each named wire."""
    cover = set(witness.wires)
    if any(side >> problem.width for side in witness.cuts):
        raise unsound("a cut names a wire that is not on the device")
    sides = transpose_rows(witness.cuts, problem.width)
    alike: dict[int, int] = {}
    for wire, own in enumerate(sides):
        alike[own] = alike.get(own, 0) | 1 << wire
    named = sum(1 << wire for wire in cover if 0 <= wire < problem.width)
    for a, near in enumerate(problem.topology.neighbour_masks):
        far = near & ~alike[sides[a]]
        if problem.metric == "depth" and a not in cover and far & ~named:
            b = lowest_bit(far & ~named)
            raise unsound(f"the edge {a}-{b} crosses a cut, but uses none of the named wires")
        while far:
            b = lowest_bit(far)
            if (crossed := (sides[a] ^ sides[b]).bit_count()) > 1:
                raise unsound(f"the edge {a}-{b} crosses {crossed} of the cuts")
            far &= ~alike[sides[b]]
    gates = sum(map(across, witness.cuts))
    return gates if problem.metric == "size" else -(-gates // max(len(cover), 1))


def _gates_across(problem: Problem, side: int) -> int:
    """Kutin, Moulton and Smithline (2007), Lemma 5.2, for any matrix and any cut."""
    n, target = problem.n, problem.target
    # A wire that is left alone adds one to the width and to one diagonal rank, so it is dropped.
    busy = sum(1 << wire for wire in busy_wires(target))
    inside, outside = busy & side, busy & ~side

    def rank(rows: int, columns: int) -> int:
        return rank_of(target.rows[row] & columns for row in set_bits(rows))

    if not isinstance(target, BitMatrix):
        return rank(inside | inside << n, outside | outside << n)
    across = rank(inside, outside) + rank(outside, inside)
    is_tight = across + rank(inside, inside) + rank(outside, outside) == busy.bit_count()
    return across + (across > 0 and is_tight)


def unsound(reason: str) -> CheckError:
    """The error for a witness that shows nothing."""
    return CheckError(Witness("the bound's witness", reason))


def light_cones(target: Target) -> dict[int, int]:
    """For each input that is not left alone, the mask of the outputs that X and Z on it reach."""
    n, wires = target.num_qubits, busy_wires(target)
    rows, k = as_clifford(target.restricted(wires)).rows, len(wires)
    cones = ((rows[i] | rows[k + i] | (rows[i] | rows[k + i]) >> k) % (1 << k) for i in range(k))
    if k == n:
        return dict(enumerate(cones))
    return {w: sum(1 << wires[i] for i in set_bits(c)) for w, c in zip(wires, cones, strict=True)}


def plain_bound(problem: Problem) -> int:
    """The highest plain bound in the problem's metric. No circuit has fewer gates than layers."""
    cones = light_cones(problem.target)
    bounds = [_reversal(problem)]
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


def witnessed_code_bound(problem: CodeProblem, witness: BoundWitness) -> int:
    """A depth, or size, that every circuit for `problem` needs.

    "parts": gates must join each part. "cuts": as for operators. The others show that one light
    cone is large or long. "weight": some generator is heavy. "light": one is on five qubits or
    more. "twins": a stabilizer ties the first of `wires` to each other one. "distance": it ties
    two. "disjoint": one generator meets all of `cuts`, which are the bits of Paulis. "span": it
    meets two.
    """
    code, (kind, wires, paulis) = problem.target, witness
    n, device = problem.n, problem.topology
    if problem.place and kind in ("cuts", "distance", "span"):
        raise unsound(f"a bound by {kind} does not hold for a free layout")
    joins = n - len(code.parts)
    if kind == "parts" and problem.metric == "size":
        return joins
    if kind == "cuts":
        return bound_by_cuts(problem, witness, partial(_entropy, code))
    if kind == "span" and len(paulis) == 2 and meet_one_generator(code, paulis):
        return _depth_to_span(problem, *(support_of(pauli, n) for pauli in paulis))
    if kind == "weight":
        size = max(_heaviest(code), min(joins + 1, 2))
    elif kind == "light" and any(outgrows_four_qubits(rows, n) for rows in spread_groups(code)):
        size = 5
    elif kind == "disjoint" and meet_one_generator(code, paulis):
        size = len(paulis)
    elif kind in ("twins", "distance") and len(set(wires)) > 1 and _are_tied(code, wires):
        # Some input's Pauli anticommutes with that on the first, and so spreads to them all.
        size = len(set(wires))
        if kind == "distance":
            return _depth_to_span(problem, 1 << wires[0], 1 << wires[1])
    else:
        raise unsound(f"the wires do not give a bound by {kind[:40]!r}")
    return depth_to_grow(device, size, range(problem.width))


def _depth_to_span(problem: CodeProblem, near: int, far: int) -> int:
    """A cone is one edge long after a layer, and each further layer adds an edge at both ends."""
    shells = problem.topology.shells(near)
    return next((d // 2 + bool(d) for d, shell in enumerate(shells) if shell & far), 0)


def _are_tied(code: Code, wires: tuple[int, ...]) -> bool:
    """One Pauli on the first wire is no stabilizer, but is one with some Pauli on each other."""
    n, basis = code.num_qubits, echelon_rows((row.bits for row in code.stabilizers), reduced=False)

    def cosets(wire: int) -> set[int]:
        found = set()
        for bits in (1 << wire, 1 << n + wire, 1 << wire | 1 << n + wire) if 0 <= wire < n else ():
            for row in basis:
                bits ^= row if bits & row & -row else 0
            found.add(bits)
        return found

    return bool(set.intersection(*map(cosets, wires)) - {0})


def _heaviest(code: Code) -> int:
    """The least weight up to which the stabilizers generate them all, or 1 if they are too many.

    If they split into Xs and Zs, either part of a stabilizer is one, and is no heavier.
    """
    n, rows = code.num_qubits, [row.bits for row in code.stabilizers]
    halves = [[row & mask for row in rows] for mask in ((1 << n) - 1, -1 << n)]
    heaviest = 1
    for group in halves if sum(map(rank_of, halves)) == rank_of(rows) else [rows]:
        if len(basis := echelon_rows(group, reduced=False)) <= _MOST_LISTED:
            every = [0]
            for row in basis:
                every += [row ^ other for other in every]
            while rank_of(r for r in every if support_of(r, n).bit_count() <= heaviest) < len(
                basis
            ):
                heaviest += 1
    return heaviest


def _entropy(code: Code, side: int) -> int:
    """A gate across a cut adds at most one to the entropy of either side, which is at least the
    rank of the stabilizers there less the number of its qubits."""
    n = code.num_qubits
    halves = (half & (1 << n) - 1 for half in (side, ~side))
    ranks = (
        rank_of(r.bits & (h | h << n) for r in code.stabilizers) - h.bit_count() for h in halves
    )
    return max(0, *ranks)
