"""What `audit` says yes to, and on which conditions."""

import json
import random
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import CouplingMap

import refsynth as rs
from refsynth.check import program_form
from refsynth.check.pairs import Pair
from refsynth.check.simulation.state import run_both
from refsynth.check.simulation.steps import Work
from refsynth.rewrite import zero_wires

MEASURED = "x q[0]; measure q[0]->{}[0]; measure q[1]->{}[0];"


@pytest.fixture
def audit(cli):
    """Audits one text against another. One without a register is Stim."""

    def call(new, old, *flags):
        names = []
        for name, text in (("new", new), ("old", old)):
            suffix = ".qasm" if "qreg" in text else ".qc" if ".v " in text else ".stim"
            suffix = ".txt" if text[0] in "01" else suffix
            names.append(name + suffix)
            Path(names[-1]).write_text(text)
        return cli("audit", names[0], "--target", names[1], "--json", *flags)

    return call


def kinds(run):
    return [condition["kind"] for condition in run.json["conditions"]]


@pytest.mark.parametrize(
    ("new", "old", "status"),
    [
        (
            "creg b[1]; creg a[1];" + MEASURED.format(*"ab"),
            "creg a[1]; creg b[1];" + MEASURED.format(*"ab"),
            0,
        ),
        (
            "creg b[1]; creg a[1];" + MEASURED.format(*"ba"),
            "creg a[1]; creg b[1];" + MEASURED.format(*"ab"),
            1,
        ),
        (
            "creg a[3]; creg b[1];" + MEASURED.format(*"ab"),
            "creg a[1]; creg b[1];" + MEASURED.format(*"ab"),
            0,
        ),
        (
            "creg b[1]; creg a[1]; measure q[0]->a[0]; if(b==1) x q[1];",
            "creg a[1]; creg b[1]; measure q[0]->a[0]; if(a==1) x q[1];",
            1,
        ),
        ("creg c[1]; measure q[0]->c[0]; z q[0];", "creg c[1]; measure q[0]->c[0];", 0),
        ("creg c[1]; measure q[0]->c[0]; z q[1];", "creg c[1]; measure q[0]->c[0];", 1),
        (
            "creg c[1]; measure q[0]->c[0]; if(c==1) x q[0];",
            "creg c[1]; measure q[0]->c[0]; reset q[0];",
            0,
        ),
        ("h q[0]; t q[0]; reset q[0];", "reset q[0];", 0),
        ("cx q[0],q[1]; reset q[0];", "reset q[0];", 1),
        (
            "h q[0]; cx q[0],q[1]; t q[1]; reset q[0];" * 60,
            "h q[0]; cx q[0],q[1]; t q[1]; x q[0]; reset q[0];" * 60,
            0,
        ),
        ("rz(0.3) q[0]; rx(2e-6) q[0]; rz(0.4) q[0];", "rz(0.7) q[0]; rx(2e-6) q[0];", 3),
    ],
)
def test_verdicts_among_idle_wires(audit, new, old, status):
    assert audit(f"qreg q[50]; {new}", f"qreg q[50]; {old}").status == status


@pytest.mark.parametrize(
    ("new", "old", "status"),
    [
        ("qreg b[1]; qreg a[2]; cx a[1],b[0];", "qreg a[2]; qreg b[1]; cx a[1],b[0];", 0),
        ("qreg b[1]; qreg a[1]; cx b[0],a[0];", "qreg a[1]; qreg b[1]; cx a[0],b[0];", 1),
        (".v b a\nBEGIN\ntof a b\nEND", ".v a b\nBEGIN\ntof a b\nEND", 0),
        (".v b a\nBEGIN\nT b\nEND", ".v a b\nBEGIN\nT a\nEND", 1),
        ("MZZ 0 1", "CX 0 1\nM 1\nCX 0 1", 0),
        ("MPP X0*X1\nDETECTOR rec[-1]", "MZZ 0 1\nDETECTOR rec[-1]", 1),
        ("M 0\nCX rec[-1] 0", "MR 0", 0),
        ("X_ERROR(0.1) 0\nM 0", "X_ERROR(0.2) 0\nM 0", 3),
        (
            "M 0 1\nDETECTOR rec[-1]\nDETECTOR rec[-2]",
            "M 0 1\nDETECTOR rec[-2]\nDETECTOR rec[-1]",
            3,
        ),
    ],
)
def test_verdicts_in_other_forms(audit, new, old, status):
    assert audit(new, old).status == status


def test_independent_parts_are_judged_apart(audit):
    def text(gates):
        return "qreg q[60];" + "".join(
            gates.format(f"q[{k}]", f"q[{k + 1}]") for k in range(0, 60, 2)
        )

    new, old = text("reset {0}; t {0}; cx {1},{0};"), text("reset {0}; cx {1},{0};")
    assert audit(new, old).status == 0
    assert audit(new + "t q[59];", old).status == 1


