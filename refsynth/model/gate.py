"""Gates, and the depth and effect of bare CNOT pairs.

Gates are plain tuples; a circuit validates each distinct one once. Every algorithm is measured with
each gate as early as its wires allow.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError, shown

Pair: TypeAlias = tuple[int, int]
"""A CNOT as (control, target). Algorithms work on lists of these."""

ONE_QUBIT_GATES = ("x", "y", "z", "h", "s", "sdg", "sx", "sxdg")
TWO_QUBIT_COST = {"cx": 1, "cy": 1, "cz": 1, "swap": 3}
"""What each two-qubit gate adds to depth and size. A SWAP is three CNOTs."""

_INVERSE_NAME = {"s": "sdg", "sdg": "s", "sx": "sxdg", "sxdg": "sx"}
_new = tuple.__new__
"""Makes a `Gate` in half the time of its constructor."""


class Gate(NamedTuple):
    """A Clifford gate under its OpenQASM name. A controlled gate lists its control first.

    The names are cx, cy, cz, swap, x, y, z, h, s, sdg, sx and sxdg.
    """

    name: str
    qubits: tuple[int, ...]

    def inverse(self) -> "Gate":
        """The gate that undoes this one."""
        return Gate(_INVERSE_NAME[self.name], self.qubits) if self.name in _INVERSE_NAME else self

    def __str__(self) -> str:
        return f"{self.name} {','.join(map(str, self.qubits))}"


def validated_gate(name: str, qubits: tuple[int, ...], num_qubits: int) -> Gate:
    """The gate, if it is known and acts on the right number of distinct, existing qubits."""
    if name in TWO_QUBIT_COST and type(qubits) is tuple and len(qubits) == 2:
        a, b = qubits
        if type(a) is type(b) is int and a != b and 0 <= a < num_qubits and 0 <= b < num_qubits:
            return _new(Gate, (name, qubits))
    if name in ONE_QUBIT_GATES and type(qubits) is tuple and len(qubits) == 1:
        (a,) = qubits
        if type(a) is int and 0 <= a < num_qubits:
            return _new(Gate, (name, qubits))
    if name not in ONE_QUBIT_GATES and name not in TWO_QUBIT_COST:
        known = ", ".join([*TWO_QUBIT_COST, *ONE_QUBIT_GATES])
        raise InputError(f"unknown gate {shown(name)}; a circuit holds {known}")
    arity = 2 if name in TWO_QUBIT_COST else 1
    if len(qubits) != arity:
        raise InputError(f"{name} acts on {arity} qubit{'s' * (arity - 1)}, not {len(qubits)}")
    for qubit in qubits:
        whole = hasattr(qubit, "__index__") and not isinstance(qubit, bool)
        if not whole or not 0 <= qubit < num_qubits:
            raise InputError(
                f"{name} acts on qubit {shown(qubit)}, but the circuit has {num_qubits} qubits"
            )
    if len(set(qubits)) != arity:
        raise InputError(f"{name} uses qubit {qubits[0]} twice")
    return Gate(name, tuple(map(int, qubits)))


def finish_times(cnots: Iterable[Pair], ready: Sequence[int]) -> list[int]:
    """When each wire becomes free, given when it was `ready`, with each gate as early as can be."""
    times = list(ready)
    for control, target in cnots:
        first, second = times[control], times[target]
        times[control] = times[target] = first + 1 if first > second else second + 1
    return times


def cnot_depth(cnots: Iterable[Pair], n: int) -> int:
    """The depth of CNOTs on n wires."""
    return max(finish_times(cnots, [0] * n), default=0)


def apply_cnots(rows: list[int], cnots: Iterable[Pair]) -> None:
    """Do the row additions of `cnots` on `rows`, in place."""
    for control, target in cnots:
        rows[target] ^= rows[control]
