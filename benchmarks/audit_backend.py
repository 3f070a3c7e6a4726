"""`refsynth audit` on what Qiskit makes for a 156-qubit backend, beside MQT QCEC if installed.

    python -m benchmarks.audit_backend [FAMILY ...] [--seed N] [--write]

Each circuit is audited as it is, with one two-qubit gate dropped, and with one rotation of 0.01
added. The measurements can hide a fault, so Aer judges each yes for a faulty circuit, and each
verdict on an adder, where that is common. A fault is located if the witness has at most 8 wires,
among them the fault's, and lines that span it. A stray one-qubit gate does the same anywhere on its
qubit's way between two blocks, so a witness may name all of that way.
"""

import argparse
import contextlib
import importlib.util
import io
import json
import os
import random
import signal
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import library
from qiskit.quantum_info import Pauli
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeFez

from benchmarks.common import FIRST_SEED, durations, note, timed
from benchmarks.tables import publish
from refsynth.cli.app import run

CLASSICAL_INPUTS = 32
"""For an adder, where a fault may show on only a few inputs in ten."""
PEER_SECONDS = 5
"""Of processor time a case. So the peer's row says what it decides soon, not what it can decide."""


def adder(n: int, _: random.Random) -> QuantumCircuit:
    """The ripple-carry adder of Cuccaro et al. (2004)."""
    circuit = QuantumCircuit(n)
    triples = [(k, k + 1, k + 2) for k in range(0, n - 3, 2)]
    for c, b, a in triples:
        circuit.cx(a, [b, c])
        circuit.ccx(c, b, a)
    circuit.cx(n - 2, n - 1)
    for c, b, a in reversed(triples):
        circuit.ccx(c, b, a)
        circuit.cx([a, c], [c, b])
    return circuit


def qaoa(n: int, generator: random.Random) -> QuantumCircuit:
    """Two rounds on three random matchings."""
    orders = [generator.sample(range(n), n) for _ in range(3)]
    edges = sorted({tuple(sorted(order[k : k + 2])) for order in orders for k in range(0, n, 2)})
    circuit = QuantumCircuit(n)
    circuit.h(range(n))
    for _ in range(2):
        angle = generator.uniform(0.2, 1.3)
        for edge in edges:
            circuit.rzz(angle, *edge)
        circuit.rx(generator.uniform(0.2, 1.3), range(n))
    return circuit


def heisenberg(is_ring: bool) -> Callable[[int, random.Random], QuantumCircuit]:
    """Three Trotter steps from the Neel state."""

    def build(n: int, generator: random.Random) -> QuantumCircuit:
        circuit, angle = QuantumCircuit(n), generator.uniform(0.1, 0.6)
        circuit.x(range(0, n, 2))
        for k in [*range(0, n - 1, 2), *range(1, n - (not is_ring), 2)] * 3:
            for gate in (circuit.rxx, circuit.ryy, circuit.rzz):
                gate(angle, k, (k + 1) % n)
        return circuit

    return build


def ansatz(n: int, generator: random.Random) -> QuantumCircuit:
    """EfficientSU2 on a ring, at random angles."""
    circuit = library.efficient_su2(n, entanglement="circular", reps=3)
    return circuit.assign_parameters([generator.uniform(-3, 3) for _ in circuit.parameters])


