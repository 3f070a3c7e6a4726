"""The least two-qubit depth, or the fewest gates, that each peer reaches for an operator.

A peer may place the qubits and leave them permuted, and gets the best of several settings. None but
Qiskit is imported until it is asked for.
"""

from collections.abc import Callable, Sequence
from itertools import product
from types import SimpleNamespace
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm2, synthesis, transpile

import refsynth as rs
from refsynth.device.path import hamiltonian_path, long_path
from refsynth.interop.qiskit import circuit_from_qiskit, clifford_to_qiskit, topology_to_qiskit
from refsynth.model.problem import Metric
from refsynth.model.target import as_clifford

Target = rs.BitMatrix | rs.Clifford

TRANSPILER_SEEDS = 5
"""Where Qiskit has to route, it gets the best of so many."""
ROUTED_UP_TO = 64
"""Qubits. Above, Qiskit takes minutes to route its all-to-all circuit, far behind its line's."""
DEPTH_WEIGHTS, SIZE_WEIGHTS = (1, 3, 10), (0, 0.3)
"""For pytket's `GreedyPauliSimp`, whose default is 0.3. More candidates a step gain nothing."""
QUEUE = 100
"""For CliffordOpt's A* search. Time grows in proportion, and its scripts default to 1,000."""


class Cost(NamedTuple):
    """Of the two-qubit gates. The fields have the names of the metrics."""

    depth: int
    size: int

    def __str__(self) -> str:
        return f"{self.depth} / {self.size}"


def least(costs: Sequence[Cost], metric: Metric) -> int:
    """The best of several tries."""
    return min(getattr(cost, metric) for cost in costs)


def cost_of(circuit: QuantumCircuit) -> Cost:
    """Of a circuit whose gates have one or two qubits."""
    return Cost(circuit.depth(lambda gate: len(gate.qubits) == 2), circuit.num_nonlocal_gates())


def two_qubit_depth(circuit: QuantumCircuit) -> int:
    """Of a Clifford circuit, with nested circuits written out and a SWAP as three."""
    return circuit_from_qiskit(circuit).depth


def level_3(
    circuit: QuantumCircuit,
    device: rs.Topology,
    layout: Sequence[int] | None = None,
    tries: int = TRANSPILER_SEEDS,
) -> list[Cost]:
    """What `transpile` makes of the circuit with each seed. Without a layout it chooses one."""
    options = {
        "coupling_map": None if device.is_complete else topology_to_qiskit(device),
        "basis_gates": ["cx", "u"],
        "initial_layout": None if layout is None else list(layout),
        "optimization_level": 3,
    }
    return [cost_of(transpile(circuit, seed_transpiler=seed, **options)) for seed in range(tries)]


def qiskit_on_line(target: Target) -> QuantumCircuit:
    """Qiskit's construction for a line."""
    if isinstance(target, rs.Clifford):
        return synthesis.synth_clifford_depth_lnn(clifford_to_qiskit(target))
    return synthesis.synth_cnot_depth_line_kms(target.to_numpy().astype(bool))


def qiskit_all_to_all(target: Target, metric: Metric = "depth") -> QuantumCircuit:
    """Its greedy method for a Clifford, or PMH with the best section size."""
    if isinstance(target, rs.Clifford):
        return synthesis.synth_clifford_greedy(clifford_to_qiskit(target))
    array, sizes = target.to_numpy().astype(bool), range(1, min(target.num_qubits, 16) + 1)
    circuits = (synthesis.synth_cnot_count_full_pmh(array, size) for size in sizes)
    return min(circuits, key=getattr(QuantumCircuit, metric))


def near_path(device: rs.Topology) -> list[int]:
    """All qubits: a long path, with each other qubit put after a neighbour.

    On heavy-hex, Qiskit's line construction is far shallower on this layout than on its own.
    """
    order = list(hamiltonian_path(device) or long_path(device))
    while len(order) < device.num_qubits:
        for a, b in (arc for edge in sorted(device.edges) for arc in (edge, edge[::-1])):
            if a in order and b not in order:
                order.insert(order.index(a) + 1, b)
    return order


