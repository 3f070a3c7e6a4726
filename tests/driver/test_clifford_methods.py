"""The Clifford entries of the registry. `synthesize` itself checks every circuit it returns."""

from random import Random

import pytest
import rustworkx
import stim

import refsynth as rs
from refsynth.driver.methods import clifford as entries
from refsynth.driver.states import prepare_state
from refsynth.formats.circuit_file import format_circuit
from refsynth.gf2 import random_permutation
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.synth.clifford.local_frame import find_frame

STAR = rs.Topology.from_edges([(2, q) for q in (0, 1, 3, 4, 5)])
RING = rs.Topology.from_edges([(0, 3), (3, 1), (1, 5), (5, 2), (2, 4), (4, 0)])
HEAVY_HEX = rs.Topology.from_edges(rustworkx.generators.heavy_hex_graph(3).edge_list())
ANYWHERE = ["clifford-layers", "clifford-elimination", "clifford-line-search"]


def one_qubit_layer(n, seed):
    random = Random(seed)
    return rs.Circuit(n, [(random.choice("hsxz"), (q,)) for q in range(n) for _ in range(6)])


def disguised(clifford):
    before, after = (one_qubit_layer(clifford.num_qubits, seed) for seed in (1, 2))
    return rs.Clifford.from_circuit(before).then(clifford).then(rs.Clifford.from_circuit(after))


def shallow_circuit(device, depth, seed):
    random, circuit = Random(seed), rs.Circuit(n := device.num_qubits)
    for _ in range(depth):
        used, gates = set(), []
        for pair in random.sample(device.edges, len(device.edges)):
            if used.isdisjoint(pair):
                used.update(pair)
                gates.append(("cx", pair))
        circuit = circuit.then(one_qubit_layer(n, random.random())).then(rs.Circuit(n, gates))
    return circuit


@pytest.mark.parametrize("method", [*ANYWHERE, "maslov-yang", "clifford-greedy", "clifford-linear"])
def test_the_smallest_sizes(method):
    for target in {rs.Clifford.identity(0), *(random_clifford(1, seed) for seed in range(150))}:
        assert rs.synthesize(target, "line", method).size == 0


@pytest.mark.parametrize("method", ANYWHERE)
@pytest.mark.parametrize("device", ["full", "line", "ladder:2", "grid:2x3", "grid:3x3", STAR, RING])
def test_any_connected_device(method, device):
    for target in (random_clifford(6, 1), random_hadamard_free(6, 1).to_clifford()):
        for permute in (False, True):
            result = rs.synthesize(
                target, device, method, "fast", allow_permutation=permute, audit=True
            )
            assert 0 < result.depth <= 90


@pytest.mark.parametrize("cnot", ["gauss", "pmh", "maslov-zindorf", "kms", "steiner", "auto"])
@pytest.mark.parametrize("completion", ["depth", "size", "none"])
def test_layers_over_any_cnot_method(cnot, completion):
    options = {"cnot": cnot, "completion": completion}
    result = rs.synthesize(random_clifford(9, 2), None, "clifford-layers", "fast", options=options)
    assert result.depth <= 7 * 9


@pytest.mark.parametrize(
    ("method", "device", "options", "message"),
    [
        ("clifford-layers", "full", {"cnot": "maslov-yang"}, "cnot must be one of"),
        ("clifford-layers", "line", {"cnot": "gauss"}, "gauss needs all-to-all"),
        ("clifford-layers", "full", {"completion": 3}, "completion must be one of"),
        ("clifford-line-search", "line", {"beam": 0}, "beam must be"),
        ("clifford-line-search", "line", {"beam": 10**12}, "beam must be"),
        ("clifford-greedy", "line", {"beam": 10**12}, "beam must be"),
        ("clifford-linear", "full", {}, "needs a CNOT circuit between"),
        ("maslov-yang", STAR, {}, "needs a path"),
    ],
)
def test_refusals(method, device, options, message):
    with pytest.raises(rs.InputError, match=message):
        rs.synthesize(random_clifford(6, 1), device, method, options=options)


@pytest.mark.parametrize("device", ["line", "full", "grid:2x3", RING])
def test_maslov_yang_promises_by_the_kind_of_target(device):
    operator = random_hadamard_free(6, 3)
    diagonal = operator.phases.to_clifford()
    cases = [(random_clifford(6), False, 36), (operator.to_clifford(), False, 30)]
    for target, permute, depth in [*cases, (diagonal, False, 30), (diagonal, True, 14)]:
        result = rs.synthesize(target, device, "maslov-yang", allow_permutation=permute, audit=True)
        assert result.guaranteed_depth == depth


