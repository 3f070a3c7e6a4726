"""OpenQASM 3, with Qiskit's importer and the specification's matrices as judges."""

import itertools
import json
import math
import random
from pathlib import Path

import numpy as np
import pytest

import refsynth as rs
from refsynth.check import CheckError
from refsynth.check.program_audit import check_equivalent
from refsynth.errors import InputError, UndecidedError
from refsynth.formats.circuit_file import format_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value
from refsynth.model.program.gates import signature

pytest.importorskip("qiskit_qasm3_import")

from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
GATES = "x y z h s sdg t tdg sx id p(.7) rx(.7) ry(4.) rz(-5.) u1(.3) swap cx cy ch cp(1.) crz(2.)"
GATES += " cu(1.,2.,3.,4.) cswap CX phase(.2) cphase(.4)"


def read(text, head=HEAD):
    return parse_program(Source.from_text(head + text, "in.qasm"))


def matrix(program):
    return Operator(qasm2.loads(format_circuit(program)))


def controlled(inner, is_one=True):
    """The control is qubit 0."""
    on = np.diag([not is_one, is_one])
    return np.kron(inner, on) + np.kron(np.eye(len(inner)), np.eye(2) - on)


def wires(n):
    return ", ".join(f"q[{k}]" for k in range(n))


def standard(call):
    name, _, angles = call.rstrip(")").partition("(")
    name = {"CX": "cx", "phase": "p", "cphase": "cp"}.get(name, name)
    gate = get_standard_gate_name_mapping()[name].base_class
    return Operator(gate(*map(float, filter(None, angles.split(","))))).data


@pytest.mark.parametrize("call", GATES.split())
def test_modifiers_keep_the_phase(call):
    inner = standard(call)
    n = len(inner).bit_length() - 1
    cases = {
        "ctrl @": controlled(inner),
        "negctrl @ inv @ ctrl @": controlled(controlled(inner.conj().T), False),
        "pow(-2) @ ctrl(2) @": controlled(controlled(np.linalg.matrix_power(inner, -2))),
    }
    values, vectors = np.linalg.eig(inner)
    turns = np.where(np.isclose(values, -1), math.pi, np.angle(values))
    cases["ctrl @ pow(0.3) @"] = controlled(vectors * np.exp(0.3j * turns) @ np.linalg.inv(vectors))
    for modifiers, wanted in cases.items():
        width = len(wanted).bit_length() - 1
        program = read(f"qubit[{width}] q; {modifiers} {call} {wires(width)};")
        assert matrix(program).equiv(Operator(wanted)), (modifiers, n)


def test_the_phases_of_the_specification():
    definitions = "gate mine a { U(π, 0, π) a; gphase(-π/2); } qubit[2] q;"
    assert matrix(read(f"{definitions} ctrl @ mine q[0], q[1];")).equiv(standard("cx"))
    turns = standard("rz(2.)") @ standard("ry(1.)") @ standard("rz(3.)")
    assert matrix(read("qubit[2] q; ctrl @ u3(1,2,3) q[0], q[1];")).equiv(controlled(turns))
    assert matrix(read("qubit[2] q; ctrl(2) @ gphase(pi) q[0], q[1];")).equiv(standard("cz"))


@pytest.mark.parametrize("seed", range(3))
def test_what_qiskit_exports_and_imports(seed):
    circuit = random_circuit(4, 4, 4, seed=seed)
    program = read(qasm3.dumps(circuit), "")
    assert matrix(program).equiv(Operator(circuit))
    assert Operator(qasm3.loads(format_circuit(program, ".qasm3"))).equiv(Operator(circuit))


def test_every_gate_of_ours_is_written():
    names = "u u0 u2 cu1 cu3 cu sxdg csx ccz rzz rxx rccx rc3x c3x c3z c3sqrtx"
    operations = [
        Operation(name, tuple(range(len(shape.axes))), ("1/2", "2^-1", "+ln(2)", "1e-1")[:count])
        for name in names.split()
        for shape in [signature(name)]
        for count in [shape.parameters]
    ]
    program = Program(4, operations)
    text = format_circuit(program, ".qasm3")
    check_equivalent(read(text, ""), program)
    plain = Program(4, [op._replace(parameters=("1/2",) * len(op.parameters)) for op in operations])
    assert Operator(qasm3.loads(format_circuit(plain, ".qasm3"))).equiv(matrix(plain))


def test_physical_qubits_stay_physical():
    given = QuantumCircuit(2)
    given.ecr(0, 1)
    given.measure_all()
    device = {"coupling_map": [[0, 1], [1, 2]], "basis_gates": ["ecr", "rz", "sx"]}
    program = read(qasm3.dumps(transpile(given, initial_layout=[1, 2], **device)), "")
    assert "meas[1] = measure $2;" in format_circuit(program, ".qasm3")
    emptied = rs.optimize(read("h $0; cx $0, $5; cx $0, $5;", "")).circuit
    assert read(format_circuit(emptied, ".qasm3"), "").num_qubits == 6


