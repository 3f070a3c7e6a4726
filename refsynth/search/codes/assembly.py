"""From a reduction to a signed encoder: its one-qubit gates, its inputs and its layout."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from refsynth.gf2.rows import echelon_rows, set_bits, transpose_rows
from refsynth.model import Circuit, Topology
from refsynth.model.code import Code, Encoder
from refsynth.model.pauli import Pauli, conjugate_columns, exchanged
from refsynth.search.codes.remainder import Reduction, Remainder
from refsynth.synth.clifford.gates import Op, inverted
from refsynth.synth.clifford.pauli_gates import PauliGate, pauli_gate_ops
from refsynth.synth.clifford.runs import merge_wire_runs, shortest_words

_FROM_ZERO = {1: ("h",), 2: (), 3: ("h", "s")}


def encoder_of(
    code: Code, gates: Reduction, device: Topology, layout: Sequence[int] | None = None
) -> Encoder:
    """The encoder whose qubit k ends on wire k, or on `layout[k]`. Its CNOTs follow the arcs."""
    n = code.num_qubits
    if code.num_logical == 1 and not code.logical_x:
        # One-qubit gates turn any logical operators into these, which keep a CSS code's types.
        x, z = code.logical_pairs[0]
        code = replace(code, logical_x=(Pauli(x),), logical_z=(Pauli(z),))
    ends, least = (range(n), n) if layout is None else (layout, device.num_qubits)
    width = max([least, *(max(gate.a, gate.b) + 1 for gate in gates)])
    placed = code.on_wires(ends, width)
    rest = Remainder.of(placed).after(gates)
    inputs, ops = _first_layer(rest)
    ops = merge_wire_runs(ops + pauli_gate_ops(_turned(gate, device) for gate in reversed(gates)))
    ops = _sign_flips(placed, ops) + ops
    # A layout says that the wires outside it start at zero, so the inputs must be within it.
    spare = (wire for wire in inputs if wire not in ends)
    idle = [wire for wire in ends if wire not in inputs]
    traded = dict(zip(idle, spare, strict=False))
    starts = None if layout is None else [traded.get(wire, wire) for wire in layout]
    return declared(code, Circuit(width, ops, layout, starts), inputs)


def declared(code: Code, circuit: Circuit, inputs: Sequence[int]) -> Encoder:
    """A circuit that encodes `code`, with the given logical operators or else its own."""
    logicals = code.logical_x + code.logical_z or _logicals(circuit, inputs, code.num_qubits)
    texts = tuple(code.texts(logicals))
    return Encoder(circuit, tuple(inputs), texts[: len(inputs)], texts[len(inputs) :])


def _turned(gate: PauliGate, device: Topology) -> PauliGate:
    """The end that becomes the control comes first: by the arcs, or else the one nearer to Z."""
    a, b, p, q = gate
    backwards = (q == 2) + (p == 1) > (p == 2) + (q == 1)
    if device.has_one_way_edges and device.allows(a, b) != device.allows(b, a):
        backwards = device.allows(b, a)
    return PauliGate(b, a, q, p) if backwards else gate


def _first_layer(rest: Remainder) -> tuple[list[int], list[Op]]:
    """The input wires, and the one-qubit gates that make a finished remainder."""
    inputs = rest.entangled()
    ops: list[Op] = [(g, (w,)) for w in range(rest.n) for g in _FROM_ZERO.get(rest.axis(w), ())]
    if not rest.logicals_are_free:
        inputs.sort(key=lambda wire: (rest.xs[wire] | rest.zs[wire]) >> rest.rank)
        for index, wire in enumerate(inputs):
            element = tuple(half[wire] >> rest.rank + 2 * index & 3 for half in (rest.xs, rest.zs))
            ops += [(name, (wire,)) for name, _ in shortest_words(1)[element]]
    return inputs, ops


def _conjugated(rows: Sequence[int], ops: Iterable[Op], n: int) -> tuple[list[int], int]:
    columns = transpose_rows(rows, 2 * n)
    xs, zs = columns[:n], columns[n:]
    signs = conjugate_columns(xs, zs, ops)
    return transpose_rows(xs + zs, len(rows)), signs


def _sign_flips(code: Code, ops: Sequence[Op]) -> list[Op]:
    """The Paulis at the start that anticommute with just the strings whose signs are wrong."""
    n, wanted = code.num_qubits, code.generators + code.logical_x + code.logical_z
    rows, signs = _conjugated([row.bits for row in wanted], inverted(ops), n)
    equations = (
        exchanged(row, n) | (signs >> index & 1 ^ wanted[index].negative) << 2 * n
        for index, row in enumerate(rows)
    )
    flips = sum(row & -row for row in echelon_rows(equations, reduced=True) if row >> 2 * n)
    letters = Pauli(flips).text(n)[1:].lower()
    return [(letter, (wire,)) for wire, letter in enumerate(letters) if letter != "i"]


def _logicals(circuit: Circuit, inputs: Sequence[int], n: int) -> tuple[Pauli, ...]:
    """The images of X and then of Z on each input, without their Zs on wires that end at zero."""
    width = circuit.num_qubits
    starts = [1 << half + wire for half in (0, width) for wire in inputs]
    rows, signs = _conjugated(starts, circuit.gates, width)
    qubit = {wire: k for k, wire in enumerate(circuit.output_wires()[:n])}
    kept = ((bit for bit in set_bits(row) if bit % width in qubit) for row in rows)
    return tuple(
        Pauli(sum(1 << qubit[b % width] + b // width * n for b in bits), bool(signs >> index & 1))
        for index, bits in enumerate(kept)
    )
