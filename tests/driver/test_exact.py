"""The exact solver's doors: its answers, its limits, and what it says when it stops."""

import pickle

import pytest

from refsynth.check import audit_circuit
from refsynth.check.certificate import check_certificate
from refsynth.driver.arguments import make_task
from refsynth.driver.exact import improve_exactly, solve_exactly
from refsynth.driver.synthesize import synthesize
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Circuit, Clifford, Observer, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.topology import along_arcs

STAR = Topology.from_edges([(2, 0), (2, 1), (2, 3)])
ONE_WAY = Topology.from_edges([(1, 0)], directed=True)


@pytest.mark.parametrize(
    ("rows", "device", "options", "optimum"),
    [
        ("", "line", {}, 0),
        ("1", "full", {}, 0),
        ("010/001/100", "full", {}, 6),
        ("010/001/100", "full", {"allow_permutation": True}, 0),
        ("1000/0100/0010/1001", STAR, {}, 4),
        ("01/11", "line", {"metric": "size"}, 2),
        ("01/11", "line", {"metric": "size", "allow_permutation": True}, 1),
        ("11/01", ONE_WAY, {}, 1),
        ("10/11", Topology.from_edges([(0, 2), (2, 1)]), {}, 4),
        ("10/11", Topology.from_edges([(0, 2), (2, 1)]), {"ancillas": 1}, 3),
        ("0010/0001/1000/0101", Topology.from_edges([(0, 2), (1, 3)]), {}, 3),
        ("0001/0010/0100/1000", "line", {}, 10),
        ("001/010/100", "line", {"metric": "size"}, 8),
    ],
)
def test_known_optima_come_with_certificates_that_check(rows, device, options, optimum):
    matrix = BitMatrix.from_rows(rows.split("/") if rows else [])
    result = solve_exactly(matrix, device, certify=True, **options)
    assert (result.cost, result.lower_bound, result.stopped) == (optimum, optimum, None)
    assert result.optimal and check_certificate(result.certificate) == optimum
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("device", ["line", Topology.from_edges([(1, 0), (1, 2)], directed=True)])
def test_a_clifford_is_solved_with_its_signs(device):
    target = random_clifford(3, 1)
    result = solve_exactly(target, device, certify=True)
    assert Clifford.from_circuit(result.circuit) == target
    assert check_certificate(result.certificate) == 5


def test_an_impossible_direction_is_refused():
    with pytest.raises(InputError, match="output 1 depends on input 0"):
        solve_exactly(["10", "11"], ONE_WAY)
    with pytest.raises(InputError, match="no path joins"):
        solve_exactly(["10", "11"], Topology.from_edges([], 2))


@pytest.mark.parametrize(
    "options", [{"timeout": -1}, {"timeout": float("nan")}, {"metric": "t"}, {"conflicts": 0.5}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve_exactly(["10", "11"], **options)


class PressesCtrlC(Observer):
    def progress(self, task, done, total):
        if done:
            raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("n", "limit", "cause"),
    [
        (9, {"timeout": 0}, "time ran out"),
        (9, {"timeout": 0.3}, "time ran out"),
        (9, {"conflicts": 5000}, "limit on work"),
        (9, {"observer": PressesCtrlC()}, "Ctrl-C"),
        (60, {}, "clauses"),
    ],
)
def test_a_search_that_stops_gives_a_circuit_and_an_interval(n, limit, cause):
    matrix = random_invertible(n, 0)
    result = solve_exactly(matrix, effort="fast", certify=True, **limit)
    audit_circuit(result.circuit, matrix)
    assert 0 < result.lower_bound < result.cost and cause in result.stopped
    assert not result.optimal and result.certificate is None


def test_the_method_proves_the_depth_or_says_that_it_was_cut_short():
    matrix = random_invertible(5, 0)
    result = synthesize(matrix, "line", "exact")
    assert (result.depth, result.optimal, result.interrupted) == (10, True, False)
    cut = synthesize(random_invertible(9), "full", "exact", "fast", options={"conflicts": 100})
    assert cut.interrupted and not cut.optimal


def test_improving_is_repeatable_and_never_makes_a_circuit_worse():
    matrix = random_invertible(5, 0)
    request, start = make_task(matrix, "line"), synthesize(matrix, "line", "kms").circuit
    assert improve_exactly(request, start, 10) == (start, None, 0, False)
    best = improve_exactly(request, start, 50_000)
    assert (best.circuit.depth, best.proven_bound, best.method) == (10, 10, "exact")
    assert improve_exactly(request, start, 50_000) == best
    assert improve_exactly(request, best.circuit, 50_000) == (best.circuit, None, 10, False)
    partial = improve_exactly(request, start, 6000)
    assert partial.proven_bound <= 10 < partial.circuit.depth <= start.depth


def test_a_controlled_gate_is_turned_round_on_a_one_way_edge():
    circuit = Circuit(2, [("cx", (0, 1)), ("s", (0,)), ("cy", (0, 1)), ("swap", (0, 1))])
    audit_circuit(along_arcs(circuit, ONE_WAY), Clifford.from_circuit(circuit), ONE_WAY)


def test_the_solver_starts_from_the_circuit_of_auto():
    matrix, options = random_invertible(6), {"metric": "size", "ancillas": 1}
    start = solve_exactly(matrix, "line", conflicts=0, **options)
    assert start.interrupted and start.size <= synthesize(matrix, "line", **options).size
