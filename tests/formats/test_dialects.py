"""OpenQASM as Braket, Stim, pytket and MQT write it, included files, and RevLib's format."""

import itertools
import math
import operator

import numpy as np
import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import Operator

import refsynth as rs
from refsynth.check.program_audit import check_equivalent
from refsynth.formats.source import notices_to
from refsynth.model.program.angles import angle_value

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
RELATIONS |= {">": operator.gt, ">=": operator.ge}


def read(text):
    with notices_to((heard := []).append):
        return rs.parse_program(text), " ".join(heard)


def gates(text):
    return [str(operation) for operation in read(text)[0]]


def matrix(text):
    """With qubit 0 as the highest bit, as Braket prints its matrices."""
    return Operator(qasm2.loads(rs.format_circuit(read(text)[0]))).reverse_qargs()


def runs(program, value):
    """How many of the conditional operations happen when the bits spell `value`."""
    tests = [op.condition for op in program if op.name == "x"]
    return sum(not c or value >> c.bits.start & (1 << len(c.bits)) - 1 == c.value for c in tests)


def turn(generator, angle):
    return math.cos(angle / 2) * np.eye(len(generator)) - 1j * math.sin(angle / 2) * generator


X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
E = np.exp(0.7j)


def axis(angle):
    return math.cos(angle) * X + math.sin(angle) * Y


BRAKET = {
    "i": np.eye(2),
    "si": np.diag([1, -1j]),
    "ti": np.diag([1, np.exp(-0.25j * math.pi)]),
    "v": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "vi": np.array([[1 - 1j, 1 + 1j], [1 + 1j, 1 - 1j]]) / 2,
    "phaseshift(0.7)": np.diag([1, E]),
    "cnot": np.eye(4)[[0, 1, 3, 2]],
    "ccnot": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
    "cphaseshift(0.7)": np.diag([1, 1, 1, E]),
    "cphaseshift00(0.7)": np.diag([E, 1, 1, 1]),
    "cphaseshift01(0.7)": np.diag([1, E, 1, 1]),
    "cphaseshift10(0.7)": np.diag([1, 1, E, 1]),
    "xx(0.7)": turn(np.kron(X, X), 0.7),
    "yy(0.7)": turn(np.kron(Y, Y), 0.7),
    "zz(0.7)": turn(np.kron(Z, Z), 0.7),
    "xy(0.7)": turn(np.kron(X, X), -0.35) @ turn(np.kron(Y, Y), -0.35),
    "pswap(0.7)": np.diag([1, E, E, 1])[[0, 2, 1, 3]],
    "iswap": np.diag([1, 1j, 1j, 1])[[0, 2, 1, 3]],
    "ecr": (np.kron(X, np.eye(2)) - np.kron(Y, X)) / math.sqrt(2),
    "prx(0.7, 0.2)": turn(axis(0.2), 0.7),
    "gpi(0.7)": axis(0.7),
    "gpi2(0.7)": turn(axis(0.7), math.pi / 2),
    "ms(0.1, 0.4, 0.7)": turn(np.kron(axis(0.1), axis(0.4)), 0.7),
}


@pytest.mark.parametrize("call", BRAKET)
def test_brakets_gates_have_their_matrices_and_phases(call):
    size = len(wanted := BRAKET[call])
    n = size.bit_length()
    qubits = ", ".join(f"q[{k}]" for k in range(n))
    controlled = np.block([[np.eye(size), 0 * wanted], [0 * wanted, wanted]])
    assert matrix(f"OPENQASM 3.0; qubit[{n}] q; ctrl @ {call} {qubits};").equiv(controlled)


def test_brakets_names_and_pragmas():
    with pytest.raises(rs.InputError, match="'v' is not declared"):
        read(V3 + "qubit q; v q;")
    text = "OPENQASM 3.0;\n#pragma braket verbatim\nbox{\nv $1;\ncnot $1, $2;\n}\n"
    program, heard = read(text + "#pragma braket result probability all\nh $0;")
    assert ([*map(str, program)], list(program.lines)) == (["sx 1", "cx 1,2", "h 0"], [4, 5, 8])
    assert "line 2: '#pragma braket verbatim'" in heard
    assert "line 7: '#pragma braket result" in heard
    with pytest.raises(rs.InputError, match="pragma"):
        read(text + "#pragma braket noise bit_flip(0.1) $1\n")


