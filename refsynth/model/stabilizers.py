"""From generators as people give them to a valid code or state, with errors that name them."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from refsynth.errors import InputError, counted, listed, require_qubit_count, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import (
    lowest_bit,
    set_bits,
)
from refsynth.model.circuit import Circuit
from refsynth.model.clifford import Clifford
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli, clashes


class Named(NamedTuple):
    """A string on `width` qubits, and its name in messages, as "line 3 of hx.txt"."""

    pauli: Pauli
    width: int
    noun: str
    number: int
    file: str = ""
    is_indexed: bool = False
    """Whether it numbered its qubits, as X0*Z2, and so may be on more of them."""


def code_of_strings(
    stabilizers: Sequence[str], logical_x: Sequence[str] = (), logical_z: Sequence[str] = ()
) -> Code:
    """The code of Pauli strings, each with an optional sign and qubit 0 leftmost, as "-XZ_Y"."""
    return valid_code(
        named_strings(stabilizers, "stabilizer"),
        named_strings(logical_x, "logical X"),
        named_strings(logical_z, "logical Z"),
    )


def code_of_checks(
    x_checks: BitMatrix | Iterable[Iterable[object]],
    z_checks: BitMatrix | Iterable[Iterable[object]],
) -> Code:
    """The CSS code with a stabilizer of Xs, or of Zs, for each row of two tables of bits."""
    named, n = [], 0
    for letter, checks in (("X", x_checks), ("Z", z_checks)):
        table = checks if isinstance(checks, BitMatrix) else BitMatrix.from_rows(checks)
        n = table.num_columns or n
        rows = (Pauli(row << n * (letter == "Z")) for row in table.rows)
        named += [Named(row, n, f"{letter} check", index) for index, row in enumerate(rows)]
    return valid_code(named, num_qubits=n)


def named_strings(strings: Sequence[str], noun: str) -> list[Named]:
    """The strings of a list, each named by its index."""
    if isinstance(strings, str) or not isinstance(strings, Iterable):
        raise InputError(f'the {noun}s are a list such as ["XX", "-ZZ"], not {shown(strings)}')
    return [named_string(text, noun, index) for index, text in enumerate(strings)]


def named_string(text: str, noun: str, number: int, file: str = "") -> Named:
    """One string from its text."""
    if not isinstance(text, str):
        raise InputError(f'{noun} {number} is {shown(text)}, not a string such as "-XZ"')
    letters = text[text.startswith(("+", "-")) :]
    if wrong := letters.lstrip("IXYZ_"):
        raise InputError(f"{noun} {number} holds {shown(wrong[0])}, which is none of I X Y Z _")
    return Named(Pauli.from_text(text), len(letters), noun, number, file)


def valid_code(
    stabilizers: Sequence[Named],
    logical_x: Sequence[Named] = (),
    logical_z: Sequence[Named] = (),
    num_qubits: int = 0,
) -> Code:
    """The code, if the strings commute as they must and agree in their signs."""
    every = [*stabilizers, *logical_x, *logical_z]
    n = require_qubit_count(every[0].width if every else num_qubits, "the code")
    if other := next((row for row in every if row.width != n), None):
        raise InputError(
            f"{_names([other])} is on {counted(other.width, 'qubit')},"
            f" but {_names(every[:1])} is on {n}"
        )
    m, k = len(stabilizers), len(logical_x)
    if len(logical_z) != k:
        raise InputError(f"logical operators come in pairs, not as {k} X and {len(logical_z)} Z")
    rows = [row.pauli.bits for row in every]
    for index, found in enumerate(clashes(rows, rows, n)):
        partner = 1 << index + k if m <= index < m + k else 1 << index - k if index >= m else 0
        if wrong := found ^ partner:
            names = _names([every[index], every[lowest_bit(wrong)]])
            if wrong & -wrong == partner:
                raise InputError(f"{names} commute, but are X and Z of one logical qubit")
            raise InputError(f"{names} do not commute")
    _require_agreement(stabilizers, n)
    code = Code(n, *(tuple(r.pauli for r in part) for part in (stabilizers, logical_x, logical_z)))
    if k and k != code.num_logical:
        raise InputError(
            f"the stabilizers leave {counted(code.num_logical, 'logical qubit')},"
            f" but {_names([*logical_x, *logical_z])} give operators for {k}"
        )
    return code


def valid_state(stabilizers: Sequence[Named], advice: str = "") -> Code:
    """The state, if the strings are enough to fix just one."""
    code = valid_code(stabilizers)
    if code.num_logical:
        rank, n = len(code.generators), code.num_qubits
        raise InputError(
            f"too few stabilizers: a state on {counted(n, 'qubit')} needs {n} independent ones,"
            f" but there {'is' if rank == 1 else 'are'} {rank} in {_names(stabilizers)}{advice}"
        )
    return code


def state_made_by(maker: Clifford | Circuit) -> Code:
    """What an operator makes of |0...0>. That of a placed circuit is on its qubits alone."""
    if isinstance(maker, Clifford):
        maker.require_symplectic()
        return Code.state_of(maker)
    whole, width = Code.state_of(Clifford.from_circuit(maker)), maker.num_qubits
    if maker.input_layout is None:
        return whole
    n = len(maker.input_layout)
    rows = (
        Pauli(row.bits % (1 << n) | (row.bits >> width) % (1 << n) << n, row.negative)
        for row in whole.stabilizers
    )
    zeros = [Pauli(1 << width + wire) for wire in range(n, width)]
    try:
        valid_code([Named(row, width, "row", 0) for row in (*whole.stabilizers, *zeros)])
    except InputError:
        raise InputError("the circuit is placed, but its other wires do not end at zero") from None
    return Code(n, tuple(rows))


def _require_agreement(stabilizers: Sequence[Named], n: int) -> None:
    """No product of the stabilizers is minus the identity."""
    basis: dict[int, tuple[Pauli, int]] = {}
    for index, named in enumerate(stabilizers):
        product, factors = named.pauli, 1 << index
        while known := basis.get(product.bits.bit_length()):
            product, factors = product.times(known[0], n), factors ^ known[1]
        if product.bits:
            basis[product.bits.bit_length()] = product, factors
        elif product.negative:
            names = _names([stabilizers[i] for i in set_bits(factors)])
            cause = "is" if factors == 1 << index else "contradict one another: their product is"
            raise InputError(f"{names} {cause} minus the identity, which fixes no state")


def _names(rows: Sequence[Named]) -> str:
    """As "lines 2 and 5 of hx.txt and line 1 of hz.txt"."""
    phrases = []
    for (noun, file), group in groupby(rows, lambda row: (row.noun, row.file)):
        numbers = [row.number for row in group]
        first, last = numbers[0], numbers[-1]
        if len(numbers) == 2:
            text = f"{first} and {last}"
        elif len(numbers) > 3 and numbers == list(range(first, last + 1)):
            text = f"{first} to {last}"
        else:
            text = listed(numbers)
        phrases.append(f"{noun}{'s' * (len(numbers) > 1)} {text}{file and f' of {file}'}")
    return " and ".join(phrases)
