"""A Hamiltonian as a list of Pauli strings, and a product formula for its time evolution."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Complex
from typing import NamedTuple

from refsynth.errors import InputError, counted, require_qubit_count, shown

_ROUNDING = 1e-14
"""An imaginary part up to this is what arithmetic on operators leaves behind."""


@dataclass(frozen=True, repr=False)
class Hamiltonian:
    """The sum of the `terms`: each a real coefficient, and letters I X Y Z with qubit 0 first."""

    terms: tuple[tuple[float, str], ...]

    def __init__(self, terms: Iterable[tuple[complex, str] | tuple[str, complex]]) -> None:
        valid: list[tuple[float, str]] = []
        for number, term in enumerate(terms):
            try:
                valid.append(valid_term(term, len(valid[0][1]) if valid else None))
            except InputError as error:
                raise InputError(f"term {number}: {error}") from None
        if not valid:
            raise InputError("a Hamiltonian needs at least one term")
        object.__setattr__(self, "terms", tuple(valid))

    @property
    def num_qubits(self) -> int:
        """The length of each string."""
        return len(self.terms[0][1])

    def __repr__(self) -> str:
        return f"<Hamiltonian on {self.num_qubits} qubits: {len(self.terms)} terms>"


def valid_term(term: object, n: int | None) -> tuple[float, str]:
    """A coefficient and a string, from a pair in either order. `n` is the length so far."""
    parts = sorted(term, key=lambda p: isinstance(p, str)) if isinstance(term, tuple | list) else []
    if len(parts) != 2 or not isinstance(parts[0], Complex) or not isinstance(parts[1], str):
        raise InputError(f"a term is a number and a string, as (0.25, 'XZIY'), not {shown(term)}")
    try:
        value, letters = complex(parts[0]), parts[1]
    except OverflowError:
        raise InputError(f"the coefficient is too large: {shown(parts[0])}") from None
    if not re.fullmatch("[IXYZ_]+", letters):
        raise InputError(f"a Pauli string has the letters I, X, Y and Z, not {shown(letters)}")
    if not abs(value.imag) <= _ROUNDING:
        raise InputError(f"the coefficient {value} is complex, and a Hamiltonian's are real")
    if not math.isfinite(value.real):
        raise InputError(f"the coefficient {value.real} is not finite")
    if n not in (None, require_qubit_count(len(letters), "the string")):
        raise InputError(
            f"this string has {counted(len(letters), 'letter')}, but the first has {n}"
        )
    return value.real, letters.replace("_", "I")


class ProductFormula(NamedTuple):
    """A product of rotations that approximates exp(-i `time` H), in `steps` equal steps.

    With t = `time` / `steps`, a step of the first order applies exp(-i t c P) for each term c P in
    the `order`, which has indices into the terms. One of the second order does that for t / 2, and
    then again in the opposite order. `time` is a number, or the name of a symbol.
    """

    hamiltonian: Hamiltonian
    order: tuple[int, ...]
    time: float | str = 1.0
    steps: int = 1
    trotter_order: int = 1
