"""What every result has, and what a time-out gives at every entry point."""

import json
import subprocess
import sys

import pytest

import refsynth as rs

FIELDS = "method metric two_qubit_depth size lower_bound optimal input_layout output_permutation"
MATRIX = rs.random_invertible(9, 1)
CIRCUIT = rs.synthesize(MATRIX, "line", "kms").circuit
STEANE = ["XXXXIII", "XXIIXXI", "XIXIXIX", "ZZZZIII", "ZZIIZZI", "ZIZIZIZ"]
ENTRY_POINTS = {
    "synthesize": lambda **options: rs.synthesize(MATRIX, "line", **options),
    "optimize": lambda **options: rs.optimize(CIRCUIT, "grid:3x3", route=True, **options),
    "prepare": lambda **options: rs.prepare([*STEANE, "Z" * 7], "line", **options),
    "encode": lambda **options: rs.encode(STEANE, topology="line", **options),
    "exact": lambda **options: rs.solve_exactly(MATRIX, "line", conflicts=0, **options),
}


@pytest.mark.parametrize("metric", ["depth", "two-qubit-depth", "size"])
@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_every_result_has_the_same_fields(name, metric):
    result = ENTRY_POINTS[name](effort="fast", metric=metric)
    printed = json.loads(json.dumps(result.to_json()))
    assert isinstance(result, rs.BaseResult)
    for field in [*FIELDS.split(), "interrupted"]:
        value = getattr(result, field)
        assert printed[field] == (list(value) if isinstance(value, tuple) else value)
    assert 0 < result.lower_bound <= result.cost and result.two_qubit_depth <= result.size
    assert (result.metric == "size") == (metric == "size")


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_a_time_out_gives_a_checked_circuit(name):
    result = ENTRY_POINTS[name](effort="best", timeout=0)
    assert result.interrupted and result.size > 0


@pytest.mark.parametrize("name", [name for name in ENTRY_POINTS if name != "exact"])
def test_a_time_out_that_is_not_reached_changes_nothing(name):
    timed, plain = (ENTRY_POINTS[name](effort="fast", timeout=t) for t in (1e6, None))
    assert not timed.interrupted and timed.circuit == plain.circuit


@pytest.mark.parametrize("name", ENTRY_POINTS)
@pytest.mark.parametrize("timeout", [-1, "1", float("nan")])
def test_a_bad_time_out_is_refused(name, timeout):
    with pytest.raises(rs.InputError, match="time-out"):
        ENTRY_POINTS[name](timeout=timeout)


def test_a_construction_runs_to_its_end():
    assert not rs.synthesize(MATRIX, "line", "kms", timeout=0).interrupted


def test_optimize_claims_a_bound_only_for_clifford_circuits():
    ladder = rs.Program(3, (rs.Operation("cx", (0, 1)), rs.Operation("cx", (1, 2))))
    kept = rs.optimize(ladder, "line", metric="size")
    assert (kept.method, kept.lower_bound, kept.optimal) == ("input", 2, True)
    with_t = rs.Program(3, (*ladder.operations, rs.Operation("t", (2,))))
    assert rs.optimize(with_t, "line", metric="size").lower_bound == 0


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("synth", str(MATRIX)),
        ("optimize", rs.format_circuit(CIRCUIT)),
        ("prepare", "\n".join([*STEANE, "Z" * 7])),
        ("encode", "\n".join(STEANE)),
        ("exact", str(MATRIX)),
    ],
    ids=["synth", "optimize", "prepare", "encode", "exact"],
)
def test_every_command_that_searches_has_a_time_out(command, text, cli):
    flags = [
        "-t",
        "line",
        "--effort",
        "best",
        "--metric",
        "two-qubit-depth",
        "--timeout",
        "0",
        "--json",
    ]
    run = cli(command, "-", *flags, stdin=text)
    assert (run.status, run.json["interrupted"]) == (3 if command == "exact" else 0, True)


def test_the_methods_of_the_papers_load_no_search():
    script = """
import sys, refsynth as rs
matrix, clifford = rs.random_invertible(8, 1), rs.random_clifford(8, 1)
for name in "kms", "blocks", "steiner", "maslov-yang", "clifford-layers":
    target = matrix if name in ("kms", "blocks", "steiner") else clifford
    rs.synthesize(target, "grid:2x4", name, audit=True).to_json()
for name in "gauss", "dacsynth", "greedy", "jiang", "ancilla", "clifford-layers":
    rs.synthesize(matrix, "full", name, ancillas=8).to_json()
print(*(name for name in sys.modules if name.startswith(("refsynth.search", "refsynth.rewrite"))))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == []


def test_a_time_out_does_not_wait_for_the_routing_of_a_long_circuit():
    given = rs.Circuit.from_cnots(20, [(k % 20, (7 * k + 3) % 20) for k in range(150)])
    assert rs.synthesize(given, "line", timeout=0).method != "route"
    timed, plain = (rs.synthesize(given, "line", effort="fast", timeout=t) for t in (1e6, None))
    assert timed.circuit == plain.circuit
