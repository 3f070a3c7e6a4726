"""All-pairs networks and two-qubit blocks, judged by Qiskit's matrices."""

import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator, Statevector, random_statevector
from qiskit.transpiler import CouplingMap

import refsynth as rs
from benchmarks.dense_circuits import brickwork, fourier, qaoa
from refsynth import Operation, Program, Topology
from refsynth.check import check_equivalent, check_program_connectivity
from refsynth.check.blocks import check_replacements
from refsynth.driver.networks import network_drafts, network_routes
from refsynth.driver.optimize import program_task
from refsynth.model.program.gates import signature
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.rewrite.all_pairs import swap_network, sweeps, twine
from refsynth.rewrite.rotations.pair_networks import StagedCircuit
from refsynth.rewrite.rotations.two_qubit_blocks import with_fewest_cnots


def in_qiskit(program):
    return qasm2.loads(rs.format_circuit(program))


def assert_same(new, old):
    state = random_statevector(2**old.num_qubits, seed=0)
    ours, theirs = QuantumCircuit(new.num_qubits), QuantumCircuit(new.num_qubits)
    ours.compose(in_qiskit(new), inplace=True)
    theirs.compose(in_qiskit(old), new.output_wires()[: old.num_qubits], inplace=True)
    zeros, qubits = Statevector.from_int(0, 2**new.num_qubits), range(old.num_qubits)
    column = np.outer(state.data, np.eye(len(state))[0])
    found = zeros.evolve(column, list(new.input_layout or qubits)).evolve(ours)
    wanted = zeros.evolve(column, list(new.output_wires()[: old.num_qubits])).evolve(theirs)
    assert abs(found.inner(wanted)) == pytest.approx(1, abs=1e-9)


def by_network(program, topology, metric="two-qubit-depth", **freedoms):
    task = replace(program_task(program, topology, metric, "fast", 0), **freedoms)
    routed = next(network_routes(task))
    check_program_connectivity(routed, task.topology)
    check_equivalent(routed, program, simulate=False)
    return routed


def costs(program):
    return two_qubit_depth(program), two_qubit_size(program)


def sums_in(gates, starts):
    rows, seen = {wire: 1 << k for k, wire in enumerate(starts)}, set()
    for control, target in gates:
        rows[target] ^= rows[control]
        seen.add(rows[target])
    assert sorted(rows.values()) == [1 << k for k in range(len(starts))]
    return seen


@pytest.mark.parametrize("seed", range(20))
def test_each_network_shows_its_pairs_and_ends_in_a_permutation(seed):
    rng, names = random.Random(seed), iter(range(100, 200))
    path = range(rng.randint(2, 6))
    gates, starts = twine([[next(names) for _ in range(rng.randrange(3))] for _ in path], path)
    every = list(combinations(range(n := len(starts)), 2))
    assert sums_in(gates, starts) >= {1 << k | 1 << j for k, j in every}
    pairs = rng.sample(every, rng.randint(1, len(every)))
    for network in (sweeps(pairs, n), swap_network(pairs, n, True), swap_network(pairs, n, False)):
        assert sums_in(network, range(n)) >= {1 << k | 1 << j for k, j in pairs}


@pytest.mark.parametrize("n", [5, 13, 24])
@pytest.mark.parametrize("inverse", [False, True])
def test_a_fourier_transform_on_a_line(n, inverse):
    depth, size = costs(by_network(fourier(n, inverse=inverse), "line"))
    assert depth <= 4 * n - 4
    assert size <= n * n - 1


def test_a_dense_qaoa_round_on_a_line():
    n, free = 12, {"allow_permutation": True}
    assert costs(by_network(qaoa(n, 1), "line", **free))[0] <= 3 * n - 2
    assert costs(by_network(qaoa(n, 1), "line", "size", **free))[1] <= n * n - 1
    assert costs(by_network(qaoa(n, 1, rounds=2), "line"))[0] <= 6 * n


def test_an_approximate_transform_drops_the_gates_that_it_does_not_need():
    routed = by_network(fourier(20, reach=3, swaps=False), "line", "size")
    assert costs(routed)[1] <= 2 * 4 * 20
    task = program_task(fourier(20, reach=3, swaps=False), "line", "two-qubit-depth", "fast", 0)
    assert min(map(two_qubit_size, network_routes(task))) <= 2 * 4 * 20


@pytest.mark.parametrize(
    ("topology", "most"), [("ladder:2", 130), ("grid:4x4", 125), ("heavy-hex:3", 143)]
)
def test_a_placed_transform_uses_the_spurs_of_a_device(topology, most):
    routed = by_network(fourier(12), topology, "size", place=True, allow_permutation=True)
    assert costs(routed)[1] <= most


