"""The audit of a circuit: its function, its connectivity and its depth, or its CZ basis.

The check of the CZ basis passes over phase gates, and of a circuit with Hadamard gates it takes the
best part between them. For a general Clifford, `maslov-yang` merges gates of its basis with their
neighbours, so that basis is checked from the trace instead.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace

from refsynth.check import CheckError, Witness, check_connectivity
from refsynth.check.cz_basis import check_cz_basis, cz_span
from refsynth.check.operations import NO_EFFECT
from refsynth.check.pairs import aligned, qubit_count
from refsynth.check.program_audit import (
    UnmeasuredDifferenceError,
    check_aligned,
    check_program_connectivity,
)
from refsynth.check.program_form import EXACT
from refsynth.check.tableau import operator_of
from refsynth.driver.audit.function import bits_claim, operator_claim, program_claim
from refsynth.driver.audit.verdict import Report, Terms, UndeclaredPermutationError
from refsynth.driver.placement import require_room
from refsynth.errors import InputError, UndecidedError, counted, option
from refsynth.formats.circuit_file import clifford_circuit, is_circuit, parse_program
from refsynth.formats.code_file import without_first_resets
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_subject
from refsynth.formats.topology_file import parse_topology
from refsynth.model import Circuit, Gate, Target, Topology
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value
from refsynth.model.program.lowering import clifford_gates, rewritten
from refsynth.model.program.timing import Metrics, two_qubit_size

NEAREST_CLIFFORDS = 0.76
"""Two Clifford operators, or two stabilizer states, are equal or further apart than this."""
_MOST_READING_ERROR = 1e-6
"""What the rounded angles of a file may add up to, if it is to stand for a Clifford operator."""
_FREE_CELLS, _CELLS_PER_GATE = 1 << 20, 16
"""A tableau of up to so many cells is cheap beside reading the gates. They are not fitted."""


def circuit_report(
    new: Program,
    old: Program | Target | None,
    topology: Topology | str | None,
    max_depth: int | None,
    terms: Terms,
) -> Report:
    """Check each claim that is asked for."""
    n = qubit_count(old) if isinstance(old, Program) else (new if old is None else old).num_qubits
    new = as_declared(new, n, terms)
    circuit = clifford_circuit(new) if _is_clifford(new) else None
    is_plain = not new.zero_wires and (not isinstance(old, Program) or _is_plain(old))
    lines, fields = figures(new, circuit if is_plain else None, max_depth)
    device = device_for(topology, new.num_qubits)
    if device is not None and old is not None and not terms.bits:
        require_room(min(n, new.num_qubits), device)

    def check_device_and_depth() -> None:
        if device is not None and circuit is not None and _is_as_written(new):
            with line_of_bad_gate(new, clifford_gates):
                check_connectivity(circuit, device)
        elif device is not None:
            with line_of_bad_gate(new, lambda operation: [operation]):
                check_program_connectivity(new, device)
        if max_depth is not None and (depth := fields["two_qubit_depth"]) > max_depth:
            reason = f"the circuit has depth {depth}, above the limit of {max_depth}"
            raise CheckError(Witness("depth", reason, expected=max_depth, found=depth))

    # A claim that fails outranks one that stays undecided, as that of other gates may.
    if circuit is None or not is_plain:
        check_device_and_depth()
    try:
        function = Report([], {}) if old is None else _function(new, circuit, old, terms)
    except (CheckError, UnmeasuredDifferenceError) as error:
        error.witness = _told(error.witness, new, n)
        is_wider = new.input_layout is None and new.num_qubits > n + terms.ancillas
        if type(error) is CheckError and is_wider and not terms.bits:
            hint = "; if its qubits start on other wires than the first, give "
            hint += option("input_layout")
            error.witness = error.witness._replace(reason=error.witness.reason + hint)
        raise
    if circuit is not None and is_plain:
        check_device_and_depth()
    lines = [*function.lines, *[f"connectivity holds on {device}"] * (device is not None), *lines]
    declared = declared_fields(new)
    fields = {"num_qubits": new.num_qubits, **fields}
    return Report(lines, {**fields, **declared, **function.fields}, function.conditions)


def device_for(topology: Topology | str | None, n: int) -> Topology | None:
    """The device, which a name gives n qubits."""
    return parse_topology(topology, n) if isinstance(topology, str) else topology


def _told(witness: Witness, program: Program, n: int) -> Witness:
    """The check counts only operations with an effect. This counts all, and adds their lines."""
    places = [k for k, op in enumerate(program.operations) if op.name not in NO_EFFECT]
    operations = tuple(places[number] for number in witness.operations)
    lines = sorted({line for k in operations if (line := program.line_of(k)) is not None})
    inputs = witness.inputs and witness.inputs[:n]
    witness = witness._replace(operations=operations, lines=tuple(lines), inputs=inputs)
    return witness if witness.step is None else _at_line(witness, program, witness.step)


def _at_line(witness: Witness, program: Program, index: int) -> Witness:
    if (line := program.line_of(index)) is None:
        return witness
    return witness._replace(when=f"at line {line}", operations=(index,), lines=(line,))


@contextmanager
def line_of_bad_gate(
    program: Program, gates_of: Callable[[Operation], Iterable[object] | None]
) -> Iterator[None]:
    """Give a failure of connectivity its line. The check saw each operation as its `gates_of`."""
    try:
        yield
    except CheckError as error:
        if error.witness.invariant == "connectivity":
            for operation in dict.fromkeys(program.operations):
                if any(str(gate) == error.witness.found for gate in gates_of(operation) or ()):
                    index = program.operations.index(operation)
                    error.witness = _at_line(error.witness, program, index)
                    break
        raise


def declared_fields(circuit: Circuit | Program) -> dict[str, object]:
    """Where the circuit says that its qubits end and start."""
    ends, starts = circuit.output_permutation, circuit.input_layout
    return {"output_permutation": ends and list(ends), "input_layout": starts and list(starts)}


def as_declared(program: Program, n: int, terms: Terms) -> Program:
    """With the user's layout and outputs. Other tools list all wires: the first n count."""
    layout, outputs = terms.input_layout, terms.output_permutation
    if layout is None and outputs is None:
        return program
    layout = program.input_layout if layout is None else layout[:n]
    outputs = program.output_permutation if outputs is None else outputs
    if outputs is not None and layout is not None:
        outputs = outputs[: len(layout)]
    elif outputs is not None and len(set(outputs)) == len(outputs) <= max(outputs, default=0):
        outputs = (*outputs, *(w for w in range(program.num_qubits) if w not in set(outputs)))
    try:
        return replace(program, input_layout=layout, output_permutation=outputs)
    except InputError as error:
        raise InputError(f"the given layout or outputs do not fit the circuit: {error}") from None


