"""`exact`, `audit --certificate`, `bounds` and `crosscheck`, as a user runs them."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import z3

from refsynth.check.lrat import follow_hints
from refsynth.driver import crosscheck
from refsynth.driver.registry import methods
from refsynth.exact.budget import LimitReachedError

SAMPLES = Path(__file__).parents[1] / "samples"
REFUTED, WITNESSED = SAMPLES / "certificate-drat-v1.json", SAMPLES / "certificate-bound-v1.json"
HINTED = SAMPLES / "certificate-lrat-v2.json"
REVERSAL = "001\n010\n100\n"


def test_exact_writes_a_circuit_and_a_certificate_that_both_pass_the_audit(cli):
    Path("m.txt").write_text(REVERSAL)
    run = cli("exact", "m.txt", "-t", "line", "--certificate", "c.json", "-o", "c.qasm", "--json")
    assert run.status == 0 and "the depth is optimal" in run.err
    assert [run.json[key] for key in ("depth", "lower_bound", "optimal")] == [8, 8, True]
    assert cli("audit", "c.qasm", "--target", "m.txt", "-t", "line", "--max-depth", 8).status == 0
    audit = cli("audit", "--certificate", "c.json", "--target", "m.txt", "-t", "line")
    assert audit.status == 0 and "depth 8 is optimal, by an LRAT refutation of 7" in audit.out
    assert cli("audit", "--certificate", "c.json", "-t", "full").status == 1
    assert cli("audit", "--certificate", "c.json", "--target", "-", stdin="10\n11").status == 1


@pytest.mark.parametrize(
    "sample", [REFUTED, HINTED, WITNESSED, SAMPLES / "certificate-clifford-v1.json"]
)
def test_stored_certificates_are_checked_without_z3(sample):
    code = (
        "import sys; sys.modules['z3'] = None; from refsynth.cli.app import run;"
        "sys.exit(run(['audit', '--certificate', sys.argv[1]]))"
    )
    done = subprocess.run([sys.executable, "-c", code, sample], capture_output=True, check=False)
    assert done.returncode == 0 and b"is optimal" in done.stdout


def longer(fields):
    fields["circuit"]["gates"] += [fields["circuit"]["gates"][-1]] * 2
    fields["optimum"] += 2


def more_arcs(fields):
    last = fields["problem"]["num_qubits"] - 1
    fields["problem"]["arcs"] += [[0, last], [last, 0]]


EITHER = [
    longer,
    more_arcs,
    lambda f: f.update(optimum=f["optimum"] - 1),
    lambda f: f.update(proof=None),
    lambda f: f["circuit"]["gates"].pop(),
    lambda f: f["circuit"]["gates"].extend([["h", 0], ["h", 0]]),
    lambda f: f["problem"]["matrix"].reverse(),
    lambda f: f["problem"]["arcs"].pop(),
    lambda f: f["problem"].update(allow_permutation=True),
]
TAMPERINGS = [
    *((sample, change) for sample in (REFUTED, HINTED, WITNESSED) for change in EITHER),
    (REFUTED, lambda f: f["proof"].update(steps=["0"])),
    (REFUTED, lambda f: f["proof"].update(steps=["-1 0", "0"])),
    (REFUTED, lambda f: f["proof"].update(steps=f["proof"]["steps"][-20:])),
    (REFUTED, lambda f: f["proof"].update(steps=f["proof"]["steps"][:100])),
    (REFUTED, lambda f: f.update(proof={"kind": "distance", "wires": [0, 2]})),
    (REFUTED, lambda f: f.update(proof={"kind": "cuts", "wires": [1], "cuts": [[0]] * 9})),
    (REFUTED, lambda f: f.update(proof={"kind": "input cone", "wires": [7]})),
    (REFUTED, lambda f: f.update(proof={"kind": "trust me", "wires": []})),
    (HINTED, lambda f: f["proof"]["steps"].pop()),
    (HINTED, lambda f: f["proof"].update(steps=f["proof"]["steps"][-20:])),
    (HINTED, lambda f: f["proof"].update(kind="drat")),
    (REFUTED, lambda f: f["proof"].update(kind="lrat")),
    (WITNESSED, lambda f: f["proof"].update(wires=[])),
    (WITNESSED, lambda f: f["proof"].update(wires=[0])),
    (WITNESSED, lambda f: f["proof"]["cuts"].pop()),
]


@pytest.mark.parametrize(("sample", "change"), TAMPERINGS)
def test_a_tampered_certificate_is_rejected(cli, sample, change):
    fields = json.loads(sample.read_text())
    change(fields)
    run = cli("audit", "--certificate", "-", stdin=json.dumps(fields))
    assert run.status == 1 and "fails" in run.err and not run.out


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.update(version=4), "up to version 3"),
        (lambda f: f.pop("problem"), "problem is missing"),
        (lambda f: f["problem"].update(metric="time"), "problem.metric"),
        (lambda f: f["problem"].update(matrix=["11", "11"]), "singular"),
        (lambda f: f["problem"].update(num_qubits=10**9), "limit"),
        (lambda f: f["problem"].update(allow_permutation="no"), "true or false"),
        (lambda f: f["proof"].update(steps=[1]), "proof.steps[0]"),
        (lambda f: f.update(proof={"kind": "cuts", "wires": [], "cuts": [[10**12]]}), "limit"),
    ],
)
def test_a_malformed_certificate_is_bad_input(cli, change, cause):
    fields = json.loads(REFUTED.read_text())
    change(fields)
    run = cli("audit", "--certificate", "-", stdin=json.dumps(fields))
    assert run.status == 2 and cause in run.err and run.err.count("\n") == 1


def test_at_the_time_out_the_circuit_is_written_but_not_called_optimal(cli):
    matrix = cli("random", 10).out
    run = cli("exact", "-", "--timeout", 0, "--certificate", "c.json", "--json", stdin=matrix)
    assert run.status == 3 and "optimal" not in run.err and not Path("c.json").exists()
    assert not run.json["optimal"] and run.json["lower_bound"] < run.json["depth"]
    assert run.json["circuit"]["gates"]


@pytest.mark.parametrize(("steps", "verdict"), [([], z3.unsat), (["--steps", 8], z3.sat)])
def test_the_exported_formula_is_dimacs_with_the_right_answer(cli, steps, verdict):
    assert cli("exact", "-", "-t", "line", "--dimacs", "f.cnf", *steps, stdin=REVERSAL).status == 0
    solver = z3.Solver()
    solver.from_file("f.cnf")
    assert solver.check() == verdict


def test_the_exported_refutation_refutes_the_exported_formula(cli):
    flags = ["--dimacs", "f.cnf", "--lrat", "f.lrat", "-o", "c.qasm"]
    assert not cli("exact", "-", "-t", "line", *flags, stdin=REVERSAL).out
    lines = [line for line in Path("f.cnf").read_text().splitlines() if line[0] not in "cp"]
    with Path("f.lrat").open() as proof:
        assert follow_hints([[int(x) for x in line.split()[:-1]] for line in lines], proof) > 10
    settled = cli("exact", "-", "--lrat", "none.lrat", stdin="10\n11")
    assert settled.status == 0 and "no refutation was written" in settled.err


def test_a_time_out_while_hints_are_found_keeps_the_proof_without_them(cli, monkeypatch):
    def out_of_time(*_):
        raise LimitReachedError("the time is up")

    monkeypatch.setattr("refsynth.exact.refutation.has_cadical", lambda: False)
    monkeypatch.setattr("refsynth.exact.refutation._within", out_of_time)
    run = cli("exact", "-", "-t", "line", "--certificate", "c.json", "--lrat", "p", stdin=REVERSAL)
    assert run.status == 3 and "before its hints" in run.err
    assert cli("audit", "--certificate", "c.json", "--json").json["proof"] == "drat"


@pytest.mark.parametrize(
    "arguments",
    [
        ["exact", "-", "--lrat", "-"],
        ["exact", "-", "--steps", 3],
        ["exact", "-", "--certificate", "-"],
        ["exact", "-", "--certificate", "missing/c.json"],
        ["exact", "-", "--timeout", -1],
        ["exact", "-", "-t", "grid:1x2"],
        ["bounds"],
        ["bounds", "-", "-t", "grid:1x2"],
        ["crosscheck", 5, "-t", "grid:2x2"],
    ],
)
def test_bad_usage_is_one_line(cli, arguments):
    run = cli(*arguments, stdin=REVERSAL)
    assert run.status == 2 and run.err.startswith("error: ") and run.err.count("\n") == 1


def test_bounds_gives_each_with_its_reason_and_scope(cli):
    fields = cli("bounds", "-", "-t", "line", "--json", stdin=REVERSAL).json
    assert (fields["lower_bound"], fields["size_lower_bound"]) == (7, 7)
    assert {bound["scope"] for bound in fields["bounds"]} == {"this", "worst", "typical"}
    assert "Theorem 5.3" in cli("bounds", "-", "-t", "line", stdin=REVERSAL).out
    assert (
        cli("bounds", "-", "-t", "line", "--json", stdin="100\n010\n001").json["lower_bound"] == 0
    )
    assert "2*n + 1" in cli("bounds", "--formulas").out


@pytest.mark.parametrize(
    "options", [[4, "-t", "line"], [3, "--allow-permutation"], [2, "--clifford"]]
)
def test_crosscheck_passes_and_lists_the_gaps(cli, options):
    run = cli("crosscheck", *options, "--samples", 2, "--effort", "fast", "--json")
    rows = {row["method"]: row for row in run.json["rows"]}
    assert run.status == 0 and len(rows) > 3
    assert rows["lower bound"]["mean_gap"] <= rows["optimum"]["mean_gap"] == 0
    assert rows["auto"]["mean_gap"] >= 0


def test_crosscheck_fails_on_a_false_guarantee(cli, monkeypatch):
    boastful = replace(methods()["kms"], guarantee=lambda _: 1)
    monkeypatch.setattr(crosscheck, "methods", lambda: {"kms": boastful})
    run = cli("crosscheck", 3, "-t", "line", "--samples", 1)
    assert run.status == 1 and "above its guarantee 1" in run.err


def test_crosscheck_fails_on_a_false_bound(cli, monkeypatch):
    honest = crosscheck.best_bound
    monkeypatch.setattr(crosscheck, "best_bound", lambda p: honest(p)._replace(value=99))
    run = cli("crosscheck", 3, "-t", "line", "--samples", 1, "--effort", "fast")
    assert run.status == 1 and "the lower bound 99 is above the optimum" in run.err
