"""Factors of an operator, and what peeling leaves of two programs."""

import numpy as np
import pytest

from refsynth.check.pairs import Pair
from refsynth.check.simulation import peeling
from refsynth.check.simulation.peeling import IN, OUT, TIGHT, Clusters, peeled
from refsynth.check.simulation.steps import Work, applied, in_steps
from tests.check.helpers import pair


def steps_of(text):
    return in_steps(pair(0, text)).new


def unitary(steps, n):
    tensor = np.eye(1 << n, dtype=complex).reshape((2, 2) * n)
    for step in steps:
        tensor = applied(step.gate, tensor, step.qubits)
    return tensor.reshape(1 << n, 1 << n)


def product(text, n, side=OUT):
    clusters = Clusters(range(n), Work())
    for step in steps_of(text):
        clusters.multiply(side, step.gate, step.qubits)
    return clusters


def factors(clusters):
    return [cluster.wires for cluster in clusters.on(IN, sorted(clusters.owners[IN]))]


def whole(clusters, n):
    """The product of the factors, with each output on its own wire."""
    parts = clusters.on(IN, range(n))
    names = {o: i for part in parts for i, o in zip(*part.wires, strict=True)}
    tensor = unitary([part.step() for part in parts], n).reshape([2] * n + [-1])
    return tensor.transpose([*(names[wire] for wire in range(n)), n]).reshape(1 << n, -1)


GATES = "ry(1) 0; cx 0 1; t 1; cy 2 3; crx(1) 3 0"


def test_a_gate_goes_after_the_operator_or_its_inverse_before():
    matrix = unitary(steps_of(GATES), 4)
    assert np.allclose(whole(product(GATES, 4), 4), matrix)
    assert np.allclose(whole(product(GATES, 4, IN), 4), matrix.conj().T)


@pytest.mark.parametrize("side", [IN, OUT])
@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("cx 0 1; cx 1 2", [3]),
        ("ry(1) 0; t 1; swap 0 1; x 2; swap 1 2", [1, 1, 1]),
        ("cx 0 1; y 2; swap 1 2", [2, 1]),
        ("cx 1 2; ry(1) 0; swap 0 1", [1, 2]),
    ],
)
def test_a_wire_that_passes_through_is_split_off(side, text, sizes):
    clusters = product(text, 3)
    clusters.split(side, range(3))
    assert [len(ins) for ins, _ in factors(clusters)] == sizes and clusters.error < 1e-13
    assert np.allclose(whole(clusters, 3), unitary(steps_of(text), 3))


@pytest.mark.parametrize(
    "gates", ["ry(1) 0; rzz(0.02) 0 1", "ry(1) 0; cx 1 2; rzz(0.02) 0 1; cx 2 3"]
)
def test_a_split_changes_the_operator_by_its_error_which_is_within_the_slack(gates):
    clusters = product(gates, 4)
    before = whole(clusters, 4)
    clusters.split(IN, [0], 0.0099)
    assert len(factors(clusters)[0][IN]) > 1 and clusters.error == 0
    clusters.split(IN, [0], 0.0101)
    after = whole(clusters, 4)
    assert factors(clusters)[0] == ([0], [0]) and clusters.error == pytest.approx(0.01, rel=1e-3)
    assert np.linalg.norm(after - before, 2) == pytest.approx(clusters.error)
    assert np.allclose(after @ after.conj().T, np.eye(16), atol=1e-12)


def test_the_work_of_factors_is_counted_in_their_entries():
    clusters = product("h 0; cx 0 1; cx 0 1", 3)
    assert Work().left - clusters.work.left == 204 + 2 * 216
    clusters.split(OUT, range(3))
    assert Work().left - clusters.work.left == 204 + 3 * 216


def peel(n, new, old, zeros=(), slack=TIGHT, match=None):
    claim = in_steps(pair(n, new, old))
    return peeled(Pair(claim.new, claim.old, match or claim.match), zeros, slack, Work())


def gap(claim, n):
    """The distance of a claim on unitary operators, without a change of phase."""
    new = unitary(claim.new, n).reshape([2] * n + [-1])
    new = new.transpose([*(claim.match[wire] for wire in range(n)), n]).reshape(1 << n, -1)
    return np.linalg.norm(new - unitary(claim.old, n), 2)


def widths(steps):
    return [len(step.qubits) for step in steps]


