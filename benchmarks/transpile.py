"""Depth against time: `transpile` with refsynth's stages, with Qiskit's own, and pytket."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
import rustworkx
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import efficient_su2
from qiskit.quantum_info import random_statevector
from qiskit.synthesis import adder_ripple_c04, adder_ripple_v95
from qiskit.transpiler import Target

from benchmarks.common import FIRST_SEED, Run, corpus, main, timed
from benchmarks.tables import PAGES, publish
from refsynth.interop.qiskit import audit, stage_effort

STAGES = dict.fromkeys(("layout_method", "routing_method", "optimization_method"), "refsynth")
MACHINE = "Kingston"
"""Tune on Fez, Torino and Sherbrooke only."""
SIMULATED_UP_TO, AUDIT_SECONDS = 14, 2
REFERENCE, CHAINS = "Qiskit 3", "Chains"


@cache
def target_of(name: str) -> Target:
    """The snapshot of one of IBM's machines."""
    from qiskit_ibm_runtime import fake_provider

    return getattr(fake_provider, f"Fake{name}")().target


def qaoa(n: int, rounds: int, seed: int) -> QuantumCircuit:
    """For the largest cut of a random graph in which each vertex has three neighbours."""
    random, circuit = np.random.default_rng(seed), QuantumCircuit(n)
    edges = rustworkx.random_regular_graph(n, 3, seed=seed).edge_list()
    circuit.h(range(n))
    for cost, mixer in random.uniform(0.2, 1.4, (rounds, 2)):
        for edge in edges:
            circuit.rzz(cost, *edge)
        circuit.rx(mixer, range(n))
    return circuit


def ansatz(n: int, repetitions: int, entanglement: str, seed: int) -> QuantumCircuit:
    """EfficientSU2 with random angles."""
    circuit = efficient_su2(n, reps=repetitions, entanglement=entanglement)
    return circuit.assign_parameters(
        np.random.default_rng(seed).uniform(0, 3, len(circuit.parameters))
    )


def on_random_product(circuit: QuantumCircuit) -> QuantumCircuit:
    """With an input that is not all zeros, on which an adder would do nothing."""
    whole = QuantumCircuit(circuit.num_qubits)
    for qubit, angle in enumerate(
        np.random.default_rng(FIRST_SEED).uniform(0, 3, whole.num_qubits)
    ):
        whole.ry(angle, qubit)
    return whole.compose(circuit)


def qasmbench(name: str) -> QuantumCircuit:
    """With its own measurements."""
    return QuantumCircuit.from_qasm_file(str(corpus() / "qasmbench" / f"{name}.qasm"))


def measured(circuit: QuantumCircuit) -> QuantumCircuit:
    """With all qubits measured, unless it has measurements."""
    return circuit if "measure" in circuit.count_ops() else circuit.measure_all(inplace=False)


def ising_chain(n: int, steps: int) -> QuantumCircuit:
    """First-order steps in a transverse field."""
    circuit = QuantumCircuit(n)
    for _ in range(steps):
        for qubit in (*range(0, n - 1, 2), *range(1, n - 1, 2)):
            circuit.rzz(0.25, qubit, qubit + 1)
        circuit.rx(0.35, range(n))
    return circuit


def circuits() -> Iterator[tuple[str, str, QuantumCircuit]]:
    """The family and the name of each. The chains need no SWAP, and have nothing to gain."""
    for adder, bits in ((adder_ripple_c04, 6), (adder_ripple_c04, 14), (adder_ripple_v95, 7)):
        yield "Adders", f"{adder.__name__}({bits})", on_random_product(adder(bits))
    for n, rounds in ((12, 3), (20, 2), (40, 1)):
        yield "QAOA", f"{n} qubits, {rounds} rounds", qaoa(n, rounds, FIRST_SEED + 1)
    for path in sorted((corpus() / "qasmbench").glob("*.qasm")):
        yield "QASMBench", path.stem, qasmbench(path.stem)
    yield CHAINS, "EfficientSU2", ansatz(50, 3, "reverse_linear", FIRST_SEED)
    yield CHAINS, "Ising", ising_chain(50, 5)


