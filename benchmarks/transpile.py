"""`transpile` with refsynth's layout, routing and optimisation stages, beside Qiskit's level 3."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from statistics import geometric_mean

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import random_statevector
from qiskit.transpiler import CouplingMap

from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.tables import publish
from refsynth.check.program_audit import check_program_connectivity
from refsynth.errors import UndecidedError
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.hints import check_equivalent
from refsynth.interop.qiskit import topology_from_qiskit

BASIS = ["cx", "rz", "sx", "x", "h"]
STAGES = dict.fromkeys(("layout_method", "routing_method", "optimization_method"), "refsynth")
DEVICES = {"Heavy-hex": CouplingMap.from_heavy_hex(5), "Grid": CouplingMap.from_grid(6, 6)}
SIMULATED_UP_TO = 18


def compiled(circuit: QuantumCircuit, device: CouplingMap | None, **stages: str) -> QuantumCircuit:
    """In `BASIS` and the same on every input: at level 3 on a device, and else only translated."""
    return transpile(
        circuit,
        basis_gates=BASIS,
        coupling_map=device,
        optimization_level=3 if device else 0,
        seed_transpiler=0,
        qubits_initially_zero=False,
        **stages,
    )


def counts(circuit: QuantumCircuit) -> tuple[int, int]:
    """The depth and the number of its two-qubit gates."""
    return circuit.depth(lambda gate: len(gate.qubits) == 2), circuit.num_nonlocal_gates()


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


def audited(result: QuantumCircuit, given: QuantumCircuit, device: CouplingMap) -> str:
    """A if our audit of the written files passes, and a if within 1e-4. It raises on a fault."""
    layout = result.layout
    notes = f"\n// input_layout: {layout.initial_index_layout(filter_ancillas=True)}"
    notes += f"\n// output_permutation: {layout.final_index_layout()}"
    texts = qasm2.dumps(result) + notes, qasm2.dumps(given)
    new, old = (parse_program(Source.from_text(text)) for text in texts)
    check_program_connectivity(new, topology_from_qiskit(device, directed=True))
    for letter, tolerance in (("A", None), ("a", 1e-4)):
        with suppress(UndecidedError):
            return letter * bool(check_equivalent(new, old, tolerance=tolerance))
    return ""


def qasmbench(run: Run) -> None:
    """Each cell is two-qubit depth / two-qubit gates, with the letters of what confirmed it."""

    def rows() -> Iterator[list[object]]:
        shares: dict[str, list[tuple[float, ...]]] = {name: [] for name in DEVICES}
        compiled(QuantumCircuit(2), DEVICES["Grid"], **STAGES)  # Imports come before the clock.
        for path in sorted((corpus() / "qasmbench").glob("*.qasm")):
            circuit = QuantumCircuit.from_qasm_file(str(path))
            circuit.data = [
                each for each in circuit.data if each.name not in ("barrier", "measure")
            ]
            given, cells = compiled(circuit, None), []
            for name, device in DEVICES.items():
                theirs, usual = timed(partial(compiled, given, device))
                ours, spent = timed(partial(compiled, given, device, **STAGES))
                (a, b), (c, d) = counts(theirs), counts(ours)
                marks = audited(ours, given, device) + "Q" * run_by_qiskit(ours, given)
                cells += [f"{a} / {b}", f"{c} / {d} {marks}".rstrip()]
                shares[name].append((c / a, d / b, spent / usual))
            yield [path.stem, *cells]
        means = [[*map(geometric_mean, zip(*each, strict=True))] for each in shares.values()]
        yield ["Over level 3", *(c for m in means for c in ("", f"{m[0]:.2f} / {m[1]:.2f}"))]
        yield ["Time over level 3", *(c for m in means for c in ("", ratio(m[2], 1)))]

    header = ["Circuit", *(f"{name}, {who}" for name in DEVICES for who in ("level 3", "refsynth"))]
    publish("transpile", header, rows(), peers=["Qiskit"], write=run.write)


if __name__ == "__main__":
    main(__doc__, qasmbench)