def test_a_routed_program_leaves_only_its_measurements():
    old = "ry(1) 0; cx 0 2; t 2; cx 2 1; measure 0 -> 0; h 0"
    new = "ry(1) 0; cx 0 1; cx 1 0; cx 0 1; cx 1 2; t 2; cx 2 0; measure 1 -> 0; h 1"
    rest, error, ends = peel(3, new, old, match={0: 1, 1: 0, 2: 2})
    assert error < 1e-12 and rest.match == {0: 0, 1: 1, 2: 2}
    assert ends == ({0: 1, 1: 0, 2: 2}, {0: 0, 1: 1, 2: 2})
    assert [step.name for step in rest.old] == ["measure", ""] and set(widths(rest.new)) == {1}


@pytest.mark.parametrize("widest", [1, 2, 3, 6])
@pytest.mark.parametrize("seed", range(4))
def test_peeling_keeps_the_distance(monkeypatch, seed, widest):
    monkeypatch.setattr(peeling, "_WIDEST_FACTOR", widest)
    generator, old = np.random.default_rng(seed), []
    for name in generator.choice(["cx", "swap", "crx(1)", "cu1(2)"], 10):
        a, b = generator.choice(4, 2, replace=False)
        old.append(f"{name} {a} {b}; ry(1) {a}")
    new = ";".join([*old[: 2 * seed], "rzz(0.2) 0 1", *old[2 * seed :], "swap 0 3; swap 0 1"])
    rest, error, _ = peel(4, new, ";".join(old), match={0: 3, 1: 0, 2: 2, 3: 1})
    assert gap(rest, 4) == pytest.approx(2 * np.sin(0.1)) and error < 1e-12
    assert widest < 6 or not rest.old


def test_no_factor_grows_beyond_the_limit():
    chain = "".join(f"cx {wire} {wire + 1};" for wire in range(6))
    rest, *_ = peel(7, "", chain)
    assert (widths(rest.new), widths(rest.old)) == ([6, 1], [2])


def test_the_target_keeps_what_it_does_to_zeros():
    rest, *_ = peel(3, "ry(1) 0; cx 1 2; cx 0 1", "ry(1) 0; cx 1 2; cx 0 1", zeros=[0])
    assert [step.qubits for step in rest.old] == [(0, 1)] and gap(rest, 3) < 1e-12


def test_runs_of_gates_are_multiplied_out_and_swaps_are_renamed():
    old = "reset 0; reset 1; reset 2; h 0; cx 0 1; t 1; cx 0 1; swap 1 2; h 1; cx 1 0; reset 2"
    rest, _, (_, ends) = peel(3, "", old)
    assert rest.old[-2].name == "reset"
    assert [step.qubits for step in rest.old[3:]] == [(0, 1), (1,), (1,), (2, 0)]
    assert ends == {0: 0, 1: 2, 2: 1}


def test_a_slack_lets_peeling_pass_small_differences_and_adds_them_up():
    old = "".join(f"crx(1) {wire} {wire + 1};" for wire in range(7))
    new = "".join(f"crx(1.0004) {wire} {wire + 1};" for wire in range(7))
    tight, error, _ = peel(8, new, old)
    assert tight.old and error < 1e-12
    loose, error, _ = peel(8, new, old, slack=1e-3)
    assert not loose.old and max(widths(loose.new)) <= 3 and 4e-4 < error < 1.5e-3


def test_the_errors_of_all_splits_add_up():
    tiny = "rzz(1e-11) 0 1;"
    late = "reset 0; reset 1;" + tiny
    assert peel(2, tiny + late, late)[1] == pytest.approx(3 * 5e-12, rel=0.01, abs=0)


@pytest.mark.parametrize(("side", "wire"), [(IN, 2), (OUT, 1)])
def test_the_wire_to_split_off_is_named_on_its_own_side(side, wire):
    clusters = product("cx 0 1; swap 1 2", 3)
    clusters.split(side, [wire])
    assert factors(clusters) == [([0, 1], [0, 2]), ([2], [1])]


def test_the_error_of_a_split_is_in_the_operator_norm():
    clusters = product("rzz(0.3) 0 1; rxx(0.4) 0 2; cry(0.3) 0 1; crx(0.5) 0 2; crz(0.4) 2 1", 3)
    before = whole(clusters, 3)
    clusters.split(OUT, [0], 0.5)
    assert np.linalg.norm(whole(clusters, 3) - before, 2) == pytest.approx(clusters.error)
    assert clusters.error > 0.01