def counts(circuit: QuantumCircuit) -> tuple[int, int]:
    """The depth and the number of its two-qubit gates."""
    depth = circuit.depth(lambda gate: len(gate.qubits) == 2 and gate.name != "barrier")
    return depth, circuit.num_nonlocal_gates()


def run_by_qiskit(result: QuantumCircuit, given: QuantumCircuit) -> bool:
    """Whether the wires in use are few enough to run both on a random state. The phase counts."""
    starts = result.layout.initial_index_layout(filter_ancillas=True)
    ends = result.layout.routing_permutation()
    used = {result.find_bit(qubit).index for gate in result.data for qubit in gate.qubits}
    wires = sorted({*used, *starts, *(w for w, end in enumerate(ends) if w != end)})
    if (n := len(wires)) > SIMULATED_UP_TO:
        return False
    narrow = QuantumCircuit(n, global_phase=result.global_phase)
    for gate in result.data:
        narrow.append(gate.operation, [wires.index(result.find_bit(q).index) for q in gate.qubits])
    state = random_statevector(2**n, seed=FIRST_SEED)
    axes = [n - 1 - wires.index(ends[wire]) for wire in reversed(wires)]
    found = state.evolve(narrow).data.reshape([2] * n).transpose(axes).ravel()
    wanted = state.evolve(given, [wires.index(start) for start in starts]).data
    if abs(np.vdot(found, wanted) - 1) > 1e-7:
        raise SystemExit("Qiskit finds that a result differs from its input")
    return True


def confirmations(result: QuantumCircuit, given: QuantumCircuit) -> str:
    """A if our audit passes within 1e-4, and Q if Qiskit's run does. A fault ends the benchmark."""
    verdict = audit(result, given, target_of(MACHINE), tolerance=1e-4, timeout=AUDIT_SECONDS)
    if verdict.answer == "no":
        raise SystemExit(f"the audit finds a fault: {verdict}")
    return "A" * bool(verdict) + "Q" * run_by_qiskit(*map(_unitary_part, (result, given)))


def _unitary_part(circuit: QuantumCircuit) -> QuantumCircuit:
    part = circuit.copy()
    part.data = [each for each in part.data if each.name not in ("barrier", "measure")]
    return part


class Compiled(NamedTuple):
    """Two-qubit depth, two-qubit gates, processor time, and Qiskit's circuit if there is one."""

    depth: int
    gates: int
    seconds: float
    circuit: QuantumCircuit | None = None


def by_qiskit(level: int, stages: dict[str, str], given: QuantumCircuit) -> Compiled:
    """For the machine's Target, with its error rates."""
    options = {"seed_transpiler": 0, "qubits_initially_zero": False, **stages}
    work = partial(transpile, given, target=target_of(MACHINE), optimization_level=level, **options)
    result, seconds = timed(work)
    return Compiled(*counts(result), seconds, result)


def at_default_effort(given: QuantumCircuit) -> Compiled:
    """Level 3, with the effort "default" in place of the level's own work."""
    with stage_effort("default"):
        return by_qiskit(3, STAGES, given)


def by_pytket(given: QuantumCircuit) -> Compiled:
    """Its full peephole optimisation, placement and routing, and the passes that keep a routing."""
    from pytket import OpType, passes
    from pytket.architecture import Architecture
    from pytket.placement import GraphPlacement
    from pytket.qasm import circuit_from_qasm_str

    edges = {tuple(sorted(edge)) for edge in target_of(MACHINE).build_coupling_map()}
    device = Architecture(sorted(edges))
    plain = transpile(_unitary_part(given), basis_gates=["cx", "u3"], optimization_level=0)
    circuit = circuit_from_qasm_str(qasm2.dumps(plain), maxwidth=64)
    steps = [
        passes.FullPeepholeOptimise(),
        passes.PlacementPass(GraphPlacement(device, maximum_matches=100, timeout=500)),
        passes.RoutingPass(device),
        passes.DecomposeSwapsToCXs(device),
        passes.KAKDecomposition(allow_swaps=False),
        passes.CliffordSimp(allow_swaps=False),
        passes.SynthesiseTket(),
        passes.AutoRebase({OpType.CZ, OpType.Rz, OpType.SX, OpType.X}),
    ]
    _, seconds = timed(partial(passes.SequencePass(steps, strict=False).apply, circuit))
    if not circuit.valid_connectivity(device, False):
        raise SystemExit("pytket's circuit is off the device")
    return Compiled(circuit.depth_2q(), circuit.n_2qb_gates(), seconds)


