"""OpenQASM 2, with Qiskit as the judge."""

import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, Statevector

from refsynth.errors import InputError
from refsynth.formats.circuit_file import format_circuit, parse_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import defining_operations, rewritten

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
LEGACY = qasm2.LEGACY_CUSTOM_INSTRUCTIONS


def read(text):
    return parse_program(Source.from_text(text, "f.qasm"))


def unitary(text, **options):
    return Operator(qasm2.loads(text, **options))


def call(name, angles):
    shape = signature(name)
    qubits = ",".join(f"q[{k}]" for k in range(len(shape.axes)))
    return (
        f"{HEAD}qreg q[{len(shape.axes)}];{name}({','.join(angles[: shape.parameters])}) {qubits};"
    )


@pytest.mark.parametrize("name", [g.name for g in LEGACY if g.name not in ("delay", "u0")])
def test_each_standard_gate_is_declared_defined_and_commutes_as_qiskit_has_it(name):
    text = call(name, ["0.3", "-1.1+pi", "2^-1", "sin(1)"])
    program, wanted = read(text), unitary(text, custom_instructions=LEGACY)
    assert unitary(format_circuit(program)).equiv(wanted)
    assert read(format_circuit(program)) == program
    defined = rewritten(program, lambda op: defining_operations(op) or [op])
    assert unitary(format_circuit(defined)).equiv(wanted)
    assert unitary(format_circuit(read(format_circuit(program, ".qc")))).equiv(wanted)
    for qubit, axis in enumerate(signature(name).axes):
        if axis != "-":
            pauli = Operator.from_label(axis.upper())
            assert wanted.compose(pauli, [qubit]) == wanted.dot(pauli, [qubit])


@pytest.mark.parametrize(
    "gate",
    [
        *(f"{g}({k}*pi/2) q[0]" for g in ("rx", "ry", "rz", "u1") for k in range(-1, 4)),
        *(f"{g}({k}*pi) q[0],q[1]" for g in ("crz", "crx", "cry", "cu1") for k in range(-1, 4)),
        *("u2(0,pi) q[0]", "U(pi,0.3,0.3) q[1]", "u3(0,0.2,pi/2-0.2) q[0]", "id q"),
        *("u3(pi/2,pi/2,pi) q[0]", "rzz(pi/2) q[0],q[1]", "rxx(-pi/2) q[0],q[1]"),
    ],
)
def test_clifford_angles_are_clifford_gates(gate):
    text = f"{HEAD}qreg q[2];{gate};"
    circuit = parse_circuit(Source.from_text(text))
    assert unitary(format_circuit(circuit)).equiv(unitary(text, custom_instructions=LEGACY))


def test_registers_broadcasts_and_nested_gates_agree_with_qiskit():
    text = (
        HEAD
        + """qreg b[2]; gate f(x,y) a { rz(-x^2*y) a; barrier a; } qreg a[2];
    gate g(t) p,r { f(t-1,1/t) r; CX p,r; } h b; cx b,a; g(pi/3) a[1],b; cz b[0],
    a;"""
    )
    assert unitary(format_circuit(read(text))).equiv(unitary(text))


def test_parameters_are_kept_as_written():
    assert "rz(2.10e+00 * pi/3) q[0];" in format_circuit(read("qreg q[1]; rz(2.10e+00 * pi/3) q;"))


def test_a_files_own_gate_outranks_a_standard_name_and_its_prefix():
    for name in ("cxr", "swap"):
        text = f"{HEAD}gate {name} a,b {{ cx b,a; }} qreg q[2]; {name} q[0],q[1];"
        assert parse_circuit(Source.from_text(text)).matrix().to_strings() == ["11", "01"]


def test_registers_are_renamed_where_qiskit_would_refuse_them():
    text = format_circuit(read("qreg x[1]; qreg Big[1]; qreg sx[1]; CX x,Big; sx sx;"))
    assert qasm2.loads(text).num_qubits == 3