@pytest.mark.parametrize(("slack", "is_tried"), [(0.007, False), (0.008, True)])
def test_a_split_that_is_far_off_is_refused_without_a_decomposition(monkeypatch, slack, is_tried):
    """The first guess is 0.06 off in the Frobenius norm, and 8 times the slack is allowed."""
    clusters, calls, svd = product("rzz(0.03) 0 1; cx 1 2", 3), [], np.linalg.svd
    monkeypatch.setattr(np.linalg, "svd", lambda matrix: calls.append(matrix) or svd(matrix))
    clusters.split(IN, [0], slack)
    assert len(factors(clusters)) == 1 and bool(calls) == is_tried


def test_an_exact_split_needs_no_slack_and_no_decomposition(monkeypatch):
    clusters = product("", 2)
    clusters.put([0, 1], [0, 1], np.eye(4, dtype=complex)[[0, 2, 1, 3]])
    monkeypatch.setattr("refsynth.check.simulation.peeling._NOISE", 0)
    monkeypatch.delattr(np.linalg, "svd")
    clusters.split(IN, [0], 0)
    assert factors(clusters) == [([0], [1]), ([1], [0])] and clusters.error == 0


def test_the_slack_may_be_used_in_full():
    first, second = (product("rzz(0.02) 0 1", 2) for _ in range(2))
    first.split(IN, [0], 0.1)
    second.split(IN, [0], first.error)
    assert second.error == first.error > 0


def test_after_a_near_miss_the_other_outputs_are_tried():
    clusters = product("swap 0 1", 2)
    clusters.split(IN, [0], 0.5)
    assert factors(clusters) == [([0], [1]), ([1], [0])]


def test_a_long_chain_that_both_have_leaves_nothing():
    chain = "".join(f"crx(1) {wire} {wire + 1};" for wire in range(9))
    rest, *_ = peel(10, chain, chain)
    assert not rest.old and set(widths(rest.new)) == {1}


@pytest.mark.parametrize(
    ("pairs", "splits"), [(["0 1"], 0), (["0 1", "1 2"], 1), (["0 1", "2 3", "1 2"], 2)]
)
def test_the_slack_is_spent_only_where_a_factor_would_grow(pairs, splits):
    new, old = ("".join(f"rxx({t}) {wires}; h {wires[-1]};" for wires in pairs) for t in (1.001, 1))
    rest, error, _ = peel(4, new, old, slack=1e-3)
    assert not rest.old and max(widths(rest.new)) == 2
    assert error == pytest.approx(splits * 5e-4, rel=1e-3, abs=1e-12)


def test_the_error_of_each_fusing_counts(monkeypatch):
    fused, errors = peeling._fused, [1, 2, 4]
    monkeypatch.setattr(peeling, "_fused", lambda *given: (*fused(*given)[:2], errors.pop()))
    assert peel(1, "h 0", "h 0")[1] == 7


@pytest.mark.parametrize(
    ("new", "old", "widest", "error"),
    [
        ("rxx(0.001) 0 2; rzz(0.001) 1 2", "", 2, 5e-4),
        ("rzz(0.001) 1 0; reset 0", "rxx(0.001) 1 0; h 1", 2, 0),
        ("rzz(0.001) 1 0; swap 2 0; reset 0", "cx 2 0", 3, 0),
    ],
)
def test_a_factor_is_split_to_join_another_but_not_for_a_gate_within_it(new, old, widest, error):
    rest, found, _ = peel(3, new, old, slack=1e-3)
    assert max(widths(rest.new)) == widest and found == pytest.approx(error, abs=1e-9)


def test_an_exact_peeling_splits_only_the_wires_of_the_last_gate(monkeypatch):
    """Each try costs work, and a gate on one wire cannot untangle it."""
    quotient, tried = Clusters(range(3), Work()), []
    monkeypatch.setattr(quotient, "split", lambda _, wires, *slack: tried.extend(wires))
    peeling._take_gates(quotient, ([], steps_of("cx 0 1; h 1; cx 1 2")), (), TIGHT)
    assert tried == [0, 1, 1, 2]


def test_the_widest_factors_come_first_in_the_rest():
    assert widths(peel(4, "", "rxx(1) 3 1")[0].new) == [2, 1, 1]
