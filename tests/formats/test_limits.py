"""Each limit is tested before the work that it guards, and no output overwrites an input."""

import os
import tracemalloc

import pytest

import refsynth as rs
from refsynth.formats import circuit_file
from refsynth.formats.qasm2 import reader as qasm2_reader
from refsynth.formats.qasm3 import reader as qasm3_reader
from refsynth.formats.qasm3 import syntax
from refsynth.formats.qc import reader as qc_reader
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_subject
from refsynth.model.program.narrowing import Narrowing
from refsynth.model.program.timing import Clock, Timings

V2, V3 = "OPENQASM 2.0; qreg q[4];", 'OPENQASM 3.0; include "stdgates.inc"; qubit[4] q;'
DOUBLING = "gate g0 a { h a; }" + "".join(
    f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(19)
)
BLOCKS = "".join(f"BEGIN s{k + 1}\ns{k}\ns{k}\nEND\n" for k in range(30))
PAST_A_LIMIT = {
    "loops": V3 + "for int a in [1:400] for int b in [1:400] for int c in [1:400] h q[c % 4];",
    "a triangle of loops": V3 + "for int a in [1:99999] for int b in [a:99999] h q[0];",
    "empty loops": V3 + "for int a in [0:1] { " * 40 + "}" * 40,
    "loops in a gate": V3 + "gate g a { for int k in [1:9999] h a; } for int k in [1:999] g q;",
    "many loops": V3 + "for int k in [1:900000] h q[0];" * 9,
    "a controlled power": V3 + "pow(900000) @ ctrl(3) @ t q[0], q[1], q[2], q[3];",
    "a power in a gate": V3 + "gate g(k) a { pow(k) @ h a; } g(9000000) q[0];",
    "cases": V3 + "bit[40] c; for int k in [1:200000] if (c != 5) h q[0];",
    "subroutines": V3 + "def f(qubit a) { pow(9999) @ h a; } for int k in [1:999] f(q[0]);",
    "calls in version 3": V3 + DOUBLING + "g19 q;",
    "calls in version 2": V2 + DOUBLING + "".join(f"g19 q[{k}];" for k in range(4)),
    "broadcasts": "OPENQASM 2.0; qreg q[9999];" + "".join(f"rz({k}) q;" for k in range(600)),
    "subcircuits": f".v a\nBEGIN s0\nH a\nEND\n{BLOCKS}BEGIN\ns30\nEND",
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_nothing_is_expanded_in_a_file_past_the_limit(monkeypatch, name):
    monkeypatch.delattr(qasm3_reader._Reader, "run")
    monkeypatch.delattr(qasm2_reader, "expand")
    monkeypatch.delattr(qc_reader._Reader, "operations_of")
    with pytest.raises(rs.InputError, match=r"line \d+: .*past the limit of 5,000,000"):
        rs.parse_program(PAST_A_LIMIT[name])


@pytest.mark.parametrize(
    "text",
    ["rz(" + "(" * 9999 + "1" + ")" * 9999 + ") $0;", "rz(" + "-" * 999 + "1) $0;", "inv @ " * 999],
)
def test_the_parser_never_sees_what_nests_too_deeply(monkeypatch, text):
    monkeypatch.delattr(syntax, "parse")
    with pytest.raises(rs.InputError, match="nests too deeply"):
        rs.parse_program("OPENQASM 3;" + text)


@pytest.mark.parametrize(
    "text",
    [
        "# column_0: highest\n" + "0x2\n" * 16_385,
        "0 1\n" * 200_000,
        "[" + "[1]," * 200_000 + "[0]]",
        "REPEAT 3000000 {\nM 0\n}",
        "X 16000\nREPEAT 6000 {\nTICK\n}",
    ],
    ids=["packed rows", "rows", "rows in brackets", "results", "ticks"],
)
def test_refusals_need_little_memory(text):
    tracemalloc.start()
    with pytest.raises(rs.InputError, match="limit"):
        parse_subject(Source.from_text(text))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16 << 20


def test_conditions_on_a_wide_register_are_scheduled_on_few_bits():
    tests = [f"if(c=={value}) x q[{value % 3}];" for value in (0, 7, 1 << 300, 7, 1 << 999, 9)]
    text = f"{V2}creg c[400]; creg d[1]; measure q[3] -> c[2];{''.join(tests)} measure q[0] -> d;"
    given = rs.parse_program(text + "h q[2]; h q[2];")
    narrow = (bits := Narrowing(given)).narrowed()
    assert max(len(op.condition.bits) for op in narrow if op.condition) < 8
    assert bits.widened(narrow) == given
    assert Clock(Timings()).run(narrow).depth == Clock(Timings()).run(given).depth
    assert sorted(map(repr, rs.optimize(given).circuit)) == sorted(map(repr, given.operations[:-2]))
    measured = "OPENQASM 2.0; qreg q[9000]; creg c[9000]; measure q -> c;"
    with pytest.raises(rs.InputError, match="limit"):
        rs.parse_program(measured + "if(c==1) x q[0];" * 9000)


@pytest.mark.parametrize("command", ["optimize", "synth"])
def test_no_output_overwrites_an_input(cli, tmp_path, command):
    (tmp_path / "out").mkdir()
    kept = {"out/a.qasm": "0 1", "out/b.qasm": "gate g a { h a; }"}
    body = "OPENQASM 2.0; qreg q[2];"
    for name, text in (kept | {"a.qasm": body, "b.qasm": body}).items():
        (tmp_path / name).write_text(text)
    (tmp_path / "c.qasm").write_text(body + 'include "out/b.qasm";')
    os.link(tmp_path / "out/a.qasm", tmp_path / "twin.qasm")
    for arguments in (
        ("a.qasm", "-t", "out/a.qasm", "-o", "out/"),
        ("a.qasm", "-t", "out/a.qasm", "-o", "twin.qasm"),
        ("c.qasm", "-o", "out/b.qasm"),
        ("b.qasm", "c.qasm", "-o", "out/"),
    ):
        run = cli(command, *arguments)
        assert (run.status, "would overwrite an input" in run.err) == (2, True)
    assert {name: (tmp_path / name).read_text() for name in kept} == kept


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        (".qasm", "0.25", "0.2500001"),
        (".qasm", "cx q[0],q[1]", "cx q[1],q[0]"),
        (".qasm", "a==1", "a==0"),
        (".qasm", "creg a[1];\ncreg b[1]", "creg b[1];\ncreg a[1]"),
        (".qasm", "// output_permutation", "// outputs"),
        (".qasm3", "h q[0];", ""),
        (".qasm3", "rz(", "rz(("),
        (".qc", "tof", "Z"),
        (".stim", "H 0", "H 0 1"),
    ],
)
def test_a_writers_mistake_writes_nothing(cli, tmp_path, monkeypatch, suffix, old, new):
    text = "OPENQASM 2.0; qreg q[2];\n// output_permutation: [1, 0]\nh q[0]; cx q[0],q[1];"
    if suffix.startswith(".qasm"):
        text += "creg a[1]; creg b[1]; rz(0.25) q[1]; measure q[0] -> a; if(a==1) x q[1];"
    writer = circuit_file._WRITERS[suffix]
    assert old in writer(rs.parse_program(text))
    monkeypatch.setitem(circuit_file._WRITERS, suffix, lambda p: writer(p).replace(old, new))
    run = cli("optimize", "-", "-o", f"c{suffix}", stdin=text)
    assert (run.status, "would not read back" in run.err) == (2, True)
    assert not (tmp_path / f"c{suffix}").exists()