@pytest.mark.parametrize("version", [2, 3])
def test_stims_export_is_its_source(version):
    text = "RX 0\nRY 1\nR 2\nC_XYZ 0\nXCY 0 2\nMX !0\nMRY 1\nSQRT_XX 1 2\nMR !2\nMY 0\nM !1"
    exported = stim.Circuit(text).to_qasm(open_qasm_version=version)
    check_equivalent(read(exported)[0], read(text)[0])


def test_stims_export_keeps_its_detectors_and_feedback():
    source = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=2)
    program, heard = read(source.to_qasm(open_qasm_version=3))
    again = stim.Circuit(rs.format_circuit(program, ".stim"))
    assert "detectors" in heard
    flips = np.eye(source.num_measurements, dtype=bool)
    seen = [
        each.compile_m2d_converter().convert(measurements=flips, append_observables=True)
        for each in (source, again)
    ]
    assert seen[0].any()
    assert (seen[0] == seen[1]).all()
    fed = stim.Circuit("M 0 1\nCZ rec[-1] 2").to_qasm(open_qasm_version=3)
    assert read(fed)[0].operations[-1] == rs.Operation("z", (2,), condition=(range(1, 2), 1))


def test_subroutines():
    head = V3 + "qubit[3] q; bit[2] c; def f(qubit[2] a, int k, float t) { rz(t) a[k]; }\n"
    head += "def m(qubit a) -> bit { h a; return measure a; }\n"
    program = read(head + "f(q[1:2], 1, 0.5); c[1] = m(q[0]); bit d = m(q[1]);")[0]
    assert [(str(op), *op.bits) for op in program] == [
        *[("rz(0.5) 2",), ("h 0",), ("measure 0", 1), ("h 1",), ("measure 1", 2)]
    ]
    for text, cause in (
        ("def g(qubit a) -> bit { bit b; h a; return b; } c[0] = g(q[0]);", "must measure"),
        ("m(q[0]);", "returns 1 bit"),
        ("f(q, 0, 0.0);", "2 qubits"),
        ("def g(qubit a) { x q[0]; } g(q[1]);", "not declared"),
        ("c[0] = m(q[0]); if (c[0]) x q[1]; c[0] = c[0] ^ 1;", "right after"),
    ):
        with pytest.raises(rs.InputError, match=cause):
            read(head + text)


@pytest.mark.parametrize("relation", RELATIONS)
def test_each_comparison_runs_just_when_it_holds(relation):
    holds, head = RELATIONS[relation], "qreg q[1]; creg d[1]; creg c[3];"
    for bound in range(10):
        tests = {
            f"{V2}{head} if(c{relation}{bound}) x q[0];": lambda c, k=bound: holds(c, k),
            f"{V2}{head} if(c[1]{relation}{bound}) x q;": lambda c, k=bound: holds(c >> 1 & 1, k),
            f"{V3}{head} if ({bound} {relation} uint[3](c)) x q;": lambda c, k=bound: holds(k, c),
            f"{V3}{head} if (int[3](c) {relation} {bound} - 5) x q;": (
                lambda c, k=bound: holds(c - 8 * (c > 3), k - 5)
            ),
        }
        for text, wanted in tests.items():
            program = read(text)[0]
            assert [runs(program, 2 * c) for c in range(8)] == [*map(wanted, range(8))], text


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("c[0] ^ c[2]", lambda a, b, c: a ^ c),
        ("~c[1]", lambda a, b, c: 1 - b),
        ("c[0] & ~c[1] | c[2]", lambda a, b, c: a & ~b | c),
        ("c[0] == c[1]", lambda a, b, c: a == b),
        ("(c[0] ^ c[1] ^ c[2]) != true", lambda a, b, c: 1 ^ a ^ b ^ c),
        ("c[{2, 0}] == 1", lambda a, b, c: c > a),
    ],
)
def test_logic_on_bits(test, holds):
    program = read(f"{V3}qubit q; bit[3] c; if ({test}) x q;")[0]
    for bits in itertools.product((0, 1), repeat=3):
        assert runs(program, bits[0] + 2 * bits[1] + 4 * bits[2]) == holds(*bits)


def test_loops_scopes_and_integers():
    head = V3 + "const int n = 7; qubit[n] q; gate g a { for int k in [1:n/3] t a; rz(n) a; }"
    text = "for int n in {1} { for int n in [n:n + 1] x q[n]; y q[n]; g q[0]; } z q[n/2];"
    assert gates(head + text) == ["x 1", "x 2", "y 1", "t 0", "t 0", "rz(7) 0", "z 3"]
    with pytest.raises(rs.InputError, match="divides integers"):
        read(head + "x q[-n/2];")


