"""Each bound for a code is confirmed from its witness, and a false witness is refused."""

import random

import pytest

import refsynth as rs
from refsynth.bounds.codes import code_bounds
from refsynth.check.bound_witness import witnessed_code_bound
from refsynth.driver import lower_bounds
from refsynth.model.problem import BoundWitness, CodeProblem

GHZ = rs.code_of_strings(["XXXXX", "ZZIII", "IZZII", "IIZZI", "IIIZZ"])
BELL_AND_ZEROS = rs.code_of_strings(["XXIII", "ZZIII", "IIZII", "IIIZI", "IIIIZ"])


def positive_bounds(seed):
    """Each bound above zero for a random code, with its problem and the value of its witness."""
    rng, n, gates = random.Random(seed), 6, []
    for _ in range(rng.choice([2, 5, 20])):
        pair = tuple(rng.sample(range(n), 2))
        gates += [(rng.choice(["h", "s" if seed % 2 else "x"]), pair[:1]), ("cx", pair)]
    state = rs.Code.state_of(rs.Clifford.from_circuit(rs.Circuit(n, gates)))
    code = rs.Code(n, state.stabilizers[: n - seed % 3])
    for device in (rs.Topology.line(6), rs.Topology.grid(2, 4), rs.Topology.heavy_hex(3)):
        bounds = code_bounds(CodeProblem(code, device))
        growth = {bound.witness: bound.value for bound in bounds if bound.name == "growth"}
        for bound in bounds:
            if bound.value:
                # The witness of a heavy generator gives the bound by growth too.
                value = growth.get(bound.witness, bound.value)
                yield bound, CodeProblem(code, device, bound.metric), value


def test_the_check_finds_the_value_of_every_bound():
    cases = [case for seed in range(40) for case in positive_bounds(seed)]
    assert len(cases) > 100
    for bound, problem, value in cases:
        assert witnessed_code_bound(problem, bound.witness) == value >= bound.value, bound


@pytest.mark.parametrize(
    "code, place, witness",
    [
        (BELL_AND_ZEROS, False, BoundWitness("distance", (0, 4))),
        (BELL_AND_ZEROS, False, BoundWitness("distance", (2, 4))),
        (BELL_AND_ZEROS, False, BoundWitness("twins", (0, 1, 2))),
        (GHZ, True, BoundWitness("distance", (0, 4))),
        (GHZ, False, BoundWitness("parts")),
        (GHZ, False, BoundWitness("cuts", (0,), (0b00011,))),
    ],
)
def test_a_false_witness_is_refused(code, place, witness):
    with pytest.raises(rs.CheckError, match="witness"):
        witnessed_code_bound(CodeProblem(code, rs.Topology.line(5), place=place), witness)


def test_a_bound_that_claims_too_much_does_not_make_a_state_optimal(monkeypatch):
    result = rs.prepare(GHZ, "line", "fast")
    false = rs.Bound("made up", "depth", result.depth, "this", "", BoundWitness("twins", (0, 1)))
    monkeypatch.setattr(lower_bounds, "best_code_bound", lambda *_: false)
    with pytest.raises(rs.CheckError, match="optimality"):
        result.optimal  # noqa: B018
