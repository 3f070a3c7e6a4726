"""Lower bounds for states and encoders. They hold with any number of further wires at zero."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations

from refsynth.bounds.cuts import EVERY_CUT_UP_TO, Family, families_of_sweep, sweeps
from refsynth.bounds.growth import layers_on_any_wires
from refsynth.bounds.stabilizer_weight import heaviest_of, heavy_generators, lightest_basis
from refsynth.errors import counted
from refsynth.gf2.rows import (
    echelon_rows,
    leading_pivots,
    lowest_bit,
    rank_of,
    set_bits,
    transpose_rows,
)
from refsynth.model.code import Code
from refsynth.model.pauli import support_of
from refsynth.model.problem import Bound, BoundWitness, CodeProblem

ENUMERATED_UP_TO = 16
"""The most generators whose products are all listed."""
_SHORT_LIST = 256
"""So many products are listed at once. A limit on time; it is not fitted."""


def best_code_bound(problem: CodeProblem, bounds: Sequence[Bound] = ()) -> Bound:
    """The highest of its `bounds` in the problem's metric. A bound on depth holds for size too."""
    fitting = (b for b in bounds or code_bounds(problem) if b.metric in ("depth", problem.metric))
    return max(fitting, key=lambda bound: bound.value)


def code_bounds(problem: CodeProblem) -> list[Bound]:
    """Every bound that applies. With a free layout, those that name wires do not."""
    code, n = problem.target, problem.n
    parts = len(code.parts)
    joined = f"a gate joins two parts, and their number must fall from {n} to {parts}"
    twins = _twins(code)
    found = _weights(problem, twins)
    weight, heavy = max(found, key=lambda each: each[0])
    spread = f"one Pauli must spread to {weight} qubits"
    doubles = f"{spread}, and a layer at most doubles their number"
    bounds = [
        Bound("connection", "size", n - parts, "this", joined, BoundWitness("parts")),
        Bound("light cone", "depth", (weight - 1).bit_length(), "this", doubles, heavy),
    ]
    if problem.topology.is_complete:
        return bounds
    if depth := layers_on_any_wires(problem.topology, [weight])[0]:
        reason = f"{spread}, and no wire reaches so many in {counted(depth - 1, 'layer')}"
        bounds.append(Bound("growth", "depth", depth, "this", reason, heavy))
    if not problem.place:
        apart = [_span_bound(problem, witness.cuts) for _, witness in found if witness.cuts[1:]]
        bounds.append(max([_correlation_bound(problem, twins), *apart], key=lambda b: b.value))
        families = [Family(0, ()), *_families(problem)]
        for metric in ("depth", "size"):
            best = max(families, key=lambda family: family.bound(metric))
            reason = f"entanglement forces {best.gates} gates across {len(best.cuts)} cuts"
            cover = tuple(set_bits(best.cover * (metric == "depth")))
            witness = BoundWitness("cuts", cover, best.cuts)
            bounds.append(
                Bound("entanglement", metric, best.bound(metric), "this", reason, witness)
            )
    return bounds


def _weights(problem: CodeProblem, twins: Sequence[int]) -> list[tuple[int, BoundWitness]]:
    """Sizes that some light cone must reach, each with its witness."""
    code, most = problem.target, max(twins, key=int.bit_count, default=0)
    joined = min(problem.n - len(code.parts) + 1, 2)
    found = list(heavy_generators(code, max(joined, most.bit_count())))
    known = max(joined, most.bit_count(), *(weight for weight, _ in found))
    if problem.topology.is_complete:
        known = 1 << (known - 1).bit_length()
    return [
        (most.bit_count(), BoundWitness("twins", tuple(set_bits(most)))),
        (max(joined, _heaviest_generator(code, known)), BoundWitness("weight")),
        *found,
    ][not most :]


def _twins(code: Code) -> list[int]:
    """The sets of entangled qubits in which every two have a stabilizer to themselves, as masks.

    What anticommutes with that Pauli on one of them does so on all, and some generator does.
    """
    n = code.num_qubits
    rows = [row.bits for row in code.generators] + [b for pair in code.logical_pairs for b in pair]
    columns = transpose_rows(rows, 2 * n)
    classes: Counter[int] = Counter()
    for qubit, (x, z) in enumerate(zip(columns[:n], columns[n:], strict=True)):
        for column in (x, z, x ^ z) if x and z and x != z else ():
            classes[column] |= 1 << qubit
    return [mask for mask in classes.values() if mask.bit_count() > 1]