@pytest.mark.parametrize("length", ["7.5e-08s", "3E+2ns", "1e-3ms", "2.5 us", "1_0dt", "4.0µs"])
def test_a_delay_keeps_its_length(length):
    program = read(f"{V3}qubit q; delay[9.5e-09s] q; delay[{length}] q;")[0]
    again = read(rs.format_circuit(program, ".qasm3"))[0]
    wanted = [9.5e-9, float(length.rstrip("dtnmuµs "))]
    assert [angle_value(op.parameters[0]) for op in again] == wanted


def test_what_names_no_qubit_has_those_that_come_later():
    assert gates(V3 + "barrier; x $2;") == ["barrier 0,1,2", "x 2"]
    assert gates(V2 + "qreg a[1]; barrier; qreg b[1];") == ["barrier 0,1"]
    assert gates(V3 + "delay[4dt]; x $1;") == ["barrier 0,1", "delay(4) 0", "delay(4) 1", "x 1"]


def test_a_result_that_is_not_stored_overwrites_no_bit():
    program, heard = read(V3 + "qubit[2] q; measure q[1]; bit unused = measure q[0]; measure q;")
    assert [op.bits for op in program] == [(1,), (0,), (2,), (1,)]
    assert program.classical_registers == (("unused", 1), ("unused_", 2))
    assert "not stored" in heard


def test_a_long_expression_keeps_its_sign_under_a_power():
    value, text = -0.8, "-0.8"
    for depth in range(17):
        value, text = math.sin(value), f"sin({text})"
        for suffix in (".qasm", ".qasm3") * (depth > 13):
            written = rs.format_circuit(read(f"{V3}qubit q; rz({text}**2) q;")[0], suffix)
            (angle,) = read(written)[0].operations[0].parameters
            assert angle_value(angle) == pytest.approx(value**2)


def test_inverse_functions_of_an_input_and_inputs_named_as_gates():
    program = read("OPENQASM 3; input float h; input float h_; qubit q; U(acos(h), h_, 0) q;")[0]
    with notices_to((heard := []).append):
        text = rs.format_circuit(program)
    assert "u3(arccos(h__), h_, 0)" in text
    assert "h__ for h" in heard[0]
    assert read(text)[0].operations[0].parameters == ("acos(h)", "h_", "0")
    assert qasm2.loads(rs.format_circuit(read(V2 + "qreg q[1]; rz(asin(1)) q;")[0]), strict=True)


def test_mqts_layouts():
    body = V2 + "qreg q[4]; h q[2];"
    ends = [
        (program.input_layout, program.output_permutation)
        for head in ("2 0 1 3\n// o 0 2 1 3", "2 0 1 3\n// o 1 3", "0 1 2 3\n// o 1 0 2 3")
        for program in [read(f"// i {head}\n{body}")[0]]
    ]
    assert ends == [((2, 0, 1, 3), (0, 2, 1, 3)), ((2, 0), (1, 3)), (None, (1, 0, 2, 3))]
    for text in (f"// i 0 1 2 3\n// o 0 1\n{body}", f"{body}\n// i 1 0\n// o 1 0"):
        assert read(text) == read(body)
    assert "need both" in read(f"// i 1 0 2 3\n{body}")[1]
    with pytest.raises(rs.InputError, match=r"line 2: MQT's layouts: .*twice"):
        read(f"// i 1 1 2 3\n// o 0 1 2 3\n{body}")


@pytest.mark.parametrize("head", [V2, V3])
def test_includes_come_from_the_circuits_folder_and_below(tmp_path, head):
    (tmp_path / "work" / "lib").mkdir(parents=True)
    files = {
        "outside.inc": "gate far a { x a; }",
        "work/lib/a.inc": 'include "b.inc";\ngate two a, b { one a; cx a, b; }',
        "work/lib/b.inc": "// one gate\ngate one a { h a; }",
        "work/bad.inc": "\n\ngate g a { h a }",
        "work/loop.inc": 'include "loop.inc";',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "work" / "link.inc").symlink_to(tmp_path / "outside.inc")

    def including(name):
        path = tmp_path / "work" / "main.qasm"
        path.write_text(
            f'{head}// include "no.inc";\ninclude "{name}";\nqreg q[2];\ntwo q[1],q[0];'
        )
        return rs.read_program(path)

    assert [(str(op), 6) for op in including("lib/a.inc")] == [("h 1", 6), ("cx 1,0", 6)]
    assert list(including("lib/a.inc").lines) == [6, 6]
    for name in ("../outside.inc", str(tmp_path / "outside.inc"), "link.inc", "lib", "none.inc"):
        with pytest.raises(rs.InputError, match=r"main.qasm, line 4: .*folder or below"):
            including(name)
    for name, cause in (("bad.inc", r"bad.inc, line 3"), ("loop.inc", "included twice")):
        with pytest.raises(rs.InputError, match=cause):
            including(name)


