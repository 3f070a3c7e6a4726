"""The nine two-qubit gates that our searches choose among, and the circuit that they add up to.

A Pauli on one qubit is a number: 0, 1, 2, 3 for I, X, Z, Y. The gate C(p, q) applies q to its
second wire if p reads -1 on its first; a CNOT is C(Z, X). Up to one-qubit gates, these are all the
gates that cost one CNOT. Up to signs, each is its own inverse.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refsynth.gf2.rows import lowest_bit
from refsynth.model import Circuit, Clifford
from refsynth.synth.clifford.gates import Op, columns_of, followed_by, preceded_by_inverse, signed
from refsynth.synth.clifford.runs import shortest_words, simplify_runs

PAULI_PAIRS = ((0, 0), *((p, q) for p in (1, 2, 3) for q in (1, 2, 3)))
"""(p, q) by the number of the gate. Gate 0 does nothing."""

_EXCHANGE_WITH_Z = {1: ("h",), 2: (), 3: ("sx",)}
_EXCHANGE_WITH_X = {1: (), 2: ("h",), 3: ("s",)}


class PauliGate(NamedTuple):
    """C(p, q) on the wires a and b."""

    a: int
    b: int
    p: int
    q: int


def anticommute(p: int, q: int) -> bool:
    """Whether two one-qubit Paulis anticommute."""
    return 0 != p != q != 0


def conjugated(on_a: int, on_b: int, p: int, q: int) -> tuple[int, int]:
    """What C(p, q) makes of a string with the Paulis `on_a` and `on_b` on its wires."""
    return on_a ^ p * anticommute(on_b, q), on_b ^ q * anticommute(on_a, p)


def pauli_at(row: int, qubit: int, n: int) -> int:
    """The Pauli on `qubit` in a row of a tableau on n qubits."""
    return (row >> qubit & 1) | (row >> n + qubit & 1) << 1


def pauli_gate_ops(gates: Iterable[PauliGate]) -> list[Op]:
    """Each gate as a CNOT between one-qubit gates, up to signs."""
    ops: list[Op] = []
    for a, b, p, q in gates:
        frame: list[Op] = [(name, (a,)) for name in _EXCHANGE_WITH_Z[p]]
        frame += [(name, (b,)) for name in _EXCHANGE_WITH_X[q]]
        ops += [*frame, ("cx", (a, b)), *frame]
    return ops


def local_layer(operator: Clifford) -> tuple[list[Op], list[int]]:
    """For one-qubit gates followed by a permutation: the gates, and the wire each qubit goes to."""
    n, (xs, zs) = operator.num_qubits, columns_of(operator)
    wires = [lowest_bit(row | row >> n) for row in operator.rows[:n]]
    gates: list[Op] = []
    for qubit, wire in enumerate(wires):
        element = (pauli_at(xs[wire], qubit, n), pauli_at(zs[wire], qubit, n))
        gates += [(name, (qubit,)) for name, _ in shortest_words(1)[element]]
    return gates, wires


def circuit_from_reduction(
    target: Clifford, on_outputs: Sequence[PauliGate], on_inputs: Sequence[PauliGate] = ()
) -> Circuit:
    """The circuit for `target`, given gates that leave of it one-qubit gates and a permutation.

    Each list begins with the gate next to `target`. The permutation is declared, not carried out.
    """
    before = pauli_gate_ops(on_inputs)
    rest = followed_by(target, pauli_gate_ops(on_outputs))
    middle, wires = local_layer(preceded_by_inverse(rest, before))
    place = sorted(range(len(wires)), key=wires.__getitem__)
    after = [PauliGate(place[a], place[b], p, q) for a, b, p, q in reversed(on_outputs)]
    return signed(simplify_runs(before + middle + pauli_gate_ops(after)), target, place)