def _is_clifford(program: Program) -> bool:
    return None not in map(clifford_gates, program.distinct_operations)


def _is_plain(program: Program) -> bool:
    return not program.zero_wires and _is_clifford(program)


def _is_as_written(program: Program) -> bool:
    """Whether its operations are gates of `Circuit` as they stand, so that no rule reads them."""
    known = {*ONE_QUBIT_GATES, *TWO_QUBIT_COST}
    operations = (op for op in program.distinct_operations if op.name not in NO_EFFECT)
    return all(op.name in known and op.is_bare for op in operations)


def confirmed_circuit(
    program: Program, terms: Terms, source: Source | None = None
) -> tuple[Circuit, float]:
    """The program as a Clifford circuit, and how far from it the check finds that.

    Raises `InputError` if it is not seen to be one, and `UndecidedError` if that is not confirmed.
    """
    if _is_as_written(program):
        gates = [(op.name, op.qubits) for op in program.operations if op.name not in NO_EFFECT]
        return Circuit(
            program.num_qubits, gates, program.output_permutation, program.input_layout
        ), 0
    slack = min(2 * (terms.tolerance or 0), 0.1)
    near = rewritten(program, lambda operation: [_rounded(operation, slack)]) if slack else program
    circuit = clifford_circuit(near, source)
    return circuit, _distance(circuit, program, terms)


