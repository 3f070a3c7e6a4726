"""Formats of circuits that are known but not read. Each is refused by name, with a way out."""

import re

from refsynth.formats.source import Source

_SNIFFED = 1 << 16
_WITH_QISKIT = "build the QuantumCircuit, and write it with qiskit.qasm3.dump"
_JSON_KINDS = (
    (
        r'"commands"\s*:\s*\[\s*(\]|\{\s*"(args|op)")',
        "a circuit in pytket's JSON",
        "load it with Circuit.from_dict, and write it with pytket.qasm.circuit_to_qasm",
    ),
    (
        r'"cirq_type"\s*:\s*"(Frozen)?Circuit"',
        "a circuit in Cirq's JSON",
        "load it with cirq.read_json, and write it with cirq.qasm",
    ),
    (
        r'"name"\s*:\s*"braket\.ir\.',
        "a program in Braket's JSON",
        "give its OpenQASM, which is circuit.to_ir('OPENQASM').source",
    ),
    (r'"qobj_id"\s*:', "Qiskit's Qobj", _WITH_QISKIT),
    (r'"circuit"\s*:\s*\[\s*\{\s*"gate"', "a circuit in IonQ's JSON", _WITH_QISKIT),
    (
        r'^\s*\{\s*"cols"\s*:\s*\[',
        "a circuit in Quirk's JSON",
        "load it with cirq.quirk_json_to_circuit, and write it with cirq.qasm",
    ),
)
_TEXT_KINDS = (
    (
        r'^Inputs: .*\b[QC]bit\b|^Q(Gate|Rot)\["',
        "a circuit in Quipper's ASCII format",
        "load it with pyzx.Circuit.load, and write it with to_qasm",
    ),
    (
        r"^(DECLARE \w+ (BIT|REAL|INTEGER|OCTET)|MEASURE [0-9]+ \w+|DEFGATE \w|PRAGMA [A-Z_]{2})",
        "a program in Quil",
        "load it with cirq_rigetti.circuit_from_quil, and write it with cirq.qasm",
    ),
    (r"@__quantum__qis__", "a program in QIR", "export OpenQASM from the tool that made it"),
    (
        r"^version [0-9.]+\s+(#.*\s+)*qubits [0-9]",
        "a program in cQASM",
        "export OpenQASM from the tool that made it",
    ),
)


def refuse_foreign(source: Source) -> None:
    """Refuse a file that is in one of these formats."""
    head = source.text[:_SNIFFED]
    if not re.search("[A-Za-z]", head):
        return
    for mark, kind, advice in _JSON_KINDS if head.lstrip().startswith("{") else _TEXT_KINDS:
        if re.search(mark, head, re.MULTILINE):
            raise source.error(f"this is {kind}, which is not read: {advice}")
