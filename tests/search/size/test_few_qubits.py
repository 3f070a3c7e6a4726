"""The beam for 4 to 8 qubits: its states, its estimates, and its circuits against enumeration."""

import random
from itertools import product

import numpy as np
import pytest

import refsynth as rs
from refsynth.gf2.rows import rank_of, set_bits
from refsynth.model.goal import Goal
from refsynth.search.size.estimates import GATE, QUBITS, estimate_for, steps_to_wires
from refsynth.search.size.few_qubits import FewQubitBeam, few_qubit_circuits
from refsynth.search.size.packed import Gates, Lines, inverses, looked_up, packed
from refsynth.synth.clifford.pauli_gates import pauli_gate_ops

KINDS = [rs.random_invertible, rs.random_clifford]
DEVICES = [rs.Topology.full(5), rs.Topology.line(5), rs.Topology.grid(2, 4)]


def operator(n, gates):
    return rs.Clifford.from_circuit(rs.Circuit(n, gates))


def one_qubit_gates(n, seed):
    draw = random.Random(seed)
    return operator(n, [(draw.choice("hs"), (wire,)) for wire in [*range(n)] * 6])


def fewest(target, device=None, **options):
    return rs.synthesize(target, device, metric="size", **options)


@pytest.mark.parametrize("n", [4, 8])
def test_packed_gates_and_inverses_are_those_of_the_tableau(n):
    target, gates = rs.random_clifford(n, 1), Gates(n, [(0, n - 1), (2, 1)], only_cnots=False)
    assert (inverses(packed(target)) == packed(target.inverse())).all()
    for number, gate in enumerate(gates.listed):
        after = gates.applied(packed(target), np.array([number]))
        assert (after == packed(operator(n, pauli_gate_ops([gate])).then(target))).all()


def test_a_merged_gate_is_the_gate_and_a_swap():
    target, gates = rs.random_clifford(4, 2), Gates(4, [(0, 1)], only_cnots=False)
    states, every = np.repeat(packed(target), 9, 2), np.arange(9)
    merged = gates.applied(gates.applied(states, gates.swapping), every)
    plain, merged = (
        np.sort(Lines(each, 4).supports[..., :9], 0)
        for each in (gates.applied(states, every), merged)
    )
    assert (merged == plain[:, [1, 0, 2, 3]]).all()


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize(("only_cnots", "in_place"), [(True, True), (False, True), (False, False)])
def test_the_changes_of_the_prices_are_exact(device, only_cnots, in_place):
    n, estimate = device.num_qubits, estimate_for(device, only_cnots, in_place)
    prices, gates, target = estimate.prices, estimate.prices.gates, rs.random_clifford(n, 3)
    crossing = prices.own if device.is_complete else estimate.crossing

    def price(states):
        forwards, backwards = np.split(Lines(states, n).supports, 2, -1)
        return (looked_up(prices.own, forwards) + looked_up(crossing, backwards)).sum((0, 1))

    of_gates, of_swaps = prices.changes(Lines(state := packed(target), n), 1)
    children = gates.applied(np.repeat(state, len(gates), 2), np.arange(len(gates)))
    assert (of_gates.ravel() == price(children) - price(state)).all()
    swapped = [packed(operator(n, [("swap", edge)]).then(target)) for edge in device.edges]
    assert (of_swaps.ravel() == price(np.concatenate(swapped, 2)) - price(state)).all()


@pytest.mark.parametrize("device", DEVICES)
def test_one_qubit_gates_change_no_estimate(device):
    n, estimate = device.num_qubits, estimate_for(device, False, True)
    target = rs.random_clifford(n, 4)
    dressed = one_qubit_gates(n, 1).then(target).then(one_qubit_gates(n, 2))
    states = np.concatenate([packed(t) for t in (target, dressed, rs.Clifford.identity(n))], 2)
    plain, same, nothing = estimate(Lines(states, n))
    assert plain == same > nothing + 4 * GATE


def test_every_network_is_exact_in_floats():
    for n, only_cnots, in_place in product(QUBITS, (False, True), (False, True)):
        network = estimate_for(rs.Topology.full(n), only_cnots, in_place)
        wires, counts, bias, second, _, last, _ = (np.abs(w.astype(int)) for w in network.weights)
        assert len(wires) == network.features.wire_kinds
        first = (2 * n * wires.max(0) + 9 * n * (n - 1) * counts.sum(0) + bias).max()
        assert first < 2**24
        assert (first * second.sum(0).max() + 2**23) * last.sum() < 2**53


@pytest.mark.parametrize("n", QUBITS)
def test_with_every_network_a_narrow_beam_reaches_the_goal(n):
    chain, device = rs.Circuit.from_cnots(n, [(0, 1), (1, 2), (n - 1, 1)]), rs.Topology.full(n)
    for target, permute in product((chain.matrix(), operator(n, chain.gates)), (False, True)):
        beam = FewQubitBeam(target, device, permute, np.random.RandomState(0))
        assert [circuit.size for circuit in beam.circuits(8, 10)] == [3]


