"""The audit of a circuit as the preparation of a state, or as an encoder."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Literal, NamedTuple

from refsynth.check import CheckError, Witness, audit_circuit
from refsynth.check.encoder import check_encoder, likely_inputs
from refsynth.driver.audit.circuit import (
    NEAREST_CLIFFORDS,
    as_declared,
    confirmed_circuit,
    declared_fields,
    device_for,
    figures,
    line_of_bad_gate,
)
from refsynth.driver.audit.verdict import Condition, Report, Terms
from refsynth.errors import InputError, UndecidedError
from refsynth.formats.code_file import without_first_resets
from refsynth.formats.source import Source
from refsynth.model import Circuit, Target, Topology
from refsynth.model.code import Code
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import clifford_gates
from refsynth.model.stabilizers import code_of_strings, state_made_by
from refsynth.model.target import as_clifford


class Declared(NamedTuple):
    """What is said of an encoder: its input wires, its logical Xs and Zs, and its file."""

    input_wires: Sequence[int] | None
    logicals: Sequence[Sequence[str]]
    source: Source | None


def state_of(target: Target | Program | Code, state: Literal["zero", "plus"]) -> Code:
    """A logical state of a code, or what an operator makes of all zeros."""
    if isinstance(target, Code):
        return target.logical_state(state)
    if state != "zero":
        raise InputError(f"an operator has just its zero state, and no {state} state")
    if not isinstance(target, Program):
        return state_made_by(as_clifford(target))
    maker = confirmed_circuit(_without_first_resets(target)[0], Terms())[0]
    check_encoder(maker, code := state_made_by(maker))
    return code


def code_report(
    program: Program,
    code: Code,
    declared: Declared,
    topology: Topology | str | None,
    max_depth: int | None,
    terms: Terms,
) -> Report:
    """Check the state or the encoder, and the device and the depth if they are asked for."""
    written, (named, logicals, source) = program, declared
    program, reset = _without_first_resets(written)
    circuit, distance = confirmed_circuit(
        as_declared(program, code.num_qubits, terms), terms, source
    )
    device = device_for(topology, circuit.num_qubits)
    asked = "given" if code.logical_x else None
    if code.num_logical and not asked and any(logicals):
        code, asked = _with_declared(code, *logicals), "declared"
    inputs = likely_inputs(circuit, code) if named is None else tuple(named)
    try:
        with source.blamed() if source else nullcontext():
            check_encoder(circuit, code, inputs)
    except CheckError as error:
        if (terms.tolerance or 0) + distance >= NEAREST_CLIFFORDS:
            raise UndecidedError(f"{error}; but so wide a tolerance may cover that") from None
        raise
    if lost := reset.intersection(inputs):
        raise CheckError(Witness("encoder", f"input wire {min(lost)} is reset", column=min(lost)))
    with line_of_bad_gate(written, clifford_gates):
        audit_circuit(circuit, None, device, max_depth)
    claim = "the circuit makes the state from all zeros, signs included"
    if inputs:
        operators = f"the {asked} logical operators" if asked else "some logical operators"
        claim = (
            f"the circuit encodes wires {list(inputs)}, with all others at zero, into the"
            f" [[{code.num_qubits},{len(inputs)}]] code with {operators}, signs included"
        )
    costs, cost_fields = figures(program, circuit, max_depth)
    lines = [claim, *[f"connectivity holds on {device}"] * (device is not None), *costs]
    fields: dict[str, object] = {
        "num_qubits": circuit.num_qubits,
        **cost_fields,
        **declared_fields(circuit),
        "input_wires": list(inputs),
        "logical_operators": asked,
    }
    conditions = code_conditions(circuit, code.num_qubits, terms) + terms.within(distance)
    if inputs and named is None:
        text = f"with the inputs on wires {list(inputs)}, as the audit found"
        conditions.append(Condition("inputs", text, "--input-wires", False, {"wires": [*inputs]}))
    return Report(lines, fields, conditions)


def code_conditions(circuit: Circuit, n: int, terms: Terms) -> list[Condition]:
    """Where the qubits end, and the further wires that the circuit needs."""
    ends, spare = circuit.output_wires()[:n], circuit.output_wires()[n:]
    if circuit.input_layout is not None:
        text = f"with the qubits ending on wires {list(ends)}"
        granted = terms.place or terms.input_layout is not None
        return [Condition("layout", text, "--place", granted, {"wires": list(ends)})]
    used = sorted({wire for gate in circuit.distinct_gates for wire in gate.qubits} & set(spare))
    moved = terms.permuted(circuit.output_permutation and ends)
    return moved + terms.clean_ancillas(used, max(used, default=0) + 1 - n)


def is_same_code(wanted: Code, proven: Code, circuit: Circuit) -> bool:
    """Whether two codes are one, given a circuit that encodes the second."""
    if (wanted.num_qubits, len(wanted.logical_x)) != (proven.num_qubits, len(proven.logical_x)):
        return False
    inputs = likely_inputs(circuit, proven)
    try:
        check_encoder(circuit, wanted, inputs)
    except CheckError:
        return False
    return True


def _with_declared(code: Code, xs: Sequence[str], zs: Sequence[str]) -> Code:
    try:
        return code_of_strings(code.texts(code.stabilizers), xs, zs)
    except InputError as error:
        reason = f"the logical operators that the circuit declares are not this code's: {error}"
        raise CheckError(Witness("encoder", reason)) from None


def _without_first_resets(program: Program) -> tuple[Program, set[int]]:
    """Gates in place of all that says how the wires start. Also returns those wires."""
    flips = (Operation("x", (wire,)) for wire in program.one_wires)
    plain, reset = without_first_resets(replace(program, operations=(*flips, *program)))
    return plain, reset.union(program.one_wires)