def subject_in(source: Source) -> Target | Circuit:
    """As `parse_subject`, and the check confirms a circuit that was read from other gates."""
    return confirmed_reading(source) if is_circuit(source) else parse_subject(source)


def confirmed_reading(source: Source, from_zeros: bool = False) -> Circuit:
    """The Clifford circuit in a file. One that starts `from_zeros` may first reset its wires."""
    with source.blamed():
        program = parse_program(source)
        program = without_first_resets(program)[0] if from_zeros else program
        circuit = clifford_circuit(program, source)
    if not _is_as_written(program):
        _distance(circuit, program, Terms(tolerance=_MOST_READING_ERROR))
    return circuit


def _distance(circuit: Circuit, program: Program, terms: Terms) -> float:
    sides = Program.from_circuit(circuit), program
    new, old = (Program(program.num_qubits, side.operations) for side in sides)
    try:
        return check_aligned(
            aligned(new, old), True, terms.tolerance, terms.search.silent()
        ).distance
    except CheckError as error:
        raise UndecidedError(f"the gates are too far from a Clifford circuit: {error}") from None


def operator_in(target: Target | Program) -> Target:
    """The operator of a Clifford circuit, or one that is given as such."""
    if isinstance(target, Program):
        return operator_of(confirmed_circuit(target, Terms())[0])
    return target


def _rounded(operation: Operation, slack: float) -> Operation:
    """With each angle that is within `slack` of a multiple of pi / 4 written as that."""
    if operation.symbols or operation.name != operation.name.lower():
        return operation
    counts = [(text, angle_value(text) / (math.pi / 4)) for text in operation.parameters]
    texts = (
        f"{round(k)}*pi/4" if abs(k - round(k)) < slack and abs(k) < 1e3 else t for t, k in counts
    )
    return operation._replace(parameters=tuple(texts))


def figures(
    program: Program, circuit: Circuit | None, max_depth: int | None
) -> tuple[list[str], dict[str, int]]:
    """The costs as a line and as fields: those of `circuit`, or without one of the program."""
    limit = "" if max_depth is None else f" (limit {max_depth})"
    if circuit is not None:
        line = f"depth {circuit.depth}{limit}, {counted(circuit.size, 'two-qubit gate')}"
        depth = circuit.depth
        return [line], {"depth": depth, "two_qubit_depth": depth, "size": circuit.size}
    metrics, size = Metrics.of(program), two_qubit_size(program)
    line = (
        f"two-qubit depth {metrics.two_qubit_depth}{limit}, depth of all gates {metrics.depth},"
        f" {counted(size, 'two-qubit gate')}, CNOT count {metrics.cnots},"
        f" T-count {metrics.t_count}, T-depth {metrics.t_depth}"
    )
    return [line], {**metrics._asdict(), "size": size}


def _function(new: Program, circuit: Circuit | None, old: Program | Target, terms: Terms) -> Report:
    """By tableaux where they suffice and are no larger than the gates, and else by normal forms."""
    if isinstance(old, Program):
        if terms.bits:
            return bits_claim(new, old, terms)
        width = max(new.num_qubits, old.num_qubits)
        is_dense = width**2 <= _FREE_CELLS + _CELLS_PER_GATE * (len(new) + len(old))
        is_likely = circuit is not None or _is_clifford(old)
        has_constants = old.zero_wires or old.one_wires
        if has_constants or not (is_dense and is_likely) or _shares_names(new, old):
            return program_claim(new, old, terms)
    report = None if new.one_wires else _by_tableaux(new, old, terms)
    if report is not None:
        return report
    if not isinstance(old, Program):
        from refsynth.driver.synthesize import synthesize

        old = Program.from_circuit(synthesize(old, effort="fast").circuit)
    return program_claim(new, old, terms)