REAL = "# adder\n.version 2.0\n.numvars 4\n.variables a b c d\n.constants --01\n.garbage 1---\n"


@pytest.mark.parametrize(
    ("lines", "step"),
    [
        ("t1 b", lambda a, b, c, d: (a, 1 ^ b, c, d)),
        ("t4 a -b c d", lambda a, b, c, d: (a, b, c, d ^ a & ~b & c)),
        ("f3 d a b", lambda a, b, c, d: (b, a, c, d) if d else (a, b, c, d)),
        ("p3 a b c", lambda a, b, c, d: (a, a ^ b, c ^ a & b, d)),
        ("p a b c\npi a b c", lambda *bits: bits),
        ("v2 a c\nV a c", lambda a, b, c, d: (a, b, a ^ c, d)),
        ("v a b c\nv+3 a b c\nv+ d a\nv+ d a", lambda a, b, c, d: (a ^ d, b, c, d)),
    ],
)
def test_revlibs_gates(lines, step):
    text = f"{REAL}.define p3\nv b c\n.enddefine\n.begin\n{lines}\n.end\n"
    wanted, states = np.zeros((16, 16)), list(itertools.product((0, 1), repeat=4))
    for column, bits in enumerate(states):
        wanted[states.index(step(*bits)), column] = 1
    assert matrix(text).equiv(wanted)
    program = read(text)[0]
    assert (program.zero_wires, program.one_wires, program.kept_wires) == ((2,), (3,), (1, 2, 3))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (REAL + ".begin\nt2 a\n.end", "line 8: 't2' cannot act on 1 wire"),
        (REAL + ".begin\nt2 a -b\n.end", "only a control"),
        (REAL + ".begin\nq2 a b\n.end", "unknown gate"),
        (REAL + ".begin\nt1 a\n", "between .begin and .end"),
        (REAL + ".module m\n.begin\n.end", "'.module' is not read"),
        ('Inputs: 0:Qbit\nQGate["T"](0)\n', "Quipper's .*pyzx"),
        ('{"commands": [{"op": {"type": "H"}, "args": []}]}', "pytket's JSON.*circuit_to_qasm"),
        ('{"cirq_type": "Circuit", "moments": []}', "Cirq's JSON"),
        ("DECLARE ro BIT[1]\nH 0\nMEASURE 0 ro[0]", "Quil"),
    ],
)
def test_what_is_not_read_is_named(text, cause):
    with pytest.raises(rs.InputError, match=cause):
        read(text)


def test_stims_empty_arguments_and_the_tag_of_a_loop(cli, tmp_path):
    text = "M 0\nDETECTOR(,2,) rec[-1]\nX_ERROR() 0"
    assert stim.Circuit(rs.format_circuit(read(text)[0], ".stim")) == stim.Circuit(text)
    loop = "REPEAT[a{#}] {} {{\n    S 0\n}}".replace("a{#}", "a{{#}}")
    assert "tag '[a{#}]' is lost" in read(loop.format(2))[1]
    run = cli("optimize", "-", "--format", "stim", stdin=loop.format(50_000))
    assert stim.Circuit(run.out) == stim.Circuit(loop.format(50_000))


@pytest.mark.parametrize("line", ["MPP X0*!Y3*Z1", "MYY 3 !0"])
def test_a_joint_measurement_is_routed(cli, line):
    run = cli("optimize", "-", "-t", "line", "--route", "--effort", "fast", stdin=line)
    routed = stim.Circuit(run.out)
    assert rs.parse_program(run.out).output_permutation is None
    assert all(routed.has_flow(flow) for flow in stim.Circuit(line).flow_generators())
    assert cli("audit", "-", "-t", "line", stdin=run.out).status == 0
