"""Bounds have their full value where it is known. To be sound they could all be zero."""

from dataclasses import replace

import pytest

import refsynth as rs
from refsynth.bounds.closed_forms import closed_forms, k, m, n
from refsynth.bounds.codes import code_bounds
from refsynth.bounds.counting import count_layers, counting_bounds, typical_cut_bounds
from refsynth.bounds.light_cone import distance_bound, forward_cones
from refsynth.check.bound_witness import light_cones, plain_bound
from refsynth.model.problem import CodeProblem, Problem
from refsynth.model.stabilizers import code_of_strings


def test_closed_forms_count_the_ancillas():
    forms = {name: form.subs({n: 3, m: 2}) for name, form in closed_forms().items() if form.has(m)}
    assert forms["layers on a line"] == count_layers(rs.Topology.line(5))
    assert forms["layers all-to-all"].doit() == count_layers(rs.Topology.full(5))
    assert forms["worst depth on a line, by counting"] * 5 == 7
    assert float(forms["worst depth on any graph, by counting"]) == pytest.approx(7 / 5 / 2.321928)
    assert float(forms["worst size on any graph, by counting"]) == pytest.approx(7 / 2 / 2.321928)


def entanglement(stabilizers, device, metric):
    bounds = code_bounds(CodeProblem(code_of_strings(stabilizers, [], []), device, metric))
    return next(b.value for b in bounds if (b.name, b.metric) == ("entanglement", metric))


@pytest.mark.parametrize("pairs", [1, 2, 3, 5])
def test_nested_bell_pairs_cross_every_cut_between_their_ends(pairs):
    ends = [(q, 2 * pairs - 1 - q) for q in range(pairs)]
    strings = ["".join(p if q in e else "I" for q in range(2 * pairs)) for e in ends for p in "XZ"]
    device = rs.Topology.line(2 * pairs) if pairs > 1 else rs.Topology.line(3)
    assert entanglement(strings, device, "size") == pairs**2


@pytest.mark.parametrize("size", [3, 4, 7])
def test_the_check_knows_the_bound_on_reversal_from_three_wires_on(size):
    problem = Problem(rs.BitMatrix.from_permutation(range(size)[::-1]), rs.Topology.line(size))
    assert plain_bound(problem) == 2 * size + 1
    assert plain_bound(replace(problem, metric="size")) == size * size // 2 + size


def test_a_value_that_goes_far_along_a_wide_line():
    target = rs.Circuit.from_cnots(100, [(10, 47)]).matrix()
    cones = forward_cones(target)
    assert light_cones(target) == {10: cones[10], 47: cones[47]}
    assert distance_bound(Problem(target, rs.Topology.line(100)), cones).value == 37


def test_a_typical_matrix_has_a_cut_bound():
    problem = Problem(rs.BitMatrix.identity(40), rs.Topology.line(40))
    assert 60 <= next(b.value for b in typical_cut_bounds(problem) if b.metric == "depth") <= 80


def test_a_step_is_any_one_gate_or_none():
    bounds = counting_bounds(Problem(rs.BitMatrix.identity(3), rs.Topology.line(3), "size"))
    worst = next(b for b in bounds if b.metric == "size")
    assert worst.value == 4 and "with 5 choices" in worst.reason  # 5^3 < 168 <= 5^4


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("invertible matrices", [168, 20160]),
        ("subspaces of dimension k", [7, 35]),
        ("tableaux without signs", [1451520, 47377612800]),
        ("layers on a line", [5, 11]),
        ("layers all-to-all", [7, 25]),
        ("depth of reversal on a line", [7, 9]),
        ("size of reversal on a line", [7, 12]),
    ],
)
def test_closed_forms_on_three_and_four_wires(name, values):
    form = closed_forms()[name]
    assert [form.subs({n: size, m: 0, k: 2}).doit() for size in (3, 4)] == values
