"""Finding a Hadamard-free operator, or a linear map, between two layers of one-qubit gates.

This is ours, not the paper's. The task is to choose a Pauli on each input and each output, to play
Z, so that the image of every chosen input is a product of chosen outputs. One choice forces others,
and a choice whose consequences agree can always be kept, as in 2-SAT. A second solution that
differs everywhere can play X, and then the operator is linear.
"""

from collections.abc import Sequence
from functools import lru_cache

from refsynth.gf2.rows import combine, set_bits
from refsynth.model import Circuit, Clifford
from refsynth.model.hadamard_free import HadamardFree
from refsynth.synth.clifford.gates import Op, followed_by, inverted, preceded_by_inverse, signed
from refsynth.synth.clifford.layered import Framed
from refsynth.synth.clifford.pauli_gates import pauli_at
from refsynth.synth.clifford.runs import shortest_words, simplify_runs


def find_frame(target: Clifford) -> Framed | None:
    """The simplest Hadamard-free core among a few, or None if there is none at all."""
    return min(_frames(target), key=lambda frame: _complexity(frame.core), default=None)


def find_linear_frame(target: Clifford) -> Framed | None:
    """A core without CZs, if there is one among those few."""
    return next((frame for frame in _frames(target) if not any(frame.core.phases.cz_rows)), None)


def in_linear_frame(cnots: Circuit, framed: Framed, target: Clifford) -> Circuit:
    """The circuit for `target`, given one for the matrix of its linear frame."""
    n = target.num_qubits
    before = Circuit(n, [*framed.before, *framed.core.phases.phase_gates()])
    whole = before.then(cnots).then(Circuit(n, framed.after))
    return signed(simplify_runs(whole.gates), target, whole.output_permutation)


@lru_cache(maxsize=4)
def _frames(target: Clifford) -> tuple[Framed, ...]:
    n, sides = target.num_qubits, (target, target.inverse_up_to_signs())
    frames = []
    lightest = [_by_weight(target, qubit) for qubit in range(n)]
    for orders in (lightest, [[2, 1, 3]] * n, [[1, 3, 2]] * n, [[3, 2, 1]] * n):
        if (zs := _choose(sides, orders, (0, 0))) is None:
            return ()
        xs = _choose(sides, lightest, zs) or [_other_than(z, n) for z in zs]
        before, after = _to_frame(xs[0], zs[0], n), _to_frame(xs[1], zs[1], n)
        core = followed_by(preceded_by_inverse(target, before), after)
        frames.append(Framed(before, HadamardFree.from_clifford(core), inverted(after)))
    return tuple(frames)


def _by_weight(target: Clifford, qubit: int) -> list[int]:
    """The Paulis of a qubit, by the weight of their images. In a CZ circuit, Z comes first."""
    n, rows = target.num_qubits, target.rows[qubit :: target.num_qubits]
    return sorted((2, 1, 3), key=lambda pauli: _support(combine(pauli, rows), n).bit_count())


def _complexity(core: HadamardFree) -> tuple[bool, int, int]:
    """Gates of one kind before both, then few before many, then CZs, which commute."""
    cnots = sum(map(int.bit_count, core.matrix.rows)) - core.num_qubits
    czs = sum(map(int.bit_count, core.phases.cz_rows)) // 2
    return bool(cnots and czs), cnots + czs, cnots


def _choose(
    sides: Sequence[Clifford], orders: Sequence[Sequence[int]], forbidden: Sequence[int]
) -> Sequence[int] | None:
    """The choices on the inputs and on the outputs, each as one Pauli string."""
    n, chosen = sides[0].num_qubits, [0, 0]
    for qubit in range(n):
        if not pauli_at(chosen[0], qubit, n):
            allowed = (
                pauli for pauli in orders[qubit] if pauli != pauli_at(forbidden[0], qubit, n)
            )
            starts = ([chosen[0] | (p & 1 | p >> 1 << n) << qubit, chosen[1]] for p in allowed)
            tries = (_propagate(sides, start, qubit, forbidden) for start in starts)
            if not (chosen := next(filter(None, tries), [])):
                return None
    return chosen


def _propagate(
    sides: Sequence[Clifford], chosen: list[int], start: int, forbidden: Sequence[int]
) -> list[int] | None:
    n = sides[0].num_qubits
    queue = [(0, start)]
    for side, qubit in queue:
        pauli = pauli_at(chosen[side], qubit, n)
        image = combine(pauli, sides[side].rows[qubit::n])
        touched, settled = _support(image, n), _support(chosen[1 - side], n)
        clashes = settled & _support(image ^ chosen[1 - side], n)
        if touched & (clashes | ~_support(image ^ forbidden[1 - side], n)):
            return None
        chosen[1 - side] |= image
        queue += [(1 - side, other) for other in set_bits(touched & ~settled)]
    return chosen


def _support(string: int, n: int) -> int:
    return (string | string >> n) % (1 << n)


def _other_than(string: int, n: int) -> int:
    """Z where `string` has X, and X elsewhere."""
    where_z = string >> n
    return where_z | (where_z ^ (1 << n) - 1) << n


def _to_frame(xs: int, zs: int, n: int) -> list[Op]:
    """One-qubit gates that take the Paulis of `xs` to X and those of `zs` to Z."""
    gates: list[Op] = []
    for qubit in range(n):
        x, z = pauli_at(xs, qubit, n), pauli_at(zs, qubit, n)
        word = shortest_words(1)[x & 1 | (z & 1) << 1, x >> 1 | z & 2]
        gates += [(name, (qubit,)) for name, _ in reversed(word)]
    return gates
