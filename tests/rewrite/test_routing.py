"""The router keeps the operator and the device, whatever is fixed of its ends."""

import random
from itertools import product

import pytest

import refsynth as rs
from refsynth.device.routes import token_swaps
from refsynth.engine.race import Budget
from refsynth.model.goal import Goal
from refsynth.rewrite.passes.polish import polish
from refsynth.rewrite.routing.circuits import route
from refsynth.rewrite.routing.planner import Ends

STAR = rs.Topology.from_edges([(0, leaf) for leaf in range(1, 7)])
DEVICES = [rs.Topology.line(7), rs.Topology.grid(3, 3), rs.Topology.ring(8), STAR]


def random_circuit(n, size, seed, clifford=False):
    rng, gates = random.Random(seed), []
    for _ in range(size):
        pair = tuple(rng.sample(range(n), 2))
        if clifford:
            gates.append((rng.choice(["h", "s", "sdg", "sx", "sxdg", "x", "y"]), pair[:1]))
        names = ["cx", "cx", "cx", "swap", *["cz", "cz", "cy"] * clifford]
        gates.append((rng.choice(names), pair))
    return rs.Circuit(n, gates, rng.sample(range(n), n) if seed % 2 else None)


@pytest.mark.parametrize("device", DEVICES, ids=str)
@pytest.mark.parametrize("start, end", list(product(["fixed", "free"], ["fixed", "free", "start"])))
def test_the_routed_circuit_is_the_same_on_the_device(device, start, end):
    for seed, (clifford, metric) in enumerate(product([False, True], ["depth", "size"])):
        circuit = random_circuit(6, 3 + 5 * seed, seed, clifford)
        routed = route(circuit, device, Ends(start, end), Goal(metric), seed=seed, work=400_000)
        rs.audit_circuit(routed, circuit, device)
        assert routed.is_linear or clifford
        assert (routed.input_layout is None) == (start == "fixed")
        if end == "fixed":
            assert routed.output_wires()[:6] == tuple(range(6))
        if end == "start":
            assert routed.output_permutation is None


def test_a_long_run_of_commuting_gates_is_taken_in_any_order():
    leaves = [5, 9, 1, 7, 3, 8, 2, 6, 4]
    fan = rs.Circuit(10, [("cx", (0, leaf)) for leaf in leaves])
    routed = route(fan, rs.Topology.line(10), Ends("fixed", "free"), Goal("size"))
    rs.audit_circuit(routed, fan, "line")
    assert routed.size <= 2 * len(leaves)


@pytest.mark.parametrize(
    "device, most", [(rs.Topology.line(21), 60), (rs.Topology.heavy_hex(5), 85)], ids=str
)
def test_a_qubit_that_meets_pairs_in_turn_walks_past_them(device, most):
    pairs = zip(range(1, 11), range(11, 21), strict=True)
    gates = [("cx", pair) for a, b in pairs for pair in ((b, a), (a, 0), (0, b), (b, a))]
    circuit = rs.Circuit(21, gates)
    routed = route(circuit, device, Ends("free", "free"), Goal("size"), work=400_000)
    rs.audit_circuit(routed, circuit, device)
    assert routed.size <= most


def test_a_swap_with_a_zero_costs_two_gates():
    gate = rs.Circuit(3, [("cx", (0, 2))])
    routed = route(gate, rs.Topology.line(3), Ends("fixed", "free"), zero_wires=[1])
    assert routed.size == 3
    rows = routed.matrix().rows
    assert [rows[wire] & 0b101 for wire in routed.output_wires()] == [0b001, 0, 0b101]


def test_a_circuit_that_fits_gets_no_swap():
    device = rs.Topology.heavy_hex(3)
    names = random.Random(4).sample(range(19), 19)
    circuit = rs.Circuit(19, [("cx", (names[a], names[b])) for a, b in device.edges])
    assert route(circuit, device, Ends("free", "start"), effort="fast").size == len(device.edges)


def test_outputs_return_for_less_than_swapping_them_back_at_the_end():
    device, ours, plain = rs.Topology.grid(4, 4), 0, 0
    for seed in (2, 4, 6):
        circuit = random_circuit(16, 40, seed)
        out = route(circuit, device, Ends("fixed", "free"), work=300_000)
        back = token_swaps(device, {wire: k for k, wire in enumerate(out.output_wires())})
        plain += rs.Circuit(16, [*out.gates, *(("swap", pair) for pair in back)]).depth
        ours += route(circuit, device, work=300_000).depth
    assert ours < 0.9 * plain


@pytest.mark.parametrize("start", ["fixed", "free"])
def test_a_time_out_ends_the_search_with_its_first_routing(start):
    circuit = random_circuit(9, 40, 3)
    with Budget(1e-9) as budget:
        routed = route(circuit, DEVICES[1], Ends(start, "free"), work=10**12)
    assert budget.interrupted
    rs.audit_circuit(routed, circuit, DEVICES[1])


def test_the_seed_fixes_the_circuit():
    circuit = random_circuit(9, 20, 3)
    first, second = (route(circuit, DEVICES[1], Ends("free", "free"), work=10**6) for _ in "ab")
    assert first == second


@pytest.mark.parametrize("seed", range(12))
def test_polishing_keeps_a_clifford_and_its_device(seed):
    rng, device = random.Random(seed), DEVICES[seed % 4]
    gates = []
    for _ in range(60):
        pair = tuple(rng.sample(rng.choice(device.edges[:4]), 2))
        gates += [(rng.choice(["h", "s", "sx"]), pair[:1]), (rng.choice(["cx", "cz", "cy"]), pair)]
    circuit = rs.Circuit(device.num_qubits, gates)
    better = polish(circuit, device, goal=Goal("size"))
    rs.audit_circuit(better, circuit, device)
    assert better.size < 0.8 * circuit.size


@pytest.mark.parametrize("device", [*DEVICES, rs.Topology.heavy_hex(3)], ids=str)
def test_token_swaps_reach_every_goal(device):
    n = device.num_qubits
    for seed in range(30):
        rng = random.Random(seed)
        count = rng.choice([n, n, n // 2])
        goals = dict(zip(rng.sample(range(n), count), rng.sample(range(n), count), strict=True))
        held = list(range(n))
        for a, b in token_swaps(device, goals):
            assert device.allows(a, b)
            held[a], held[b] = held[b], held[a]
        assert all(held[goal] == wire for wire, goal in goals.items())
