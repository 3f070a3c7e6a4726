import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import refsynth as rs

SMALL = "110\n011\n001\n"


@pytest.mark.parametrize("effort", ["fast", pytest.param("default", marks=pytest.mark.slow)])
def test_every_cipher_is_synthesised_and_audited(effort, cli, corpus):
    paths = sorted((corpus / "ciphers").glob("*.txt"))
    assert len(paths) == 11
    for path in paths:
        limit = 5 * int(path.read_text().split()[1])
        flags = "--topology", "line", "--effort", effort, "--audit"
        assert cli("synth", path, *flags, "-o", "c.qasm").status == 0
        run = cli("audit", "c.qasm", "--target", path, "--topology", "line", "--max-depth", limit)
        assert run.status == 0


def test_the_demo_computes_mix_columns(capsys):
    demo = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "aes_demo.py"))
    word = demo["mix_column"](int.from_bytes(bytes.fromhex("d4bf5d30"), "little"))
    assert word.to_bytes(4, "little").hex() == "046681e5"  # FIPS 197, Appendix B
    demo["main"]()
    assert "audit passed" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", [".qasm", ".json", ".qc", ".stim"])
def test_a_written_circuit_passes_and_fails_the_right_audits(cli, suffix):
    cli("random", 6, "-o", "m.npy")
    cli("random", 6, "--seed", 1, "-o", "other.txt")
    assert cli("synth", "m.npy", "--allow-permutation", "-o", f"c{suffix}").out == ""
    assert cli("audit", f"c{suffix}", "--target", "m.npy", "--json").json["ok"] is True
    for wrong in (["--target", "other.txt"], ["--topology", "line"], ["--max-depth", 1]):
        run = cli("audit", f"c{suffix}", *wrong, "--json")
        assert (run.status, run.json["ok"], run.err.count("\n")) == (1, False, 1)


def test_json_has_the_fields_of_the_result_and_can_be_audited(cli):
    run = cli("synth", "-", "--topology", "line", "--json", stdin="10\n11")
    wanted = {"depth": 1, "size": 1, "lower_bound": 1, "optimal": True, "output_permutation": None}
    assert wanted.items() <= run.json.items()
    assert run.json["circuit"]["gates"] == [["cx", 0, 1]]
    assert cli("audit", "-", "--max-depth", 1, stdin=run.out).status == 0


@pytest.mark.parametrize("method", ["kms", "auto", "line-search", "blocks"])
@pytest.mark.parametrize("topology", ["line", "grid:2x4"])
def test_traces_replay_and_tampering_is_caught(cli, method, topology):
    cli("random", 8, "-o", "m.txt")
    cli("synth", "m.txt", "-t", topology, "-m", method, "--trace", "t.json", "-o", "c.qasm")
    assert cli("audit", "--trace", "t.json", "--target", "m.txt", "-t", topology).status == 0
    assert cli("audit", "c.qasm", "--trace", "t.json").status == 0
    trace = json.loads(Path("t.json").read_text())
    box = next(box for stage in trace["stages"] for box in stage["boxes"] if box["gates"])
    box["gates"].pop()
    assert cli("audit", "--trace", "-", stdin=json.dumps(trace)).status == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("synth missing.txt", "missing.txt: cannot read it"),
        ("synth .", "cannot read it"),
        ("synth singular.txt -o old.qasm", "singular.txt: the matrix is singular"),
        ("synth m.txt -t grid:1x2", "has 2 qubits, but the target needs 3"),
        ("synth m.txt -t torus", "'torus' is no file"),
        ("synth m.txt -t ladder:0", "1 or more"),
        ("synth m.txt -t grid:999999x999999", "limit"),
        ("synth m.txt -t heavy-hex:2", "must be odd"),
        ("synth m.txt -m nope", "unknown method 'nope'"),
        ("synth m.txt -m gauss -t line", "needs all-to-all"),
        ("synth m.txt -m kms --option size=2", "no option 'size'"),
        ("synth m.txt -m kms --option network=x", "must be one of"),
        ("synth m.txt --effort huge", "--effort"),
        ("synth m.txt --ancillas -1", "--ancillas"),
        ("synth m.txt --ancillas 99999999", "limit"),
        ("synth m.txt -o no/c.qasm", "directory does not exist"),
        ("synth m.txt -o c.pdf", "c.pdf: the extension"),
        ("synth m.txt -o old.qasm --trace no/t.json", "directory does not exist"),
        ("synth m.txt --trace m.txt", "overwrite"),
        ("synth m.txt m.txt", "-o DIRECTORY"),
        ("synth", "Missing argument"),
        ("audit", "give a CIRCUIT"),
        ("audit --trace m.txt", "m.txt, line 2"),
        ("random 99999999", "limit"),
        ("random 3 -o r.qasm", "is for circuits"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(cli, line, message):
    files = {"m.txt": SMALL, "singular.txt": "11\n11", "old.qasm": "old"}
    for name, text in files.items():
        Path(name).write_text(text)
    run = cli(*line.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert run.err.startswith("error: ")
    assert message in run.err
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_one_bad_file_does_not_lose_a_batch(cli):
    for name, text in {"a.txt": SMALL, "bad.txt": "11\n11", "b.txt": "10\n11"}.items():
        Path(name).write_text(text)
    run = cli("synth", "a.txt", "bad.txt", "gone.txt", "b.txt", "-o", "out", "-j", 2, "--json")
    assert run.status == 2
    assert ["error" in result for result in run.json["results"]] == [False, True, True, False]
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.qasm", "b.qasm"]
    assert Path("out/a.qasm").read_text() == cli("synth", "a.txt").out


def test_method_exact_exits_with_3_unless_it_proves_the_optimum(cli):
    line = ["synth", "-", "-m", "exact", "--effort", "fast", "--json"]
    run = cli(*line, "--option", "conflicts=10", stdin=str(rs.random_invertible(9)))
    assert (run.status, run.json["optimal"]) == (3, False)
    run = cli(*line, "-t", "grid:2x2", stdin="010/001/100")
    assert (run.status, run.json["optimal"]) == (0, True)


def test_methods_version_help_and_completion(cli):
    assert [m["name"] for m in cli("methods", "--json").json["methods"]] == list(rs.methods())
    assert cli("--version").out == f"refsynth {rs.__version__}\n"
    listing = cli("--help").out
    assert "--install-completion" in listing
    for line in listing.split("Commands:\n")[1].splitlines():
        name = line.split()[0]
        assert f"refsynth {name}" in cli(name, "--help").out.split("Example")[1]


def test_the_command_starts_without_heavy_libraries(tmp_path):
    (tmp_path / "m.txt").write_text(SMALL)
    script = (
        "import sys; from refsynth.cli.app import run; run(['--help']);"
        "run(['synth', 'm.txt', '-t', 'line', '-m', 'kms']);"
        "sys.exit(sorted({'numpy', 'z3', 'sympy', 'rustworkx', 'qiskit'} & set(sys.modules)) or 0)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("suffix", ["qasm", "qc", "stim", "json"])
def test_a_placed_circuit_on_one_way_edges_passes_its_audit(cli, suffix):
    Path("m.txt").write_text("101\n110\n001\n")
    Path("ring").write_text("0 -> 3\n4 -> 3\n4 -> 5\n1 -> 2\n")
    made = cli(*f"synth m.txt -t ring --place --json -o out.{suffix}".split())
    assert set(json.loads(made.out)["input_layout"]) <= {0, 3, 4, 5}
    audit = f"audit out.{suffix} --target m.txt -t ring --strict".split()
    assert (cli(*audit).status, cli(*audit, "--place").status) == (1, 0)