def test_the_forms_that_cirq_writes():
    program = read(
        """// Qubits: [q(0), q(1)]
        qubit[2] q; bit[1] m_a; bit[1] m0;  // Measurement: x y
        sxdg q[1]; rx(pi*-0.25) q[0]; m_a[0] = measure q[0]; m0[0] = measure q[1];
        if (m_a!=0) x q[1];
        if (m_a!=0 && m0==0) z q[1];"""
    )
    assert [op.name for op in program] == ["sxdg", "rx", "measure", "measure", "x", "z"]
    assert angle_value(program.operations[1].parameters[0]) == -math.pi / 4
    assert [op.condition for op in program][-2:] == [(range(1), 1), (range(2), 1)]


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("c[1]", lambda c: c & 2),
        ("!c[2]", lambda c: not c & 4),
        ("c == 5", lambda c: c == 5),
        ("c == 9", lambda c: False),
        ('c != "011"', lambda c: c != 3),
        ("c", lambda c: c),
        ("c[0] == true && !c[2]", lambda c: c & 5 == 1),
        ("c[0] || 2 == c[1:2]", lambda c: c & 1 or c >> 1 == 2),
    ],
)
def test_each_branch_runs_just_when_it_should(test, holds):
    program = read(f"qubit q; bit[3] c;\nif ({test}) {{ x q; }}\nelse {{ h q; if (c[1]) s q; }}")
    for version, c in itertools.product((program, read(format_circuit(program), "")), range(8)):
        run = [
            op.name
            for op in version
            for bits, value in [op.condition or (range(0), 0)]
            if c >> bits.start & (1 << len(bits)) - 1 == value
        ]
        assert run == (["x"] if holds(c) else ["h", "s"][: 1 + (c >> 1 & 1)])


def test_constants_slices_aliases_and_loops():
    program = read(
        """const int n = 2 * 2; const float half = 1.0 / 2; /* a; comment { */
        qubit[n] q; qubit r1; let ends = q[{0, -1}]; let all = q[1:2] ++ r1;
        for uint i in [0:n - 3] cx q[i], q[i + 1];
        for int k in {3, 0x1} { rz(-k ** 2 * half - (1 - tau)) q[k]; }
        cz ends, r1; reset all[0:2:2]; bit b = measure r1; measure q[0] -> b; barrier;"""
    )
    assert [(op.name, *op.qubits) for op in program] == [
        *[("cx", 0, 1), ("cx", 1, 2), ("rz", 3), ("rz", 1), ("cz", 0, 4), ("cz", 3, 4)],
        *[("reset", 1), ("reset", 4), ("measure", 4), ("measure", 0), ("barrier", 0, 1, 2, 3, 4)],
    ]
    assert angle_value(program.operations[2].parameters[0]) == pytest.approx(math.tau - 5.5)


def test_statements_of_one_shape_keep_their_own_numbers():
    angles = ["1e-3", "2.5E+1", ".5", "3.", "7", "1_0", "1e2"]
    text = "".join(f"rz({angle}) q{k % 2}[{k}];" for k, angle in enumerate(angles))
    program = read("qubit[8]\xa0q0; qubit[8] q1;" + text)
    assert [angle_value(op.parameters[0]) for op in program] == list(map(float, angles))
    assert [op.qubits[0] for op in program] == [k % 2 * 8 + k for k in range(7)]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("while (c[0]) { x q[0]; }", "while loop"),
        ("def f(qubit a) -> int { return 1; }", "subroutine"),
        ("box { x q[0]; }", "box"),
        ("switch (1) { case 1 { x q[0]; } }", "switch"),
        ("c[0] = c[1];", "assignment"),
        ('bit[2] d = "01";', "only measure"),
        ("int k;", "variable"),
        ("input int k;", "input int k"),
        ("defcal x $0 { }", "calibrations"),
        ("pragma noise 0.1", "pragma"),
        ('include "mine.inc";', "mine.inc"),
        ("rz(1/2) q[0];", "divides integers"),
        ("rz(phi) q[0];", "'phi' is not declared"),
        ("rz(1/(1.0-1)) q[0];", "no finite value"),
        ("if ((c & 1) == 1) x q[0];", "not supported in a test"),
        ("if (c[0]) { c[0] = measure q[0]; x q[1]; }", "a bit that it tests"),
        ("gate g a, b { h a; h b; } pow(0.5) @ g q[0], q[1];", "no integer"),
        ("gate g a { g a; }", "after its first use"),
        ("pow(10 ** 9) @ x q[0];", "limit"),
        ("for int i in [0:10 ** 12] x q[0];", "limit"),
        ("ctrl @ x q[0];", "takes 1 qubit"),
        ("cx q[0], q[0];", "twice"),
        ("x q[2];", "out of range"),
        ("x $0;", "mixed"),
        ("foo q[0];", "'foo' is not declared"),
        ("cx q[0] q[1];", "cannot read"),
        ("x q[0] ` ;", "cannot read"),
        ("x q[0]", "cannot read"),
        ("/* x q[0];", "never closed"),
        ("rz(" + "(" * 400 + "1" + ")" * 400 + ") q[0];", "too deeply"),
    ],
)
def test_what_is_beyond_us_is_refused_by_name_and_line(statement, cause):
    with pytest.raises(InputError, match=f"in.qasm, line 6: .*{cause}"):
        read(f"qubit[2] q; bit[2] c; if (c[0]) {{\n  h q[0];\n}}\n{statement}\n")