def test_no_two_test_states_are_alike():
    pair = Pair([], [], {0: 0})
    first, second = (run_both(pair, (), "random", Work())[0].values for _ in range(2))
    assert abs(first - second).max() > 1e-9


@pytest.mark.parametrize(
    ("new", "old", "kind", "flags"),
    [
        (
            "qreg q[2];\n// output_permutation: [1,0]",
            "01\n10",
            "permutation",
            "--allow-permutation",
        ),
        ("qreg q[3];\n// input_layout: [2,0]\ncx q[2],q[0];", "10\n11", "layout", "--place"),
        ("qreg q[3];\n// input_layout: [2]\nt q[2];", "qreg a[1]; t a;", "layout", "--place"),
        ("qreg q[4]; cx q[2],q[0];", "10\n01", "ancillas", "--ancillas 1"),
        ("qreg q[3]; t q[2]; t q[0];", "qreg q[1]; t q[0];", "ancillas", "--ancillas 2"),
        ("qreg z[1]; qreg q[1]; cx z,q;", "qreg q[1];", "ancillas", "--ancillas 1"),
        (
            "qreg q[2]; t q[1];",
            "qreg q[2];\n// zero_wires: [0]\ncx q[0],q[1]; t q[1];",
            "zero wires",
            "--use-zero-wires",
        ),
        ("qreg q[1]; t q; reset q;", "qreg q[1]; reset q;", "simulation", "--allow-simulation"),
        (
            "qreg q[1]; creg a[1]; measure q->a;",
            "qreg q[1]; creg b[1]; measure q->b;",
            "registers",
            None,
        ),
    ],
)
def test_each_condition_is_stated_and_needs_its_flag(cli, audit, new, old, kind, flags):
    run, strict = audit(new, old), audit(new, old, "--strict")
    assert (run.status, kinds(run), strict.status, kinds(strict)) == (0, [kind], 1, [kind])
    assert run.json["conditions"][0]["flag"] == flags
    assert flags is None or audit(new, old, "--strict", *flags.split()).status == 0
    (target,) = Path().glob("old.*")
    assert run.json["conditions"][0]["text"] in cli("audit", "new.qasm", "--target", target).out


def test_wires_that_need_not_be_zero_are_no_condition(audit):
    borrowed = "qreg q[4]; cx q[0],q[2]; cx q[2],q[1]; cx q[0],q[2]; cx q[2],q[1];"
    assert kinds(audit(borrowed, "10\n11", "--strict")) == []
    assert kinds(audit(borrowed + "t q[0];", "qreg q[2]; cx q[0],q[1]; t q[0];", "--strict")) == []
    assert audit("qreg q[4]; cx q[3],q[0];", "10\n01", "--strict", "--ancillas", 1).status == 1


def test_a_certificate_states_its_metric_and_freedoms(cli):
    Path("m.txt").write_text("001\n010\n101")
    flags = ["--metric", "size", "--allow-permutation"]
    assert cli("exact", "m.txt", "-t", "line", *flags, "--certificate", "c.json").status == 0
    audit = ["audit", "--certificate", "c.json", "--json"]
    assert kinds(cli(*audit)) == ["metric", "permutation"]
    statuses = [cli(*audit, "--strict", *some).status for some in (flags, flags[:2], flags[2:])]
    assert statuses == [0, 1, 1] and cli(*audit, "--metric", "depth").status == 1


@pytest.mark.parametrize("width", [2, 40])
def test_a_tolerance_judges_a_rounded_angle(audit, width):
    chain = "".join(f"cx q[{k}],q[{k + 1}]; t q[{k}];" for k in range(width - 1))
    new, old = (f"qreg q[{width}]; {gate} q[0]; {chain}" for gate in ("rz(1.570796)", "s"))
    run = audit(new, old)
    assert run.status == 3 and run.json["distance"] == pytest.approx([1.634e-7] * 2, rel=1e-3)
    run = audit(new, old, "--tolerance", "2e-7", "--strict")
    assert run.json["conditions"][0]["distance"] == pytest.approx(1.634e-7, rel=1e-3)
    assert audit(new, old, "--tolerance", "1e-7").status == 1
    assert audit(new, old, "--tolerance", "nan").status == 2


def test_small_errors_add_up(audit):
    new, old = (f"qreg q[1]; {f'rz({angle}) q; h q;' * 2000}" for angle in ("0.3000000009", "0.3"))
    assert audit(new, old).status == 3


@pytest.mark.parametrize("more", ["", "t q[0];"])
def test_outputs_that_are_not_declared_are_found(audit, more):
    old = f"qreg q[2]; h q[0]; {more} cx q[0],q[1];"
    new = old.replace("q[2]", "q[3]") + "swap q[0],q[2]; swap q[0],q[1];"
    refused = audit(new, old)
    assert (refused.status, refused.json["output_permutation"]) == (1, [2, 0])
    assert audit(new, old, "--allow-permutation").json["output_permutation"] == [2, 0]
    assert audit(new, old, "--output-permutation", "2,0", "--strict", "--ancillas", 1).status == 0
    assert audit(new, old, "--output-permutation", "0,2").status == 1
    assert audit(new + "s q[2];", old, "--allow-permutation").status == 1
    assert audit(new, old, "--input-layout", "0,7").status == 2


