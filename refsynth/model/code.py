"""Stabilizer codes. A state is a code with no logical qubit, and its encoder prepares it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from refsynth.errors import InputError, shown
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.rows import echelon_rows, leading_pivots
from refsynth.model.circuit import Circuit, then_the_rest
from refsynth.model.clifford import Clifford
from refsynth.model.pauli import Pauli, commuting_with, exchanged, support_of


@dataclass(frozen=True, repr=False)
class Code:
    """A stabilizer code: the states that all the `stabilizers` fix. Those may be redundant.

    If the logical operators are empty, an encoder may choose them. The constructor trusts its
    arguments; `code_of_strings` and `code_of_checks` validate.
    """

    num_qubits: int
    stabilizers: tuple[Pauli, ...]
    logical_x: tuple[Pauli, ...] = ()
    logical_z: tuple[Pauli, ...] = ()

    @staticmethod
    def state_of(operator: Clifford) -> Code:
        """The state that `operator` makes of |0...0>."""
        n = operator.num_qubits
        rows = range(n, 2 * n)
        return Code(n, tuple(Pauli(operator.rows[r], bool(operator.signs >> r & 1)) for r in rows))

    @cached_property
    def generators(self) -> tuple[Pauli, ...]:
        """The stabilizers that are no product of earlier ones."""
        pivots = leading_pivots(row.bits for row in self.stabilizers)
        return tuple(row for row, p in zip(self.stabilizers, pivots, strict=True) if p >= 0)

    @property
    def num_logical(self) -> int:
        """The number of logical qubits."""
        return self.num_qubits - len(self.generators)

    @cached_property
    def logical_pairs(self) -> tuple[tuple[int, int], ...]:
        """The bits of X and of Z for each logical qubit: the given ones, or else some that do."""
        if self.logical_x or not self.num_logical:
            return tuple(
                (x.bits, z.bits) for x, z in zip(self.logical_x, self.logical_z, strict=True)
            )
        n, pairs = self.num_qubits, []
        rest = commuting_with([row.bits for row in self.generators], n)
        while rest:
            x = rest.pop(0)
            clashing = exchanged(x, n)
            if z := next((row for row in rest if (row & clashing).bit_count() % 2), 0):
                rest.remove(z)
                for test, cure in ((clashing, z), (exchanged(z, n), x)):
                    rest = [row ^ cure * ((row & test).bit_count() % 2) for row in rest]
                pairs.append((x, z))
        return tuple(pairs)

    def logical_state(self, state: Literal["zero", "plus"] = "zero") -> Code:
        """All logical qubits in |0>, or in |+>. A CSS code needs no logical operators for this."""
        n = self.num_qubits
        if state not in ("zero", "plus"):
            raise InputError(f"the logical state must be zero or plus, not {shown(state)}")
        if self.logical_x:
            return Code(n, self.stabilizers + (self.logical_z, self.logical_x)[state == "plus"])
        if any(x >> n or z % (1 << n) for x, z in self.logical_pairs):
            raise InputError(
                f"the {state} state of this code depends on its logical operators, as it is not"
                " a CSS code: give --logical-x and --logical-z (in Python, logical_x and logical_z"
                " to code_of_strings)"
            )
        added = (Pauli(pair[state == "zero"]) for pair in self.logical_pairs)
        return Code(n, (*self.stabilizers, *added))

    def on_wires(self, wires: Sequence[int], width: int) -> Code:
        """The code on `width` wires, with qubit k on `wires[k]` and the other wires at zero."""
        if list(wires) == list(range(width)):
            return self
        stabilizers, xs, zs = (
            tuple(row.on_wires(wires, width) for row in rows)
            for rows in (self.stabilizers, self.logical_x, self.logical_z)
        )
        zeros = (Pauli(1 << width + wire) for wire in then_the_rest(wires, width)[len(wires) :])
        return Code(width, (*stabilizers, *zeros), xs, zs)

    @cached_property
    def parts(self) -> list[list[int]]:
        """The finest split of the qubits into sets that no encoder has to join."""
        n, k = self.num_qubits, len(self.logical_x)
        rows = [row.bits for row in self.generators]
        # Above the string, each logical operator is tagged with its input. Reduced rows are
        # unique, so each lies within one part.
        rows += [row.bits | 1 << 2 * n + i for i, row in enumerate(self.logical_x + self.logical_z)]
        masks = (
            support_of(row % (1 << 2 * n), n) | support_of(row >> 2 * n, k) << n
            for row in echelon_rows(rows, reduced=True)
        )
        united = merge_overlapping([*masks, *(1 << qubit for qubit in range(n))])
        return [[qubit for qubit in part if qubit < n] for part in united]

    def texts(self, rows: Iterable[Pauli]) -> list[str]:
        """Strings on this code's qubits, as text."""
        return [row.text(self.num_qubits) for row in rows]

    def __repr__(self) -> str:
        return f"<Code [[{self.num_qubits},{self.num_logical}]]>"


class Encoder(NamedTuple):
    """An encoding circuit. Logical qubit i starts on `input_wires[i]`, and other wires at zero.

    X and Z on that input become `logical_x[i]` and `logical_z[i]`, which are strings on the code's
    qubits. The circuit says on which wires those end.
    """

    circuit: Circuit
    input_wires: tuple[int, ...] = ()
    logical_x: tuple[str, ...] = ()
    logical_z: tuple[str, ...] = ()