def qiskit(target: Target, device: rs.Topology, metric: Metric = "depth") -> int:
    """The better of both constructions, each transpiled at level 3 unless it is already behind."""
    order = near_path(device)
    tries = 1 if all(map(device.allows, order, order[1:])) else TRANSPILER_SEEDS
    costs = level_3(qiskit_on_line(target.restricted(order)), device, order, tries)
    if device.is_complete or device.num_qubits <= ROUTED_UP_TO:
        free = qiskit_all_to_all(target, metric)
        if getattr(circuit_from_qiskit(free), metric) < least(costs, metric):
            costs += level_3(free, device, tries=1)
    return least(costs, metric)


def pyzx(target: Target, device: rs.Topology, metric: Metric = "depth") -> int:
    """For a matrix: PMH all-to-all, and Steiner-Gauss on a line or a square grid."""
    from pyzx.linalg import Mat2
    from pyzx.routing import CNOT_tracker, ElimMode, create_architecture, gauss

    n = target.num_qubits
    if device.is_complete:
        gates = Mat2(target.to_lists()).to_cnots(optimize=n <= 64)
    else:
        # PyZX numbers its own devices along a path.
        matrix = Mat2(target.restricted(hamiltonian_path(device)).to_lists())
        graph = create_architecture({"line": "line", "grid": "square"}[device.kind], n_qubits=n)
        tracker = CNOT_tracker(n)
        gauss(ElimMode.STEINER_MODE, matrix, graph, full_reduce=True, y=tracker)
        gates = tracker.gates
    return getattr(rs.Circuit.from_cnots(n, [(g.control, g.target) for g in gates]), metric)


def pytket(target: Target, _all_to_all: rs.Topology, metric: Metric = "depth") -> int:
    """`GreedyPauliSimp`, which synthesises the tableau afresh, at the best of its weights."""
    from pytket.passes import GreedyPauliSimp
    from pytket.qasm import circuit_from_qasm_str

    given, gates = qiskit_all_to_all(as_clifford(target)), ["cx", "h", "s", "sdg", "x", "y", "z"]
    text, costs = qasm2.dumps(transpile(given, basis_gates=gates, optimization_level=0)), []
    for weight in DEPTH_WEIGHTS if metric == "depth" else SIZE_WEIGHTS:
        circuit = circuit_from_qasm_str(text)
        GreedyPauliSimp(depth_weight=weight, thread_timeout=3600).apply(circuit)
        costs.append(Cost(circuit.depth_2q(), circuit.n_2qb_gates()))
    return least(costs, metric)


def cliffordopt(target: Target, _all_to_all: rs.Topology, metric: Metric = "depth") -> int:
    """Its greedy method on the target and the inverse, and A* for the gates of a matrix.

    A matrix gets both the scalar and the vector cost. On Cliffords of 16 qubits the scalar cost
    stalls, and A* is slow and behind the greedy method with any queue that is short enough to run.
    """
    from cliffordopt import synth_GL, synth_Sp

    linear, costs = isinstance(target, rs.BitMatrix), []
    tries = [*product([target, target.inverse()], ["greedy"], (0, 1) if linear else (1,))]
    tries += [(target, "astar", 1)] * (linear and metric == "size")
    for subject, method, vector in tries:
        options = SimpleNamespace(
            mode="GL" if linear else "Sp",
            method=method,
            minDepth=metric == "depth",
            entanglingGate="CX",
            wMax=10 * target.num_qubits,
            qMax=QUEUE,
            hv=vector,
            hl=1,
            ht=1,
            hi=1,
            hr=3,
        )
        array = subject.to_numpy().astype(int)
        answer = synth_GL(array, options) if linear else synth_Sp(array[:, :-1], options)
        _, size, depth, _, correct, *_ = answer
        costs += [Cost(int(depth), int(size))] * bool(correct)
    if not costs:
        raise SystemExit(f"CliffordOpt gave up on a target of {target.num_qubits} qubits")
    return least(costs, metric)


PEERS: dict[str, Callable[..., int]] = {
    "Qiskit": qiskit,
    "PyZX": pyzx,
    "pytket": pytket,
    "CliffordOpt": cliffordopt,
}