COMPILERS: dict[str, Callable[[QuantumCircuit], Compiled]] = {
    **{f"refsynth {level}": partial(by_qiskit, level, STAGES) for level in (1, 2, 3)},
    **{f"Qiskit {level}": partial(by_qiskit, level, {}) for level in (1, 2, 3)},
    "pytket": by_pytket,
}


def spread(values: Sequence[float]) -> str:
    """The geometric mean and the range."""
    figures = geometric_mean(values), min(values), max(values)
    return "{} ({}-{})".format(*(f"{each:.{2 if each < 10 else 0}f}" for each in figures))


def plot(means: dict[str, Sequence[float]], path: Path) -> None:
    """A point for each compiler, from its ratios of depth, gates and time."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for maker in dict.fromkeys(name.split()[0] for name in means):
        own = {name: each for name, each in means.items() if name.startswith(maker)}
        depths, _, times = zip(*own.values(), strict=True)
        axes.plot(times, depths, "o-", label=maker)
        for name, point in zip(own, zip(times, depths, strict=True), strict=True):
            axes.annotate(name[len(maker) :], point, xytext=(2, 5), textcoords="offset points")
    axes.margins(y=0.1)
    axes.set(xscale="log", ylim=(0, None), title="Adders, QAOA and QASMBench, by level")
    axes.set(xlabel="time over Qiskit's level 3", ylabel="two-qubit depth over Qiskit's level 3")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def depth_against_time(run: Run) -> None:
    """Each circuit's row is printed first. A long run adds the effort "default"."""
    compilers = COMPILERS | ({"refsynth default": at_default_effort} if run.long else {})
    for compiler in compilers.values():  # Imports, and the reading of the Target, come first.
        compiler(qaoa(4, 1, FIRST_SEED))
    found: list[tuple[str, dict[str, Compiled]]] = []
    for family, name, circuit in circuits():
        given = measured(circuit)
        results = {label: compiler(given) for label, compiler in compilers.items()}
        found.append((family, results))
        cells = [
            f"{label}: {r.depth} / {r.gates}, {r.seconds:.2f} s" for label, r in results.items()
        ]
        marks = [confirmations(results[f"refsynth {k}"].circuit, given) or "-" for k in (1, 2, 3)]
        print(name, *cells, " ".join(marks), sep=" | ", flush=True)

    def ratios(label: str, families: Sequence[str]) -> list[list[float]]:
        pairs = [(each[label], each[REFERENCE]) for family, each in found if family in families]
        return [[ours[k] / theirs[k] for ours, theirs in pairs] for k in range(3)]

    def row(label: str, title: str, families: Sequence[str]) -> list[object]:
        columns = ratios(label, families)
        return [label, f"{title} ({len(columns[0])})", *map(spread, columns)]

    families = [*dict.fromkeys(family for family, _ in found)]
    routed, others = families[:-1], [label for label in compilers if label != REFERENCE]
    rows = [row(label, "Routed", routed) for label in others]
    rows += [row(label, each, [each]) for each in families for label in ("refsynth 3", "pytket")]
    seconds = spread([each[REFERENCE].seconds for _, each in found])
    rows.append([REFERENCE, f"All ({len(found)})", 1, 1, f"{seconds} s"])
    header = ["Level", "Circuits", "Depth", "Gates", "Time"]
    publish("transpile", header, rows, peers=["Qiskit", "pytket"], write=run.write)
    if run.write:
        means = {label: [*map(geometric_mean, ratios(label, routed))] for label in compilers}
        plot(means, PAGES.parent / "images" / "depth-time.png")


if __name__ == "__main__":
    main(__doc__, depth_against_time)
