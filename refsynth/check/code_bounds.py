"""The value of a lower bound for a state or an encoder, worked out again from its witness."""

from functools import partial

from refsynth.check.bound_witness import bound_by_cuts, unsound
from refsynth.gf2.rows import echelon_rows, rank_of
from refsynth.model.code import Code
from refsynth.model.pauli import support_of
from refsynth.model.problem import BoundWitness, CodeProblem

_MOST_LISTED = 16


def witnessed_code_bound(problem: CodeProblem, witness: BoundWitness) -> int:
    """A depth, or size, that every circuit for `problem` needs.

    "parts": gates must join each part. "weight": some generator is heavy. "twins": a stabilizer
    ties the first of `wires` to each other one. "distance": it ties two. "cuts": as for operators.
    """
    code, (kind, wires, _) = problem.target, witness
    if problem.place and kind in ("cuts", "distance"):
        raise unsound(f"a bound by {kind} does not hold for a free layout")
    joins = code.num_qubits - len(code.parts)
    if kind == "parts" and problem.metric == "size":
        return joins
    if kind == "weight":
        return max((_heaviest(code) - 1).bit_length(), min(joins, 1))
    if kind == "cuts":
        return bound_by_cuts(problem, witness, partial(_entropy, code))
    if kind not in ("twins", "distance") or len(set(wires)) < 2 or not _are_tied(code, wires):
        raise unsound(f"the wires do not give a bound by {kind[:40]!r}")
    if kind == "twins":
        # Some input's Pauli anticommutes with that on the first, and so spreads to them all.
        return (len(set(wires)) - 1).bit_length()
    # The two are correlated, so their light cones meet.
    shells = problem.topology.shells(1 << wires[0])
    return next(((d + 1) // 2 for d, shell in enumerate(shells) if shell >> wires[1] & 1), 0)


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