@pytest.mark.parametrize("level", [pytest.param(1, marks=pytest.mark.slow), 3])
def test_a_wide_circuit_that_qiskit_routed(audit, level):
    generator, source = random.Random(level), QuantumCircuit(30)
    for wire in [*range(28), *range(0, 28, 3)]:
        source.ry(generator.random(), wire)
        source.rx(generator.random(), wire)
        source.ccx(wire, wire + 2, wire + 1) if wire % 2 else source.cp(0.7, wire, wire + 2)
    source.measure_all()
    device, basis = CouplingMap.from_heavy_hex(5), ["rz", "sx", "x", "cx"]
    routed = transpile(source, None, basis, device, optimization_level=level, seed_transpiler=0)
    flags = ["--allow-permutation", "--input-layout", str(routed.layout.initial_index_layout())]
    new, old = qasm2.dumps(routed), qasm2.dumps(source)
    assert audit(new, old, *flags).json["output_permutation"] == routed.layout.final_index_layout()
    assert audit("x ".join(new.rsplit("sx ", 1)), old, *flags).status == 1


@pytest.mark.parametrize(
    ("text", "depth"),
    [("SPP X0*X1*X2*X3", 6), ("ISWAP 0 1", 2), ("CX 0 1\nTICK\nCX 2 3", 1), ("SWAP 0 1", 3)],
)
def test_depth_has_one_meaning(cli, text, depth):
    for more in ("", "\nM 0", "\nDEPOLARIZE2(0.1) 0 1"):
        run = cli("audit", "-", "--max-depth", depth, "--json", stdin=text + more)
        assert run.json["two_qubit_depth"] == depth
        assert cli("audit", "-", "--max-depth", depth - 1, stdin=text + more).status == 1


def test_noise_is_known_by_the_list_of_its_format(cli):
    opaque = "opaque zzERROR a,b;\nqreg q[6]; zzERROR q[0],q[5];"
    assert (
        cli(
            "audit", "-", "-t", "line", stdin="\n".join(opaque.split("; ")).replace("\n", ";\n")
        ).status
        == 1
    )
    assert cli("audit", "-", "-t", "line", stdin="DEPOLARIZE2(0.1) 0 5\nE(0.1) X0 X4").status == 0


@pytest.mark.parametrize("gate", ["h", "t"])
def test_idle_wires_get_no_tableau(audit, monkeypatch, gate):
    monkeypatch.delattr(rs.Clifford, "from_circuit")
    text = f"qreg q[16384]; {gate} q[0]; cx q[0],q[16383];"
    assert audit(text, text).status == 0
    assert audit(text + "z q[9000];", text).json["witness"]["row"] == 9000


def test_a_fault_in_the_zeros_of_optimize_does_not_pass_its_check(monkeypatch):
    assert "lasting_zeros" not in Path(program_form.__file__).read_text()
    monkeypatch.setattr(zero_wires, "lasting_zeros", lambda wires, _: [1 << w for w in wires])
    text = "qreg q[2];\n// zero_wires: [0]\nh q[0]; t q[0]; h q[0]; cx q[0],q[1]; t q[1];"
    program = rs.formats.circuit_file.parse_program(rs.formats.source.Source.from_text(text))
    with pytest.raises((rs.CheckError, rs.UndecidedError)):
        rs.optimize(program, effort="fast", use_zero_wires=True)


def test_traces_state_their_conditions(cli):
    Path("m.txt").write_text("011\n001\n100")
    flags = ["-m", "gauss", "--allow-permutation", "--trace", "t.json", "-o", "c.qasm"]
    assert cli("synth", "m.txt", *flags).status == 0
    audit = ["audit", "--trace", "t.json", "--json"]
    assert kinds(cli(*audit, "--target", "m.txt")) == ["permutation"]
    assert kinds(cli(*audit, "c.qasm")) == []
    Path("c.qasm").write_text(Path("c.qasm").read_text() + "cx q[0],q[1];" * 2)
    assert kinds(cli(*audit, "c.qasm")) == ["other gates"]
    trace = json.loads(Path("t.json").read_text())
    del trace["output_permutation"]
    for version, status in ((2, 1), (1, 0)):
        Path("t.json").write_text(json.dumps(trace | {"version": version}))
        assert cli(*audit, "--target", "m.txt").status == status
    assert cli(*audit, "--target", "m.txt", "--strict").status == 1
    assert cli(*audit, "--target", "m.txt", "--strict", "--allow-permutation").status == 0
