"""The audit of an encoder, and so of a state, which is a code with no logical qubit.

Each operator is moved from the end of the circuit to its start. There a Z on a wire that starts at
zero is +1, so a stabilizer must be a positive string of those, and a logical operator must be such
a string times X or Z on its own input.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from refsynth.check.witness import CheckError, Witness
from refsynth.errors import counted
from refsynth.gf2.rows import rank_of, transpose_rows
from refsynth.model import Circuit, Clifford
from refsynth.model.circuit import distinct_wires
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli, conjugate_columns, support_of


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
    ends = circuit.output_wires()
    zeros = sum(1 << width + wire for wire in set(range(width)) - set(inputs))

    def first_wrong(rows: Sequence[Pauli], wanted: Sequence[int]) -> int | None:
        pairs = enumerate(zip(moved_to_start(rows, circuit), wanted, strict=False))
        return next((i for i, (p, bits) in pairs if p.negative or p.bits & ~zeros != bits), None)

    made = "every state that the circuit encodes" if k else "the state that the circuit prepares"
    for rows, wanted, failure in (
        (code.stabilizers, [0] * len(code.stabilizers), f"does not stabilize {made}"),
        (code.logical_x, [1 << wire for wire in inputs], "does not act as X on input {}"),
        (code.logical_z, [1 << width + wire for wire in inputs], "does not act as Z on input {}"),
    ):
        if (row := first_wrong([p.on_wires(ends[:n], width) for p in rows], wanted)) is not None:
            text = rows[row].text(n)
            raise CheckError(Witness(claim, f"{text} {failure.format(row)}", row, expected=text))
    if (row := first_wrong([Pauli(1 << width + w) for w in ends[n:]], [0] * width)) is not None:
        reason = f"wire {ends[n + row]} holds no qubit of the {noun}, but does not end at zero"
        raise CheckError(Witness(claim, reason, column=ends[n + row]))


def likely_inputs(circuit: Circuit, code: Code) -> tuple[int, ...]:
    """The only wires that can be the inputs: those on which no stabilizer starts.

    This is a hint, for `check_encoder` to confirm.
    """
    n, k, width = code.num_qubits, code.num_logical, circuit.num_qubits
    if not k or width < n:
        return ()
    placed = code.on_wires(circuit.output_wires()[:n], width)
    touched = reduce(or_, (row.bits for row in moved_to_start(placed.stabilizers, circuit)), 0)
    wires = [wire for wire in range(width) if not touched >> wire & (1 | 1 << width)]
    if len(wires) != k:
        reason = (
            f"the stabilizers leave {counted(k, 'logical qubit')}, but the circuit leaves"
            f" {counted(len(wires), 'wire')} free for inputs; a state needs {n} stabilizers"
        )
        raise CheckError(Witness("encoder", reason, expected=k, found=len(wires)))
    starts = [support_of(row.bits, width) for row in moved_to_start(placed.logical_x, circuit)]
    return tuple(sorted(wires, key=lambda wire: [not start >> wire & 1 for start in starts]))


def moved_to_start(rows: Sequence[Pauli], circuit: Circuit) -> list[Pauli]:
    """For each string on the circuit's wires, the string that the circuit turns into it."""
    width = circuit.num_qubits
    columns = transpose_rows([row.bits for row in rows], 2 * width)
    xs, zs = columns[:width], columns[width:]
    flipped = conjugate_columns(xs, zs, (gate.inverse() for gate in reversed(circuit.gates)))
    moved = enumerate(zip(transpose_rows(xs + zs, len(rows)), rows, strict=True))
    return [Pauli(bits, row.negative != bool(flipped >> index & 1)) for index, (bits, row) in moved]


def check_state(circuit: Circuit, target: Clifford | Code) -> None:
    """The circuit takes |0...0> to the state that `target` makes, or is.

    Further wires end at zero.
    """
    check_encoder(circuit, target if isinstance(target, Code) else Code.state_of(target))