@pytest.mark.parametrize("metric", ["depth", "two-qubit-depth", "size"])
def test_inputs_survive_optimize(metric):
    draw, (a, b), given = random.Random(3), map(Parameter, ("a", "θ")), QuantumCircuit(4)
    for _ in range(10):
        first, second = draw.sample(range(4), 2)
        getattr(given, draw.choice(("rzz", "cp", "crx")))(
            draw.choice((a, a * b, 2 * b - 1)), first, second
        )
        getattr(given, draw.choice("hts"))(first)
    program = read(qasm3.dumps(given), "")
    result = rs.optimize(program, effort="fast", metric=metric).circuit
    loaded = qasm3.loads(format_circuit(result))
    for values in ([0.4, -7.1], [math.pi, 0]):
        assert Operator(loaded.assign_parameters(values)).equiv(given.assign_parameters(values))
    with pytest.raises(InputError, match="cannot express"):
        format_circuit(result, ".qc")


def test_a_yes_holds_for_all_values_of_the_inputs():
    def check(new, old):
        head = HEAD + "input float a; input float b; qubit[2] q;"
        return check_equivalent(read(new, head), read(old, head))

    assert check(
        "rz(a+pi/2) q[0]; cx q[0], q[1]; p(0.1*b) q[0];", "cx q[0], q[1]; s q[0]; rz(b/10+a) q[0];"
    )
    assert check("rx(a*b) q[0]; z q[0]; rx(a*b) q[0];", "z q[0];")
    for new in ("rz(b) q[0];", "rz(-a) q[0];", "rz(a) q[1];", "rz(a+0.1) q[0];", "rz(a*a) q[0];"):
        with pytest.raises(CheckError):
            check(new, "rz(a) q[0];")
    # These agree at small values, or at positive ones.
    for new in ("rz(a*(1+1e-13)) q[0];", "rz(sqrt(a*a)) q[0];"):
        with pytest.raises(UndecidedError):
            check(new, "rz(a) q[0];")


def test_an_angle_that_is_halved_is_declared_as_a_real():
    text = format_circuit(read("input angle[32] a; input angle b; rz(a-1) $0; rz(b/2) $1;"))
    assert "input angle[32] a;\ninput float[64] b;" in text


def test_the_sample_is_written_as_it_is_read():
    path = Path(__file__).parents[1] / "samples" / "program.qasm3"
    assert format_circuit(rs.read_program(path)) == path.read_text()


def test_the_commands(cli, tmp_path):
    def run(*words):
        done = cli(*words)
        assert done.status == 0, done.err
        return done.out

    (tmp_path / "in.qasm").write_text(HEAD + "qubit[3] q; cx q[0], q[1:2]; cx q[1], q[2];")
    run(
        "synth",
        "in.qasm",
        "-t",
        "grid:2x3",
        "--place",
        "--effort",
        "fast",
        "--allow-permutation",
        "-o",
        "out.qasm3",
    )
    assert "// input_layout" in (tmp_path / "out.qasm3").read_text()
    run("audit", "out.qasm3", "--target", "in.qasm", "-t", "grid:2x3")
    run("optimize", "in.qasm", "--format", "qasm3", "-o", "three.qasm")
    assert (tmp_path / "three.qasm").read_text().startswith("OPENQASM 3")
    (tmp_path / "free.qasm").write_text(HEAD + "input float a; qubit[3] q; crz(a) q[0], q[2];")
    fields = json.loads(
        run("optimize", "free.qasm", "-t", "line", "--route", "--json", "-o", "o.qasm")
    )
    assert fields["format"] == "qasm3"
    run("audit", "o.qasm", "--target", "free.qasm", "-t", "line")
    assert "(a)" in run("draw", "o.qasm")
