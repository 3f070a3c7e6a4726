"""The audit of an encoder, and so of a state, which is a code with no logical qubit.

Each operator is moved from the end of the circuit to its start. There a Z on a wire that starts at
zero is +1, so a stabilizer must be a positive string of those, and a logical operator must be such
a string times X or Z on its own input.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from refsynth.check.tableau import conjugate, ends_of, string_text
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import counted
from refsynth.gf2.rows import rank_of, set_bits, transpose_rows
from refsynth.model import Circuit, Clifford
from refsynth.model.circuit import distinct_wires
from refsynth.model.code import Code


class SignedString(NamedTuple):
    """A Pauli string, laid out as a row of a tableau."""

    bits: int
    negative: bool = False


def check_encoder(circuit: Circuit, code: Code, input_wires: Sequence[int] = ()) -> None:
    """The circuit maps the states of `input_wires` onto the code, signs included.

    It is assumed that all other wires start at zero. Qubit k is read from the wire that the circuit
    declares for it, and further wires must end at zero. If the code has logical operators, input i
    must become logical qubit i.
    """
    n, width = code.num_qubits, circuit.num_qubits
    inputs = distinct_wires(input_wires, width, "input_wires")
    k = n - rank_of(row.bits for row in code.stabilizers)
    claim, noun = ("encoder", "code") if k else ("state", "state")
    if width < n:
        reason = f"the circuit has {width} qubits, but the {noun} has {n}"
        raise CheckError(Witness(claim, reason, expected=n, found=width))
    if circuit.input_layout is not None and (placed := len(circuit.input_layout)) != n:
        reason = f"the layout has {placed} qubits, but the {noun} has {n}"
        raise CheckError(Witness(claim, reason, expected=n, found=placed))
    for found in (len(inputs), len(code.logical_x) or k, len(code.logical_z) or k):
        if found != k:
            reason = f"the stabilizers leave {counted(k, 'logical qubit')}, not {found}"
            raise CheckError(Witness(claim, reason, expected=k, found=found))
    ends = ends_of(circuit)[1]
    zeros = sum(1 << width + wire for wire in set(range(width)) - set(inputs))

    def first_wrong(rows: Sequence[SignedString], wanted: Sequence[int]) -> int | None:
        pairs = enumerate(zip(moved_to_start(rows, circuit), wanted, strict=False))
        return next((i for i, (p, bits) in pairs if p.negative or p.bits & ~zeros != bits), None)

    made = "every state that the circuit encodes" if k else "the state that the circuit prepares"
    for rows, wanted, failure in (
        (code.stabilizers, [0] * len(code.stabilizers), f"does not stabilize {made}"),
        (code.logical_x, [1 << wire for wire in inputs], "does not act as X on input {}"),
        (code.logical_z, [1 << width + wire for wire in inputs], "does not act as Z on input {}"),
    ):
        if (row := first_wrong(_at_the_end(rows, n, ends), wanted)) is not None:
            text = string_text(*rows[row], n)
            raise CheckError(Witness(claim, f"{text} {failure.format(row)}", row, expected=text))
    spare = [SignedString(1 << width + wire) for wire in ends[n:]]
    if (row := first_wrong(spare, [0] * width)) is not None:
        reason = f"wire {ends[n + row]} holds no qubit of the {noun}, but does not end at zero"
        raise CheckError(Witness(claim, reason, column=ends[n + row]))


def likely_inputs(circuit: Circuit, code: Code) -> tuple[int, ...]:
    """The only wires that can be the inputs: those on which no stabilizer starts.

    This is a hint, for `check_encoder` to confirm.
    """
    n, k, width = code.num_qubits, code.num_logical, circuit.num_qubits
    if not k or width < n:
        return ()
    ends = ends_of(circuit)[1]
    fixed = _at_the_end(code.stabilizers, n, ends) + [
        SignedString(1 << width + w) for w in ends[n:]
    ]
    touched = reduce(or_, (row.bits for row in moved_to_start(fixed, circuit)), 0)
    wires = [wire for wire in range(width) if not touched >> wire & (1 | 1 << width)]
    if len(wires) != k:
        reason = (
            f"the stabilizers leave {counted(k, 'logical qubit')}, but the circuit leaves"
            f" {counted(len(wires), 'wire')} free for inputs; a state needs {n} stabilizers"
        )
        raise CheckError(Witness("encoder", reason, expected=k, found=len(wires)))
    logicals = moved_to_start(_at_the_end(code.logical_x, n, ends), circuit)
    starts = [row.bits | row.bits >> width for row in logicals]
    return tuple(sorted(wires, key=lambda wire: [not start >> wire & 1 for start in starts]))


def _at_the_end(
    rows: Sequence[tuple[int, bool]], n: int, ends: Sequence[int]
) -> list[SignedString]:
    """Strings on n qubits as strings on the wires on which those end."""
    if tuple(ends) == tuple(range(n)):
        return [SignedString(*row) for row in rows]
    places = [half + wire for half in (0, len(ends)) for wire in ends[:n]]
    return [SignedString(sum(1 << places[k] for k in set_bits(bits)), sign) for bits, sign in rows]


def moved_to_start(rows: Sequence[tuple[int, bool]], circuit: Circuit) -> list[SignedString]:
    """For each string on the circuit's wires, the string that the circuit turns into it."""
    width = circuit.num_qubits
    halves = transpose_rows([bits for bits, _ in rows], 2 * width)
    columns = [[halves[wire], halves[width + wire]] for wire in range(width)]
    flipped = conjugate(columns, reversed(circuit.gates), backwards=True)
    moved = transpose_rows([column[half] for half in (0, 1) for column in columns], len(rows))
    return [
        SignedString(bits, rows[k][1] != bool(flipped >> k & 1)) for k, bits in enumerate(moved)
    ]


def check_state(circuit: Circuit, target: Clifford | Code) -> None:
    """The circuit takes |0...0> to the state that `target` makes, or is.

    Further wires end at zero.
    """
    check_encoder(circuit, target if isinstance(target, Code) else Code.state_of(target))