def _heaviest_generator(code: Code, known: int = 0) -> int:
    """A weight that every set of generators reaches, or 0 if there are too many products to list.

    The Xs and the Zs of a CSS code count apart: taking either from a product makes it no heavier.
    A long list is not made if products of two show that it would give no more than is `known`.
    """
    n, rows = code.num_qubits, [row.bits for row in code.generators]
    halves = [[row % (1 << n) for row in rows], [row >> n << n for row in rows]]
    is_css = sum(map(rank_of, halves)) == len(rows)
    heaviest = 0
    for group in halves if is_css else [rows]:
        if len(basis := echelon_rows(group, reduced=True)) > ENUMERATED_UP_TO:
            continue
        pairs = [a ^ b for a, b in combinations([0, *basis], 2)]
        if (
            1 << len(basis) > _SHORT_LIST
            and heaviest_of(lightest_basis(group + pairs, n), n) <= known
        ):
            continue
        products = [0]
        for row in basis:
            products += [product ^ row for product in products]
        heaviest = max(heaviest, heaviest_of(lightest_basis(products, n, len(basis)), n))
    return heaviest


def _correlation_bound(problem: CodeProblem, twins: Sequence[int]) -> Bound:
    """One light cone holds both twins, and d layers stretch it over at most 2d - 1 edges."""
    distance, pair = 0, (0, 0)
    for mask in twins:
        far = lowest_bit(mask)
        for _ in range(2):
            near, shells = far, problem.topology.shells(1 << far)
            steps = max(d for d, shell in enumerate(shells) if shell & mask)
            far = lowest_bit(shells[steps] & mask)
            distance, pair = max((distance, pair), (steps, (near, far)))
    reason = f"qubits {pair[0]} and {pair[1]} are correlated, and {distance} apart"
    if not distance:
        return Bound("distance", "depth", 0, "this", "none")
    witness = BoundWitness("distance", pair)
    return Bound("distance", "depth", distance // 2 + 1, "this", reason, witness)


def _span_bound(problem: CodeProblem, paulis: Sequence[int]) -> Bound:
    """The same for a cone with a qubit of each of these Paulis. Two far ones are the witness."""
    supports = {pauli: support_of(pauli, problem.n) for pauli in paulis}
    near = far = paulis[-1]
    for _ in range(2):
        shells = problem.topology.shells(supports[near := far])
        distance, far = max(
            (next((d for d, shell in enumerate(shells) if shell & support), 0), pauli)
            for pauli, support in supports.items()
            if pauli != near
        )
    reason = f"one Pauli must spread to two sets of qubits that are {distance} apart"
    witness = BoundWitness("span", (), (near, far))
    return Bound("distance", "depth", distance // 2 + 1, "this", reason, witness)


def _families(problem: CodeProblem) -> Iterator[Family]:
    """A gate across a cut adds at most one to its entropy, and that of a set of qubits is at least
    the rank of the stabilizers on them less their number."""
    n, device = problem.n, problem.topology
    columns = transpose_rows([row.bits for row in problem.target.generators], 2 * n)

    def entropies(levels: Sequence[int]) -> list[int]:
        qubits = [[q for q in set_bits(level) if q < n] for level in levels]
        pivots = leading_pivots(columns[half + q] for qs in qubits for q in qs for half in (0, n))
        ranks = [0, *accumulate(pivot >= 0 for pivot in pivots)]
        return [max(ranks[2 * end] - end, 0) for end in (0, *accumulate(map(len, qubits)))]

    splits = list(sweeps(device))
    if problem.width <= EVERY_CUT_UP_TO:
        everything = (1 << problem.width) - 1
        splits += [[side, everything ^ side] for side in range(1, 1 << problem.width >> 1)]
    for levels in splits:
        counts = list(map(max, entropies(levels), reversed(entropies(levels[::-1]))))
        yield from families_of_sweep(levels, counts)