def _by_tableaux(new: Program, old: Program | Target, terms: Terms) -> Report | None:
    """None unless both are Cliffords, and the tolerance is too small to blur two such."""
    try:
        circuit, distance = confirmed_circuit(new, terms)
        model, more = confirmed_circuit(old, terms) if isinstance(old, Program) else (old, 0.0)
    except (InputError, UndecidedError):
        return None
    limit = max(terms.tolerance or 0, EXACT)
    if distance + more > limit:
        return None
    try:
        report = operator_claim(
            circuit, operator_of(model) if isinstance(model, Circuit) else model, terms
        )
    except CheckError as error:
        if limit + distance + more >= NEAREST_CLIFFORDS:
            return None
        if isinstance(old, Program) and not isinstance(error, UndeclaredPermutationError):
            error.witness = _located(error.witness, new, old, terms)
        raise
    conditions = [*report.conditions, *terms.within(distance + more)]
    return Report(report.lines, {**report.fields, "distance": distance + more}, conditions)


def _located(witness: Witness, new: Program, old: Program, terms: Terms) -> Witness:
    """Where two Clifford circuits differ, which their tableaux do not say."""
    with suppress(CheckError, UndecidedError):
        claim = aligned(new, old)
        claim = claim._replace(zeros=claim.zeros.union(claim.starts[qubit_count(old) :]))
        return terms.search.explained(witness, claim, claim.pair, None)
    return witness


def _shares_names(new: Program, old: Program) -> bool:
    """Whether names may match the qubits otherwise than their places do."""
    ours, theirs = (each.wire_names or each.quantum_registers for each in (new, old))
    return ours[: len(theirs)] != theirs and not set(ours).isdisjoint(theirs)


def cz_basis_report(program: Program, source: Source | None) -> Report:
    """Check that phase gates inside the circuit, or inside a part of it, can give any CZ stage."""
    circuit = confirmed_circuit(program, Terms(), source)[0]
    parts = [Circuit(circuit.num_qubits, gates) for gates in _hadamard_free_parts(circuit)]
    with source.blamed() if source else nullcontext():
        best = max(parts, key=lambda part: cz_span(part).dimension) if parts[1:] else parts[0]
        try:
            span = check_cz_basis(best)
        except CheckError as error:
            advice = (
                "; that is in the best of its parts without Hadamard gates. Merging gates can hide"
                " a basis: give the CNOTs of the reversal stage alone, or for maslov-yang give"
                " `audit --trace` the trace of `synth --trace`, which has them"
            )
            reason = error.witness.reason + advice * (not circuit.is_linear)
            raise CheckError(error.witness._replace(reason=reason)) from None
    line = f"CZ basis holds: the parities span all {span.dimension} dimensions"
    line += f", in a part without Hadamard gates that has {len(best)} CNOTs" * (len(parts) > 1)
    return Report([line], {"cz_dimension": span.dimension, "cz_missing": []})


def _hadamard_free_parts(circuit: Circuit) -> list[list[Gate]]:
    """The CNOTs and SWAPs of each part in which wires hold parities. Each goes as early as it can.

    A diagonal gate or a NOT changes no parity.
    """
    parts: list[list[Gate]] = [[]]
    places = [0] * circuit.num_qubits
    is_used = [False] * circuit.num_qubits
    for gate in circuit.gates:
        place = max(places[wire] for wire in gate.qubits)
        place += gate.name in ("h", "sx", "sxdg") and is_used[gate.qubits[0]]
        for wire in gate.qubits:
            is_used[wire] = len(gate.qubits) > 1 or (is_used[wire] and place == places[wire])
            places[wire] = place
        if gate.name in ("cx", "cy", "swap"):
            parts += [[] for _ in range(place + 1 - len(parts))]
            parts[place].append(gate._replace(name="cx") if gate.name == "cy" else gate)
    return parts