@pytest.mark.parametrize("seed", range(12))
def test_stages_among_other_gates_in_any_basis_and_order(seed):
    rng, n = random.Random(seed), 6

    def others():
        names = rng.choices(["h", "s", "t", "sx", "cx", "cz", "swap", "ccx"], k=6)
        widths = [{"cx": 2, "cz": 2, "swap": 2, "ccx": 3}.get(name, 1) for name in names]
        return [
            Operation(a, tuple(rng.sample(range(n), k))) for a, k in zip(names, widths, strict=True)
        ]

    def shuffled(program):
        wires = rng.sample(range(n), n)
        return [op.on(tuple(wires[q] for q in op.qubits)) for op in program]

    stages = shuffled(fourier(n, inverse=seed % 2)), shuffled(qaoa(n - 1, seed))
    program = Program(n, (*others(), *stages[0], *others(), *stages[1], *others()))
    topology, metric = ("line", "grid:2x4", "ring")[seed % 3], ("size", "depth")[seed // 6]
    freedoms = {"place": seed % 4 > 1, "allow_permutation": seed % 5 > 2}
    assert_same(by_network(program, topology, metric, **freedoms), program)


def test_optimize_routes_by_the_network_around_measurements_and_one_way_edges():
    n, given = 7, fourier(7)
    measured = [Operation("measure", (k,), (), (k,)) for k in range(n)]
    program = Program(n, (Operation("reset", (0,)), *given, *measured))
    device = Topology.from_edges([(k, k + 1) for k in range(n - 1)], n, directed=True)
    result = rs.optimize(program, device, "fast", route=True, metric="two-qubit-depth")
    assert result.two_qubit_depth <= 4 * n - 4


def test_the_pattern_is_found_in_a_circuit_that_qiskit_has_routed():
    n, basis = 8, ["cz", "rz", "sx", "x"]
    circuit = transpile(
        in_qiskit(fourier(n)),
        None,
        basis,
        CouplingMap.from_line(n),
        seed_transpiler=1,
        optimization_level=1,
    )
    program = Program(
        n,
        tuple(
            Operation(
                g.name,
                tuple(circuit.find_bit(q).index for q in g.qubits),
                tuple(repr(float(a)) for a in g.params),
            )
            for g in circuit
        ),
    )
    task = replace(program_task(program, "line", "size", "fast", 0), allow_permutation=True)
    draft = next(network_drafts(task))
    assert two_qubit_size(draft.operations) < 0.9 * two_qubit_size(program)


def test_the_qiskit_stages_find_it():
    n, circuit = 7, QuantumCircuit(7)
    circuit.append(QFTGate(n), range(n))
    stages = {f"{stage}_method": "refsynth" for stage in ("layout", "routing", "optimization")}
    line = CouplingMap.from_line(n)
    result = transpile(circuit, None, ["cx", "rz", "sx"], line, optimization_level=1, **stages)
    assert result.depth(lambda gate: len(gate.qubits) == 2) <= 4 * n - 4
    assert Operator.from_circuit(result) == Operator(circuit)


def test_sparse_circuits_have_no_dense_stage():
    for program in (brickwork(8, 4, 2, 0), qaoa(40, 0, density=0.07), fourier(9, reach=1)):
        assert not StagedCircuit(program.operations, program.num_qubits).dense


QUARTER = math.pi / 2


@pytest.mark.parametrize(
    ("angles", "least"),
    [
        ((0, 0, 0), 0),
        ((math.pi, 0, -math.pi), 0),
        ((0, -QUARTER, math.pi), 1),
        ((0.3, 0, 0), 2),
        ((QUARTER, QUARTER, 0), 2),
        ((1e-7, 0, 2.9), 2),
        ((0.4, 0.4, 0.4), 3),
        ((QUARTER, QUARTER, QUARTER), 3),
        ((QUARTER, 0.2, -1e-6), 3),
        ((0.3, -1.1, 2.0), 3),
    ],
)
@pytest.mark.parametrize("names", [{"u3"}, {"sx"}, set()])
def test_a_block_gets_its_least_number_of_cnots(angles, least, names):
    xx, yy, zz = (
        Operation(g, (0, 1), (repr(a),)) for g, a in zip(("rxx", "rxx", "rzz"), angles, strict=True)
    )
    s, sdg = ([Operation(name, (q,)) for q in (0, 1)] for name in ("s", "sdg"))
    local = [op for op in brickwork(2, 1, 2, len(names) + least) if op.name == "u3"]
    block = (*local[:2], xx, *sdg, yy, *s, zz, *local[2:])
    gates = with_fewest_cnots(block, 4, names)
    assert two_qubit_size(gates) == least
    assert check_replacements([(gates, block)], block) < 1e-11
    assert_same(Program(2, tuple(gates)), Program(2, block))
    assert with_fewest_cnots(block, least, names) is None


@pytest.mark.parametrize("metric", ["size", "depth"])
def test_optimize_shortens_generic_blocks(metric):
    program = brickwork(5, 4, 5, seed=3)
    result = rs.optimize(program, "line", "fast", metric=metric)
    assert (result.size_before, result.size, result.method) == (40, 24, "rewrite")
    assert_same(result.circuit, program)


@pytest.mark.parametrize(
    "names", [["u3", "u2", "cu3", "cy", "ch"], ["rz", "sx", "y", "crz", "rxx"]]
)
def test_the_depth_of_all_gates_keeps_the_global_phase_of_a_block(names):
    rng, gates = random.Random(0), []
    for name in names * 6:
        angles, axes = signature(name)
        qubits = tuple(rng.sample(range(2), len(axes)))
        gates.append(
            Operation(name, qubits, tuple(repr(rng.uniform(-9, 9)) for _ in range(angles)))
        )
    result = rs.optimize(program := Program(2, tuple(gates)), effort="fast")
    ours, theirs = (
        QuantumCircuit.from_qasm_str(rs.format_circuit(p)) for p in (result.circuit, program)
    )
    assert result.size == 3
    assert Operator(ours) == Operator(theirs)


def test_the_check_of_blocks_refuses_a_wrong_one_and_a_wrong_order():
    block, other = brickwork(2, 1, 4, 0).operations, [Operation("h", (1,))]
    gates = with_fewest_cnots(block, 4, ())
    check_replacements([(gates, block), (other, other)], [*block, *other])
    for wrong in ([(other, other), (gates, block)], [(gates[1:], block), (other, other)]):
        with pytest.raises(rs.CheckError):
            check_replacements(wrong, [*block, *other])
