"""`refsynth audit` on circuits that Qiskit routed, as they are and with one planted fault.

    python -m benchmarks.audit [routed] [wide] [--seed N]

The audit gets Qiskit's initial layout and --allow-permutation, and has to find the outputs itself.
A fault is planted before any measurement. One on a wire at zero, or a phase that only a measurement
follows, changes nothing. So each yes for a faulty circuit is judged here, without refsynth.
This benchmark only prints.
"""

import argparse
import contextlib
import io
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import RZGate, SXGate
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap

from benchmarks.common import FIRST_SEED
from benchmarks.tables import show
from refsynth.cli.app import run

VERDICTS = {0: "passes", 1: "fails", 3: "undecided"}
MOST_SIMULATED = 22


def audited(
    circuit: QuantumCircuit, target: Path, layout: list[int], *more: str
) -> tuple[str, list[int]]:
    """The verdict of the command, and where it says that the outputs are."""
    with tempfile.TemporaryDirectory() as folder:
        qasm2.dump(circuit, path := Path(folder, "routed.qasm"))
        arguments = ["audit", str(path), "--target", str(target), "--allow-permutation", "--json"]
        out = io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
            status = run([*arguments, *more, "--input-layout", ",".join(map(str, layout))])
    return VERDICTS[status], json.loads(out.getvalue()).get("output_permutation") or layout


def with_fault(circuit: QuantumCircuit, generator: random.Random) -> QuantumCircuit:
    """A CNOT is dropped or turned round, or a gate is added after it."""
    faulty, entries = circuit.copy_empty_like(), list(circuit.data)
    names = [entry.name for entry in entries]
    index = generator.choice([i for i in range(names.index("measure")) if names[i] == "cx"])
    cx = entries[index]
    extra = (cx.replace(gate, cx.qubits[1:]) for gate in (SXGate(), RZGate(0.01)))
    changes = [[], [cx.replace(qubits=cx.qubits[::-1])], *([cx, gate] for gate in extra)]
    entries[index : index + 1] = generator.choice(changes)
    for entry in entries:
        faulty.append(entry)
    return faulty


def without_idle_gates(circuit: QuantumCircuit, layout: list[int]) -> list[object]:
    """The gates, less each CNOT and Z rotation on a wire whose value is a sum of nothing."""
    values = [int(wire in layout) << wire for wire in range(circuit.num_qubits)]
    kept: list[object] = []
    for fresh, entry in enumerate(circuit.data, circuit.num_qubits):
        wires = [circuit.find_bit(qubit).index for qubit in entry.qubits]
        if entry.name in ("cx", "rz") and not values[wires[0]]:
            continue
        kept.append((entry.name, entry.params, wires))
        if entry.name == "cx":
            values[wires[1]] ^= values[wires[0]]
        elif entry.name in ("x", "sx"):
            values[wires[0]] = 1 << fresh
    return kept


def only_exchanges(faulty: QuantumCircuit, routed: QuantumCircuit, wires: list[int]) -> bool:
    """Whether the fault just exchanges the outputs on two wires, judged on the gates between."""
    sides = [[e for e in circuit.data if e.name != "barrier"] for circuit in (faulty, routed)]
    first = next((k for k, (a, b) in enumerate(zip(*sides, strict=False)) if a != b), 0)
    cores = []
    for entries in sides:
        needed, core = {routed.qubits[wire] for wire in wires}, []
        for index in reversed(range(first, len(entries))):
            if index < first + 2 + (len(entries) - len(sides[1])) or needed & {
                *entries[index].qubits
            }:
                needed.update(entries[index].qubits)
                core.insert(0, entries[index])
        cores.append((core, needed))
    qubits = list(cores[0][1] | cores[1][1])
    if len(qubits) > 8 or any(entry.name == "measure" for entry in cores[0][0] + cores[1][0]):
        return False
    new, old = (QuantumCircuit.from_instructions(core, qubits=qubits) for core, _ in cores)
    old.swap(*(routed.qubits[wire] for wire in wires))
    return Operator(new).equiv(old)