def test_czs_with_a_reversal_take_2n_plus_2():
    reversal = rs.BitMatrix.from_permutation(range(8, -1, -1))
    target = HadamardFree(random_hadamard_free(9).phases, reversal, 0b101).to_clifford()
    assert rs.synthesize(target, "line", "maslov-yang").guaranteed_depth == 20


@pytest.mark.parametrize("method", ["maslov-yang", "clifford-layers"])
def test_an_audit_runs_the_cz_basis_checker(method, monkeypatch):
    checked = []
    monkeypatch.setattr(entries, "check_cz_basis", checked.append)
    monkeypatch.setattr("refsynth.check.clifford_trace.check_cz_basis", checked.append)
    rs.synthesize(random_clifford(7), None, method)
    assert not checked
    rs.synthesize(random_clifford(7), None, method, audit=True)
    assert [circuit.size >= 21 for circuit in checked] == [True]


@pytest.mark.parametrize(
    ("device", "n", "method", "effort", "factor"),
    [
        ("full", 64, "auto", "fast", 2.0),
        ("full", 64, "clifford-layers", "default", 1.6),
        ("full", 8, "clifford-greedy", "fast", 1.4),
        ("line", 24, "clifford-line-search", "fast", 2.9),
        (HEAVY_HEX, 19, "clifford-line-search", "fast", 5),
    ],
)
def test_typical_depths(device, n, method, effort, factor):
    assert rs.synthesize(random_clifford(n, 5), device, method, effort).depth <= factor * n


@pytest.mark.parametrize("device", ["full", "line", STAR])
def test_one_qubit_gates_cost_nothing(device):
    assert rs.synthesize(disguised(rs.Clifford.identity(6)), device).size == 0


@pytest.mark.parametrize("device", ["full", "line"])
@pytest.mark.parametrize("matrix", [rs.random_invertible(12), random_permutation(12)])
def test_a_disguised_matrix_costs_what_the_matrix_costs(device, matrix):
    target = disguised(rs.Clifford.from_matrix(matrix))
    plain = rs.synthesize(matrix, device, effort="fast").depth
    assert rs.synthesize(target, device, effort="fast").depth <= plain + 2


def test_a_frame_is_found_exactly_when_there_is_one():
    for seed in range(10):
        assert find_frame(disguised(random_hadamard_free(9, seed).to_clifford())) is not None
        assert find_frame(random_clifford(9, seed)) is None


@pytest.mark.parametrize("device", [rs.Topology.full(20), rs.Topology.grid(4, 5), HEAVY_HEX])
def test_a_shallow_operator_stays_shallow_without_its_circuit(device):
    circuit = shallow_circuit(device, 3, 0)
    assert rs.synthesize(circuit, device, effort="fast").depth <= 3
    assert rs.synthesize(rs.Clifford.from_circuit(circuit), device).depth <= 3


def test_a_stalled_greedy_search_is_ended_by_elimination():
    device = rs.Topology.grid(6, 6)
    target = rs.Clifford.from_circuit(shallow_circuit(device, 5, 0))
    plain = rs.synthesize(target, device, "clifford-elimination").depth
    for options in ({"beam": 2}, {"beam": 2, "max_layers": 4}):
        assert rs.synthesize(target, device, "clifford-greedy", options=options).depth < plain


def test_czs_on_the_edges_of_the_device_stay_there():
    device = rs.Topology.grid(4, 4)
    target = disguised(rs.Clifford.from_circuit(rs.Circuit(16, [("cz", e) for e in device.edges])))
    assert rs.synthesize(target, device, effort="fast").depth <= 5


def test_the_seed_decides_the_circuit():
    for method in ("clifford-line-search", "clifford-greedy", "clifford-layers"):
        runs = [rs.synthesize(random_clifford(7), None, method, "fast", seed=-3) for _ in range(2)]
        assert runs[0].circuit == runs[1].circuit


@pytest.mark.parametrize("effort", ["fast", "default"])
@pytest.mark.parametrize("device", ["line", "full", "grid:2x3", "grid:3x3", STAR])
def test_states_agree_with_stim(device, effort):
    for seed in range(4 if effort == "fast" else 1):
        strings = [random_clifford(6, seed).image_text(row) for row in range(6, 12)]
        circuit = prepare_state(strings, device, effort)
        simulator = stim.TableauSimulator()
        simulator.do(stim.Circuit(format_circuit(circuit, ".stim")))
        assert {simulator.peek_observable_expectation(stim.PauliString(s)) for s in strings} == {1}
        assert device is STAR or circuit.depth <= 10


def test_states_of_every_small_size_and_a_large_one():
    for n in range(5):
        assert prepare_state(random_clifford(n), "line", "fast").depth <= max(2 * n - 2, 0)
    assert prepare_state(random_clifford(30), "line").depth <= 36
    with pytest.raises(rs.InputError, match="a state is"):
        prepare_state("XX")