DOUBLING = "gate g0 a { }" + "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(40))
NESTED = "gate g0 a { }" + "".join(f"gate g{k + 1} a {{ g{k} a; }}" for k in range(70))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cx q[0],q[0];", "twice"),
        ("cx q[0];", "takes 2 qubits"),
        ("h q[2];", "out of range"),
        ("h r;", "not declared"),
        ("foo q[0];", "not declared"),
        ("h q[0]", "semicolon"),
        ("rz(1/0) q;", "no finite value"),
        ("rz(theta) q;", "not expected"),
        ("rz(" + "(" * 500 + "1" + ")" * 500 + ") q;", "nests deeper"),
        ("qreg r[3]; cx q,r;", "sizes"),
        ("qreg r[99999999999];", "limit"),
        ("qreg q[1];", "already declared"),
        ("gate g a { g a; }", "cannot stand"),
        ("gate g a { h a;", "closing brace"),
        ('include "other.inc";', "only"),
        ("qubit[2] r;", "OpenQASM 3"),
        ("creg c[2]; c[0] = 1;", "classical logic"),
        ("creg c[2]; if(c[0]) x q;", "a condition reads"),
        ("opaque sx a,b;", "takes 1 qubit"),
        ("opaque Big a;", "lower case"),
        ("// output_permutation: [0, 0]", "output_permutation"),
        (DOUBLING + "g40 q[0];", "past the limit"),
        (NESTED, "nest deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_give_the_file_the_line_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"f.qasm, line 5: .*{cause}"):
        read(f"{HEAD}qreg q[2]; // two; {{\n\n{text}")


@pytest.mark.parametrize("name", ["cs", "csdg", "dcx", "ecr", "iswap", "r", "ryy", "rzx"])
def test_gates_that_tools_leave_undeclared(name):
    gate = get_standard_gate_name_mapping()[name]
    angles = [0.3, 1.1][: len(gate.params)]
    qubits = ",".join(f"q[{k}]" for k in range(gate.num_qubits))
    program = read(f"qreg q[{gate.num_qubits}]; {name}({','.join(map(str, angles))}) {qubits};")
    assert unitary(format_circuit(program), strict=True).equiv(gate.base_class(*angles))


def test_qiskits_initialize_with_complex_amplitudes():
    circuit = QuantumCircuit(2)
    circuit.initialize(amplitudes := [0.6, 0, 0, 0.48 + 0.64j])
    written = qasm2.loads(format_circuit(read(qasm2.dumps(circuit))), strict=True)
    assert Statevector(written).equiv(Statevector(amplitudes))


def test_quantinuums_library():
    text = """OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; U1q(0.3,0.5*pi) q[0]; Rz(0.2) q[1];
    ZZ q[0],q[1]; RZZ(0.4) q[1],q[0]; Rxxyyzz(0.1,0.2,0.3) q[0],q[1]; h q[0];"""
    wanted = QuantumCircuit(2)
    wanted.ry(0.3, 0)
    wanted.rz(0.2, 1)
    wanted.rzz(3.141592653589793 / 2 + 0.4 + 0.3, 0, 1)
    wanted.rxx(0.1, 0, 1)
    wanted.ryy(0.2, 0, 1)
    wanted.h(0)
    assert unitary(format_circuit(read(text)), strict=True).equiv(wanted)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("cx qubit[0],\n  qubit[1];", "cx qubit[0],qubit[1];"),
        (
            "opaque sx a; opaque ZZ() a,b; sx qubit; ZZ qubit[0],qubit[1];",
            "sx qubit; rzz(pi/2) qubit[0],qubit[1];",
        ),
        ("gphase(0.5) qubit[0]; gphase(1); gate g a { gphase(1) a; h a; } g qubit;", "h qubit;"),
        (
            "gate g(t,u) a { reset a; rx(t) a; } g(1,0.8j) qubit[1];",
            "reset qubit[1]; rx(1) qubit[1];",
        ),
        ("gate g a,b { barrier; } g qubit[0],qubit[1];", "barrier qubit;"),
        ("u3(1e-05,007,2E+08*1.5e-03) qubit;", "u3(1.0e-05,7,2.0E+08*1.5e-03) qubit;"),
        ("delay(160) qubit[0];", "opaque delay(t) a; delay(160) qubit[0];"),
    ],
)
def test_what_real_tools_write_is_read_and_passes_the_strict_loader(text, meant):
    program = read(f"{HEAD}qreg qubit[2];{text}")
    assert program == read(f"{HEAD}qreg qubit[2];{meant}")
    assert len(qasm2.loads(format_circuit(program), strict=True)) == len(program)
