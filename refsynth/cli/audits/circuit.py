"""The audit of a circuit: its function, its connectivity and its depth, or its CZ basis."""

from dataclasses import replace

from refsynth.check import CheckError, Witness, check_connectivity
from refsynth.check.cz_basis import check_cz_basis
from refsynth.check.pairs import qubit_count
from refsynth.check.program_audit import check_program_connectivity
from refsynth.cli.audits import Report, Terms
from refsynth.cli.audits.function import operator_claim, program_claim
from refsynth.driver.placement import require_room
from refsynth.errors import InputError, counted
from refsynth.formats.circuit_file import clifford_circuit, is_circuit, parse_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.formats.topology_file import parse_topology
from refsynth.model import Circuit, Target
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import clifford_gates, rewritten
from refsynth.model.program.timing import Metrics
from refsynth.model.target import operator_of

_FREE_CELLS, _CELLS_PER_GATE = 1 << 20, 16
"""A tableau of up to so many cells is cheap beside reading the gates. They are not fitted."""


def audit_circuit_file(
    source: Source, target: Source | None, topology: str | None, max_depth: int | None, terms: Terms
) -> Report:
    """Check each claim that is asked for."""
    new = parse_program(source)
    old = None if target is None else _read_target(target)
    n = qubit_count(old) if isinstance(old, Program) else (new if old is None else old).num_qubits
    new = as_declared(new, n, terms)
    circuit = clifford_circuit(new) if _is_clifford(new) else None
    is_plain = not new.zero_wires and (not isinstance(old, Program) or _is_plain(old))
    lines, fields = figures(new, circuit if is_plain else None, max_depth)
    device = None if topology is None else parse_topology(topology, new.num_qubits)
    if device is not None and old is not None:
        require_room(min(n, new.num_qubits), device)

    def check_device_and_depth() -> None:
        if device is not None and circuit is not None:
            check_connectivity(circuit, device)
        elif device is not None:
            check_program_connectivity(rewritten(new, _in_circuit_gates), device)
        if max_depth is not None and (depth := fields["two_qubit_depth"]) > max_depth:
            reason = f"the circuit has depth {depth}, above the limit of {max_depth}"
            raise CheckError(Witness("depth", reason, expected=max_depth, found=depth))

    # A claim that fails outranks one that stays undecided, as that of other gates may.
    if circuit is None or not is_plain:
        check_device_and_depth()
    try:
        function = Report([], {}) if old is None else _function(new, circuit, old, terms)
    except CheckError as error:
        if (
            type(error) is CheckError
            and new.input_layout is None
            and new.num_qubits > n + terms.ancillas
        ):
            hint = "; if its qubits start on other wires than the first, give --input-layout"
            raise CheckError(error.witness._replace(reason=error.witness.reason + hint)) from None
        raise
    if circuit is not None and is_plain:
        check_device_and_depth()
    lines = [*function.lines, *[f"connectivity holds on {device}"] * (device is not None), *lines]
    declared = declared_fields(new)
    fields = {"num_qubits": new.num_qubits, **fields}
    return Report(lines, {**fields, **declared, **function.fields}, function.conditions)


def declared_fields(circuit: Circuit | Program) -> dict[str, object]:
    """Where the circuit says that its qubits end and start."""
    ends, starts = circuit.output_permutation, circuit.input_layout
    return {"output_permutation": ends and list(ends), "input_layout": starts and list(starts)}


def _read_target(source: Source) -> Program | Target:
    return parse_program(source) if is_circuit(source) else parse_target(source).target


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


def _in_circuit_gates(operation: Operation) -> list[Operation]:
    gates = clifford_gates(operation._replace(condition=None))
    return [operation] if gates is None else [Operation(*gate) for gate in gates]


def figures(
    program: Program, circuit: Circuit | None, max_depth: int | None
) -> tuple[list[str], dict[str, int]]:
    """The costs as a line and as fields: those of `circuit`, or without one of the program."""
    limit = "" if max_depth is None else f" (limit {max_depth})"
    if circuit is not None:
        line = f"depth {circuit.depth}{limit}, {counted(circuit.size, 'two-qubit gate')}"
        depth = circuit.depth
        return [line], {"depth": depth, "two_qubit_depth": depth, "size": circuit.size}
    metrics = Metrics.of(program)
    line = (
        f"two-qubit depth {metrics.two_qubit_depth}{limit}, depth of all gates {metrics.depth},"
        f" CNOT count {metrics.cnots}, T-count {metrics.t_count}, T-depth {metrics.t_depth}"
    )
    return [line], metrics._asdict()


def _function(new: Program, circuit: Circuit | None, old: Program | Target, terms: Terms) -> Report:
    """By tableaux where they suffice and are no larger than the gates, and else by normal forms."""
    if isinstance(old, Program):
        width = max(new.num_qubits, old.num_qubits)
        is_dense = width**2 <= _FREE_CELLS + _CELLS_PER_GATE * (len(new) + len(old))
        is_likely = circuit is not None or _is_clifford(old)
        if old.zero_wires or not (is_dense and is_likely) or _shares_names(new, old):
            return program_claim(new, old, terms)
        circuit, model = circuit or _as_circuit(new), _as_circuit(old)
        if circuit is None or model is None:
            return program_claim(new, old, terms)
        old = operator_of(model)
    circuit = circuit or _as_circuit(new)
    if circuit is not None:
        return operator_claim(circuit, old, terms)
    from refsynth.driver.synthesize import synthesize

    return program_claim(new, Program.from_circuit(synthesize(old, effort="fast").circuit), terms)


def _as_circuit(program: Program) -> Circuit | None:
    try:
        return clifford_circuit(program)
    except InputError:
        return None


def _shares_names(new: Program, old: Program) -> bool:
    """Whether names may match the qubits otherwise than their places do."""
    ours, theirs = (each.wire_names or each.quantum_registers for each in (new, old))
    return ours[: len(theirs)] != theirs and not set(ours).isdisjoint(theirs)


def audit_cz_basis_file(source: Source) -> Report:
    """Check that phase gates inside the circuit can give any CZ stage."""
    circuit = parse_circuit(source)
    with source.blamed():
        span = check_cz_basis(circuit)
    line = f"CZ basis holds: the parities span all {span.dimension} dimensions"
    return Report([line], {"cz_dimension": span.dimension, "cz_missing": []})
