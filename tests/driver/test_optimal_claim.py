"""`optimal` is said only of a bound that check/ has worked out again."""

from dataclasses import replace
from itertools import product

import pytest

import refsynth as rs
from refsynth.bounds import best_bound
from refsynth.check.bound_witness import plain_bound, witnessed_bound
from refsynth.driver import lower_bounds
from refsynth.model.problem import BoundWitness, Problem
from refsynth.model.target import operator_of

MATRIX = rs.random_invertible(6, 1)


@pytest.mark.parametrize(
    ("excess", "witness", "cause"),
    [
        (0, "own", "optimality fails"),
        (0, None, "optimality fails"),
        (0, BoundWitness("cuts", (), (3,)), "uses none of the named wires"),
        (1, "own", "but a checked circuit has depth"),
    ],
)
def test_a_false_bound_raises(monkeypatch, excess, witness, cause):
    result = rs.synthesize(MATRIX, "line", "kms")
    true = best_bound(result.request.problem)
    false = true._replace(
        value=result.depth + excess, witness=true.witness if witness == "own" else witness
    )
    monkeypatch.setattr(lower_bounds, "best_bound", lambda _: false)
    with pytest.raises(rs.CheckError, match=cause):
        result.to_json()


def test_a_search_that_proves_too_much_raises():
    result = rs.synthesize(MATRIX, "line", "kms")
    with pytest.raises(rs.CheckError, match="the lower bound fails"):
        replace(result, proven_bound=result.depth + 1).to_json()


def targets():
    yield from (rs.BitMatrix.from_permutation(range(n - 1, -1, -1)) for n in (3, 6))
    for n, seed in product((2, 4, 7), range(6)):
        circuit = rs.synthesize(rs.random_clifford(n, seed), method="clifford-elimination").circuit
        yield operator_of(rs.Circuit(n + 1, circuit.gates[: 4 * seed + 2]))
        circuit = rs.synthesize(rs.random_invertible(n, seed), method="gauss").circuit
        yield operator_of(rs.Circuit(n + 1, circuit.gates[: 2 * seed + 1]))


def test_the_check_confirms_every_bound_that_is_found():
    kinds = set()
    for target, metric, permute, more in product(
        targets(), ("depth", "size"), (False, True), (0, 2)
    ):
        n = target.num_qubits + more
        for device in (rs.Topology.line(n), rs.Topology.full(n), rs.Topology.ladder(n)):
            problem = Problem(target, device, metric, more, permute)
            bound = best_bound(problem)
            if bound.value:
                found = (
                    witnessed_bound(problem, bound.witness)
                    if bound.witness
                    else plain_bound(problem)
                )
                assert found == bound.value, (problem, bound)
                kinds.add((bound.name, bound.witness is None))
    assert {name for name, is_plain in kinds if is_plain} == {
        *("reversal", "touched wires", "connection")
    }
