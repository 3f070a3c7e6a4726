"""Circuits as JSON, in the format "refsynth-circuit"."""

import json
from collections.abc import Iterable

from refsynth.errors import InputError, require_qubit_count
from refsynth.formats.json import (
    as_list,
    as_object,
    as_text,
    as_whole,
    as_wholes,
    load_json,
    require_format,
)
from refsynth.formats.source import Source
from refsynth.model import Circuit, Gate
from refsynth.model.gate import validated_gate

FORMAT, VERSION = "refsynth-circuit", 2
"""Version 2 adds `input_layout`. A circuit without one is written as version 1."""


def circuit_to_json(circuit: Circuit) -> dict[str, object]:
    """The JSON object for a circuit."""
    layout = circuit.input_layout
    entries = {gate: [gate.name, *gate.qubits] for gate in circuit.distinct_gates}
    return {
        "format": FORMAT,
        "version": 1 if layout is None else VERSION,
        "num_qubits": circuit.num_qubits,
        **({} if layout is None else {"input_layout": list(layout)}),
        "output_permutation": circuit.output_permutation and list(circuit.output_permutation),
        "gates": [entries[gate] for gate in circuit.gates],
    }


def circuit_from_json(value: object) -> Circuit:
    """The circuit in a JSON object, or under its key "circuit" as `synth --json` prints it."""
    fields = as_object(value, "the circuit")
    fields = as_object(fields.get("circuit", fields), "circuit")
    require_format(fields, FORMAT, VERSION)
    n = require_qubit_count(as_whole(fields.get("num_qubits"), "num_qubits"), "the circuit")
    outputs, layout = (
        None if fields.get(key) is None else as_wholes(fields[key], key)
        for key in ("output_permutation", "input_layout")
    )
    return Circuit(n, gates_from_json(fields.get("gates"), n), outputs, layout)


def gates_to_json(gates: Iterable[Gate]) -> list[list[object]]:
    """The list that `gates_from_json` reads."""
    return [[name, *qubits] for name, qubits in gates]


def gates_from_json(value: object, num_qubits: int) -> list[Gate]:
    """Gates from a list such as [["cx", 0, 1], ["h", 0]]."""
    gates = []
    for index, entry in enumerate(as_list(value, "gates")):
        try:
            name, *qubits = as_list(entry, "it") or [None]
            wires = tuple(as_whole(qubit, "a qubit") for qubit in qubits)
            gates.append(validated_gate(as_text(name, "its name"), wires, num_qubits))
        except InputError as error:
            raise InputError(f"gate {index}: {error}") from None
    return gates


def parse_circuit_json(source: Source) -> Circuit:
    """The circuit in a JSON file."""
    with source.blamed():
        return circuit_from_json(load_json(source))


def format_circuit_json(circuit: Circuit) -> str:
    """The text of a JSON file."""
    return json.dumps(circuit_to_json(circuit)) + "\n"
