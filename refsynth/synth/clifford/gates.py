"""Bare gate lists, on which the Clifford algorithms work, and the Paulis that set their signs.

Paulis cost no depth, so most algorithms here reach their target up to signs and end in `signed`.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Clifford, Gate, Pair
from refsynth.model.gate import cnot_depth
from refsynth.model.pauli import conjugate_columns
from refsynth.model.phase_polynomial import PHASE_GATES

Op: TypeAlias = tuple[str, tuple[int, ...]]
"""A gate as a name and its qubits, not yet validated."""


def cnot_ops(cnots: Iterable[Pair]) -> list[Op]:
    """The gates of (control, target) pairs."""
    return [("cx", pair) for pair in cnots]


def layer_of(name: str, qubits: Iterable[int]) -> list[Op]:
    """The same one-qubit gate on each of `qubits`."""
    return [(name, (qubit,)) for qubit in qubits]


def phase_ops(exponent: int, wire: int) -> list[Op]:
    """S to the power `exponent`, as one gate or none."""
    return [(PHASE_GATES[exponent % 4], (wire,))] if exponent % 4 else []


def on_wires(gates: Iterable[Op], wires: Sequence[int]) -> list[Op]:
    """The gates with wire i renamed `wires[i]`."""
    return [(name, tuple(wires[qubit] for qubit in qubits)) for name, qubits in gates]


def inverted(gates: Sequence[Op]) -> list[Op]:
    """The gates that undo `gates`."""
    undo = {gate: Gate(*gate).inverse() for gate in set(gates)}
    return [undo[gate] for gate in reversed(gates)]


def columns_of(clifford: Clifford) -> tuple[list[int], list[int]]:
    """The x and the z column of each qubit, as `conjugate_columns` takes them."""
    n = clifford.num_qubits
    columns = transpose_rows(clifford.rows, 2 * n)
    return columns[:n], columns[n:]


def followed_by(clifford: Clifford, gates: Iterable[Op]) -> Clifford:
    """The operator `clifford` followed by `gates`."""
    xs, zs = columns_of(clifford)
    signs = conjugate_columns(xs, zs, gates)
    return Clifford(tuple(transpose_rows(xs + zs, len(clifford.rows))), clifford.signs ^ signs)


def preceded_by_inverse(clifford: Clifford, gates: Iterable[Op]) -> Clifford:
    """The operator that is left of `clifford` once it has begun with `gates`, up to signs."""
    return followed_by(clifford.inverse_up_to_signs(), gates).inverse_up_to_signs()


def signed(gates: Sequence[Op], target: Clifford, outputs: Sequence[int] | None = None) -> Circuit:
    """The circuit for `target`, from gates that give it up to signs, with Paulis put first."""
    n = target.num_qubits
    wrong = conjugate_columns(*columns_of(Clifford.identity(n)), gates) ^ target.signs
    kinds = ((wrong >> qubit & 1) + 2 * (wrong >> n + qubit & 1) for qubit in range(n))
    paulis = [("izxy"[kind], (qubit,)) for qubit, kind in enumerate(kinds) if kind]
    return Circuit(n, [*paulis, *gates], outputs)


def pairs_of(gates: Iterable[Op]) -> list[Pair]:
    """The wires of each two-qubit gate."""
    return [(qubits[0], qubits[1]) for _, qubits in gates if len(qubits) == 2]


def shallowest_gates(candidates: Iterable[list[Op]], n: int) -> list[Op]:
    """The list of least depth, and then of least size. The lists hold no SWAP."""
    return min(candidates, key=lambda gates: (cnot_depth(pairs := pairs_of(gates), n), len(pairs)))