def judged(faulty: QuantumCircuit, routed: QuantumCircuit, outputs: list[int]) -> str:
    """Whether a yes is right: the states from a random product state differ only in the phase of
    each result. A gate that does nothing, or only exchanges outputs, is known at any width."""
    layout, ends = routed.layout.initial_index_layout(True), routed.layout.final_index_layout()
    if outputs == ends and without_idle_gates(faulty, layout) == without_idle_gates(routed, layout):
        return "harmless"
    moved = [wire for wire, end in zip(outputs, ends, strict=True) if wire != end]
    is_exchange = len(moved) == 2 and sorted(outputs) == sorted(ends) and faulty != routed
    if is_exchange and only_exchanges(faulty, routed, moved):
        return "harmless"
    used = {routed.find_bit(q).index for e in routed.data if e.name != "barrier" for q in e.qubits}
    place = {wire: k for k, wire in enumerate(sorted(used | {*layout, *outputs}))}
    if len(place) > MOST_SIMULATED:
        return "too wide"
    angles, states = np.random.default_rng(0).uniform(0, 3, (len(layout), 3)), []
    results = len([entry for entry in routed.data if entry.name == "measure"])
    for circuit, wires in ((faulty, outputs), (routed, ends)):
        plain, measured = QuantumCircuit(len(place)), []
        for wire, row in zip(layout, angles, strict=True):
            plain.u(*row, place[wire])
        for entry in (entry for entry in circuit.data if entry.name != "barrier"):
            qubits = [circuit.find_bit(qubit).index for qubit in entry.qubits]
            if entry.name == "measure":
                measured += qubits
            else:
                plain.append(entry.operation, [place[qubit] for qubit in qubits])
        order = [
            len(place) - 1 - place[wire] for wire in dict.fromkeys([*measured, *wires, *place])
        ]
        tensor = Statevector(plain).data.reshape([2] * len(place))
        states.append(tensor.transpose(order).reshape(1 << results, -1))
    is_equal = abs((states[0].conj() * states[1]).sum(axis=1)).sum() > 1 - 1e-10
    return "harmless" if is_equal else "wrong"


def routed_rows(seed: int) -> Iterator[list[object]]:
    """One row for each of Qiskit's levels."""
    paths = sorted(Path(os.environ["REFSYNTH_CORPUS"], "qasmbench").glob("*.qasm"))
    device, basis = CouplingMap.from_heavy_hex(5), ["rz", "sx", "x", "cx"]
    for level in (1, 2, 3):
        plain, faults, seconds = Counter[str](), Counter[str](), []
        for path in paths:
            source = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
            routed = transpile(
                source, None, basis, device, optimization_level=level, seed_transpiler=seed
            )
            layout = routed.layout.initial_index_layout(filter_ancillas=True)
            faulty = with_fault(routed, random.Random(f"{seed} {level} {path.name}"))
            answers = []
            for circuit in (routed, faulty):
                start = time.process_time()
                answers.append(audited(circuit, path, layout))
                seconds.append(time.process_time() - start)
            (verdict, ends), (fault_verdict, outputs) = answers
            is_misplaced = verdict == "passes" and ends != routed.layout.final_index_layout()
            plain[judged(routed, routed, ends) if is_misplaced else verdict] += 1
            if verdict == "undecided":
                plain["near"] += audited(routed, path, layout, "--tolerance", "1e-3")[0] == "passes"
            passes = fault_verdict == "passes"
            faults[judged(faulty, routed, outputs) if passes else fault_verdict] += 1
            print(path.name, level, verdict, fault_verdict, file=sys.stderr)
        yield [
            *(
                level,
                plain["passes"] + plain["harmless"],
                f"{plain['undecided']} ({plain['near']})",
            ),
            *(faults["fails"], faults["harmless"], faults["undecided"]),
            plain["fails"] + plain["wrong"] + faults["wrong"],
            plain["too wide"] + faults["too wide"],
            f"{np.median(seconds):.1f}, {max(seconds):.1f}",
        ]


def wide_rows() -> Iterator[list[object]]:
    """A file with few gates on 16,384 wires against itself, beside only starting and reading."""
    reading = "import sys, refsynth.cli.app, refsynth as rs; rs.read_program(sys.argv[1])"
    for name, gates in (("H, CNOT", "h q[0];"), ("T, CNOT", "t q[0];")):
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "wide.qasm"))
            Path(path).write_text(f"OPENQASM 2.0; qreg q[16384]; {gates} cx q[0],q[16383];")
            costs = []
            for command in (
                ["-c", reading, path],
                ["-m", "refsynth", "audit", path, "--target", path],
            ):
                before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
                for _ in range(5):
                    subprocess.run([sys.executable, *command], check=True, capture_output=True)
                costs.append(resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before)
        yield [name, f"{costs[1] / costs[0]:.1f}"]


def main() -> None:
    """Print the tables that are asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["routed", "wide"])
    parser.add_argument("--seed", type=int, default=FIRST_SEED)
    options = parser.parse_args()
    if "routed" in options.tables:
        header = [
            *("Level", "Pass", "Undecided (pass at 1e-3)"),
            *("Faults found", "Faults harmless", "Faults undecided"),
            *("Wrong verdicts", "Too wide to judge", "Seconds: median, most"),
        ]
        rows = routed_rows(options.seed)
        show(header, rows)
    if "wide" in options.tables:
        header = ["Gates", "Time, as a multiple of starting and reading"]
        show(header, wide_rows())


if __name__ == "__main__":
    main()