def test_steps_and_cut_ranks_on_a_device():
    steps = steps_to_wires(Gates(5, rs.Topology.line(5).edges, only_cnots=False))
    assert steps[0, [0b00001, 0b00111, 0b10000, 0b10001]].tolist() == [0, 2, 8, 7]
    estimate = estimate_for(rs.Topology.grid(2, 4), False, True)
    target = operator(8, [("cx", (0, 7)), ("h", (0,)), ("cx", (0, 3)), ("swap", (1, 6))])
    ranks = estimate.cut_ranks(Lines(packed(target), 8))[:, 0].tolist()
    assert len(set(ranks)) > 2
    for (_, side), rank in zip(estimate.cuts, ranks, strict=True):
        rows = (target.rows[half + wire] for wire in set_bits(side) for half in (0, 8))
        assert rank == rank_of(row & 0x101 * (255 - side) for row in rows)


@pytest.mark.parametrize("sample", KINDS)
@pytest.mark.parametrize("device", DEVICES[:2])
@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("layers", [None, 14])
def test_a_beam_gives_a_right_circuit_within_its_limits(sample, device, permute, layers):
    target = sample(5, 5)
    beam = FewQubitBeam(target, device, permute, np.random.RandomState(0), layers)
    [circuit] = beam.circuits(40, 22)
    assert rs.audit(circuit, target, topology=device, allow_permutation=permute)
    assert circuit.is_linear or sample is rs.random_clifford
    assert circuit.size <= 22
    assert circuit.depth <= (layers or 22)


def test_a_beam_gives_nothing_below_the_optimum():
    swap = operator(4, [("swap", (0, 2))])
    for most, sizes in ((2, []), (3, [3])):
        beam = FewQubitBeam(swap, rs.Topology.full(4), False, np.random.RandomState(0))
        assert [circuit.size for circuit in beam.circuits(50, most)] == sizes


@pytest.mark.parametrize("device", [rs.Topology.full(4), rs.Topology.line(4)])
def test_matrices_on_four_wires_at_every_distance(device):
    levels, seen = [[(1, 2, 4, 8)]], {(1, 2, 4, 8)}
    arcs = [arc for a, b in device.edges for arc in ((a, b), (b, a))]
    while levels[-1]:
        near = {(*m[:t], m[t] ^ m[c], *m[t + 1 :]) for m in levels[-1] for c, t in arcs}
        levels.append(sorted(near - seen))
        seen |= near
    for size, level in enumerate(levels[:-1]):
        matrix = rs.BitMatrix(random.Random(size).choice(level))
        beam = FewQubitBeam(matrix, device, False, np.random.RandomState(0))
        assert [circuit.size for circuit in beam.circuits(200, 20)] == [size]


def test_swaps_merge_into_the_gates_beside_them():
    pairs = [(0, 1), (2, 3), (1, 2), (4, 5), (3, 4)]
    gates = [g for a, b in pairs for g in (("cx", (a, b)), ("swap", (a, b)), ("h", (a,)))]
    assert fewest(operator(6, gates), method="size-search").size <= 10


def test_random_cliffords_on_six_qubits():
    """Nearly all take at most 12 gates."""
    assert max(fewest(rs.random_clifford(6, seed)).size for seed in range(5)) <= 12


def test_a_circulant_matrix_that_misleads_the_estimate():
    """The beam for permuted outputs rescues it, and the descents use its symmetries."""
    matrix = rs.BitMatrix([(55 << i | 55 >> 8 - i) & 255 for i in range(8)])
    start, device = rs.synthesize(matrix, method="pmh").circuit, rs.Topology.full(8)
    *_, circuit = few_qubit_circuits(matrix, device, start, Goal("size"), False, 3000)
    assert circuit.size <= 23
    assert fewest(matrix, method="size-search").size <= 18


def test_a_limit_on_depth_is_met_with_few_gates():
    target = rs.random_clifford(6, 1)
    shallow = rs.synthesize(target)
    result = fewest(target, method="size-search", max_depth=shallow.depth + 1)
    assert result.depth <= shallow.depth + 1
    assert result.size <= shallow.size


@pytest.mark.parametrize("metric", ["size", "depth"])
def test_each_circuit_beats_the_one_before_and_the_seed_fixes_them(metric):
    target, device, goal = rs.random_clifford(6, 2), rs.Topology.full(6), Goal(metric)
    start = rs.synthesize(target, method="clifford-elimination").circuit
    first, again = (
        list(few_qubit_circuits(target, device, start, goal, False, 3000)) for _ in "ab"
    )
    ranks = [goal.of(circuit) for circuit in (start, *first)]
    assert first == again != []
    assert ranks == sorted(set(ranks), reverse=True)


def test_a_time_out_ends_the_beam():
    target = rs.random_clifford(8, 1)
    result = fewest(target, method="size-search", effort="best", timeout=0.05)
    assert result.interrupted


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_cliffords_on_four_qubits_against_the_solver(seed):
    target = rs.random_clifford(4, seed)
    proven = fewest(target, method="exact")
    assert proven.optimal
    assert fewest(target, method="size-search").size == proven.size