def volume(n: int, generator: random.Random) -> QuantumCircuit:
    """Quantum volume, square up to 20 qubits, and beyond that with as many blocks."""
    circuit = library.quantum_volume(n, min(n, 400 // n), seed=generator.getrandbits(30))
    return transpile(circuit, basis_gates=["u", "cx"], optimization_level=0)


FAMILIES = {
    "Adder": adder,
    "QAOA": qaoa,
    "Heisenberg chain": heisenberg(False),
    "Heisenberg ring": heisenberg(True),
    "Ansatz": ansatz,
    "Quantum volume": volume,
}
SIZES = (20, 50, 100)


def variants(
    circuit: QuantumCircuit, generator: random.Random
) -> Iterator[tuple[QuantumCircuit, int | None]]:
    """The circuit, and two faulty ones with the place of the fault."""
    yield circuit, None
    joint = [k for k, each in enumerate(circuit.data) if each.name == "cz"]
    dropped, added = circuit.copy(), circuit.copy()
    del dropped.data[place := generator.choice(joint)]
    yield dropped, place
    gates = [k for k, each in enumerate(circuit.data) if each.name not in ("measure", "barrier")]
    after = circuit.data[place := generator.choice(gates)]
    rotation = generator.choice([library.RZGate, library.RXGate])(0.01)
    added.data.insert(place + 1, after.replace(rotation, after.qubits[:1]))
    yield added, place + 1


def looks_equal(faulty: QuantumCircuit, routed: QuantumCircuit, is_classical: bool) -> bool:
    """Whether Aer finds the same mean for every wire, from some product states."""
    layout, generator = routed.layout.initial_index_layout(True), random.Random(0)
    used = {routed.find_bit(q).index for e in routed.data if e.name != "barrier" for q in e.qubits}
    place = {wire: k for k, wire in enumerate(sorted(used))}
    simulator = AerSimulator(method="matrix_product_state", max_parallel_threads=1)
    simulator.set_options(matrix_product_state_max_bond_dimension=8)
    simulator.set_max_qubits(len(place))
    for _ in range(CLASSICAL_INPUTS if is_classical else 1):
        tilts = [
            generator.choice([0, 3.141592653589793]) if is_classical else generator.random()
            for _ in layout
        ]
        means = []
        for circuit in (faulty, routed):
            plain = QuantumCircuit(len(place))
            for wire, tilt in zip(layout, tilts, strict=True):
                plain.ry(tilt, place[wire])
            for each in circuit.data:
                if each.name not in ("measure", "barrier"):
                    plain.append(
                        each.operation, [place[circuit.find_bit(q).index] for q in each.qubits]
                    )
            for wire in place.values():
                plain.save_expectation_value(Pauli("Z"), [wire], label=str(wire))
            data = simulator.run(plain, shots=1).result().data()
            means.append([data[str(wire)] for wire in place.values()])
        if max(abs(a - b) for a, b in zip(*means, strict=True)) > 1e-7:
            return False
    return True


def audited(
    circuit: QuantumCircuit, routed: QuantumCircuit, target: Path
) -> tuple[dict, int, float]:
    """The command's JSON, the line of instruction 0, and its seconds, reading included."""
    path, out = target.with_name("routed.qasm"), io.StringIO()
    path.write_text(text := qasm2.dumps(circuit))
    wires = routed.layout.initial_index_layout(True), routed.layout.final_index_layout()
    arguments = ["audit", str(path), "--target", str(target), "--json"]
    arguments += ["--input-layout", str(wires[0]), "--output-permutation", str(wires[1])]
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        spent = timed(lambda: run(arguments))[1]
    return json.loads(out.getvalue()), len(text.splitlines()) - len(circuit.data) + 1, spent


def by_qcec(circuit: QuantumCircuit, routed: QuantumCircuit, source: QuantumCircuit) -> str:
    """With its default settings, in a process that ends when its processor time is up."""
    from mqt import qcec

    answers = ("undecided", "yes", "no")
    if not (child := os.fork()):
        name = ""
        try:
            signal.setitimer(signal.ITIMER_PROF, PEER_SECONDS)
            circuit._layout = routed.layout
            name = qcec.verify(source, circuit).equivalence.name
        finally:
            os._exit(
                2
                if name == "not_equivalent"
                else "equivalent" in name and "probably_not" not in name
            )
    return answers[max(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), 0)]


def _is_located(witness: dict, line: int, wire: int) -> bool:
    lines, wires = witness["lines"], witness["wires"]
    return (
        bool(lines) and lines[0] - 1 <= line <= lines[-1] + 1 and wire in wires and len(wires) <= 8
    )


def rows(families: list[str], seed: int, has_peer: bool) -> Iterator[list[object]]:
    """Each family has each level once and each size once; the seed says which go together."""
    backend, times = FakeFez(), []
    ours, peer = Counter[str](), Counter[str]()
    for name in families:
        generator = random.Random(f"{seed} {name}")
        for level, n in enumerate(generator.sample(SIZES, 3), 1):
            source = FAMILIES[name](n, generator)
            source.measure_all() if generator.random() < 0.5 else _measure_without_barrier(source)
            routed = transpile(source, backend, optimization_level=level, seed_transpiler=seed)
            with tempfile.TemporaryDirectory() as folder:
                qasm2.dump(source, target := Path(folder, "source.qasm"))
                for circuit, place in variants(routed, generator):
                    answer, first_line, seconds = audited(circuit, routed, target)
                    kind = _kind(answer, circuit, routed, name == "Adder")
                    ours[kind] += 1
                    times.append(seconds)
                    if kind in ("no", "gates") and place is not None and answer.get("witness"):
                        qubit = routed.data[place - (len(circuit) > len(routed))].qubits[0]
                        wire = routed.find_bit(qubit).index
                        ours["located"] += _is_located(answer["witness"], first_line + place, wire)
                    if has_peer:
                        verdict = by_qcec(circuit, routed, source)
                        peer[verdict] += verdict in ("undecided", "yes" if place is None else "no")
                    why = answer.get("message", "")[:150] * (kind in ("undecided", "wrong"))
                    fault = "sound" if place is None else "faulty"
                    note(f"{name}, n = {n}, level {level}, {fault}: {kind} in {seconds:.1f} s", why)
    sound = len(times) // 3
    found = f"{ours['no'] + ours['gates']} of {2 * sound}"
    counts = (ours[key] for key in ("gates", "located", "harmless", "undecided", "wrong"))
    seconds = durations(median(times), max(times))
    yield ["refsynth", f"{ours['passed']} of {sound}", found, *counts, seconds]
    if has_peer:
        limit = f"up to {PEER_SECONDS}"
        yield ["MQT QCEC", peer["yes"], peer["no"], "", "", "", peer["undecided"], "", limit]


def _measure_without_barrier(circuit: QuantumCircuit) -> None:
    """Qiskit then drops diagonal gates before the measurements."""
    circuit.measure_all()
    circuit.data = [each for each in circuit.data if each.name != "barrier"]


def _kind(answer: dict, circuit: QuantumCircuit, routed: QuantumCircuit, is_adder: bool) -> str:
    if answer["answer"] == "undecided":
        return "undecided"
    if circuit is routed:
        return "passed" if answer["ok"] else "wrong"
    if (answer["ok"] or is_adder) and looks_equal(circuit, routed, is_adder):
        return "harmless" if answer["ok"] else "wrong"
    is_of_gates = any(each["kind"] == "before measurement" for each in answer["conditions"])
    return "wrong" if answer["ok"] else "gates" if is_of_gates else "no"


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--seed", type=int, default=FIRST_SEED)
    parser.add_argument("--alone", action="store_true", help="leave out MQT QCEC")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    has_peer = not options.alone and importlib.util.find_spec("mqt") is not None
    header = ["Tool", "Sound, passed", "Faults found", "In gates only", "Located", "Harmless"]
    header += ["Undecided", "Wrong", "Seconds: median, most"]
    found = rows(options.families, options.seed, has_peer)
    peers = ["Qiskit", *["mqt.qcec"] * has_peer]
    publish("audit-backend", header, found, peers=peers, write=options.write)


if __name__ == "__main__":
    main()
