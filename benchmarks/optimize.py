"""`optimize` beside the tables of de Brugière et al. (2021), Qiskit, PyZX and pytket.

Each part measures some rows of one table. All-to-all, outputs permuted, at default effort.
"""

import csv
from collections.abc import Callable, Iterator
from functools import partial

import refsynth as rs
from benchmarks import two_qubit
from benchmarks.common import (
    CONTEST_COLUMNS,
    Contest,
    Run,
    contest_cells,
    corpus,
    main,
    note,
    timed,
)
from benchmarks.inputs import random_program
from benchmarks.peer_depths import DEPTH_WEIGHTS
from benchmarks.tables import publish
from refsynth.model.program import Program

TPAR, ANCILLAS, RANDOM = "T-par, depth", "T-par with ancillas, depth", "Random Clifford+T, depth"
QASMBENCH = ("QASMBench, two-qubit depth", "QASMBench, two-qubit gates")
RANDOM_GATES = 300
MOST_DEPTH, MOST_QUBITS = 1100, 100
"""The short run leaves out larger circuits."""


def qiskit(text: str) -> int:
    """Optimisation level 3, in the circuit's own gates."""
    from qiskit import qasm2, transpile

    gates = ["cx", "h", "x", "y", "z", "s", "sdg", "t", "tdg"]
    circuit = qasm2.loads(text)
    return transpile(circuit, basis_gates=gates, optimization_level=3, seed_transpiler=0).depth()


def pyzx(text: str) -> int:
    """`basic_optimization`."""
    from pyzx import Circuit, basic_optimization
    from qiskit import qasm2

    simplified = basic_optimization(Circuit.from_qasm(text).to_basic_gates())
    return qasm2.loads(simplified.to_qasm()).depth()


def pytket(text: str) -> int:
    """`GreedyPauliSimp` at its best weight. Each of its gates is one step, CY and Rx included."""
    from pytket.passes import GreedyPauliSimp
    from pytket.qasm import circuit_from_qasm_str

    depths = []
    for weight in (0.3, *DEPTH_WEIGHTS):
        circuit = circuit_from_qasm_str(text)
        GreedyPauliSimp(depth_weight=weight, thread_timeout=3600).apply(circuit)
        depths.append(circuit.depth())
    return min(depths)


PEERS: dict[str, Callable[[str], int]] = {"Qiskit": qiskit, "PyZX": pyzx, "pytket": pytket}


def contest(name: str, program: Program, long: bool, zeros: bool = False, **quoted: int) -> Contest:
    """In depth. A peer that would deepen the circuit is given the input's depth."""
    text = rs.format_circuit(program)
    work = partial(rs.optimize, program, use_zero_wires=zeros)
    result, seconds = timed(partial(work, allow_permutation=True))
    peers, their_seconds = timed(lambda: {tool: peer(text) for tool, peer in PEERS.items()})
    depths = {"input": result.before.depth, **peers, **quoted}
    ours = {"default": result.depth}
    if long:
        ours["in place"] = work().depth
        ours["best"] = work(effort="best", allow_permutation=True).depth
    note(f"{name}:", ", ".join(f"{tool} {depth}" for tool, depth in (depths | ours).items()))
    return Contest(result.depth, min(depths.values()), seconds, their_seconds)


def published(folder: str, long: bool) -> Iterator[tuple[str, Program, int]]:
    """Each circuit of a folder of the corpus, with the paper's depth for it."""
    for row in csv.DictReader((corpus() / folder / "published.csv").read_text().splitlines()):
        if long or (int(row["input_depth"]) <= MOST_DEPTH and int(row["qubits"]) <= MOST_QUBITS):
            program = rs.read_program(corpus() / folder / row["file"])
            yield row["file"].removesuffix(".qc"), program, int(row["published_depth"])


def _publish(run: Run, contests: dict[str, list[Contest]]) -> None:
    publish(
        "optimize",
        ["Circuits, cost", *CONTEST_COLUMNS],
        ([label, *contest_cells(each)] for label, each in contests.items()),
        peers=list(PEERS),
        among=[TPAR, ANCILLAS, RANDOM, *QASMBENCH],
        write=run.write,
    )


def _load() -> None:
    """Imports are paid for before the clock starts."""
    contest("warm-up", random_program(20), long=False)


def tpar(run: Run) -> None:
    """Table III of the paper, whose figure is one more peer."""
    _load()
    circuits = published("tpar", run.long)
    _publish(run, {TPAR: [contest(name, c, run.long, paper=d) for name, c, d in circuits]})


def ancillas(run: Run) -> None:
    """Table V of the paper, likewise. The other peers cannot use the wires at zero."""
    _load()
    circuits = published("tpar-ancillas", run.long)
    contests = [contest(name, c, run.long, zeros=True, paper=d) for name, c, d in circuits]
    _publish(run, {ANCILLAS: contests})


def random(run: Run) -> None:
    """Circuits that nothing was tuned on. A long run makes them ten times longer."""
    _load()
    programs = {s: random_program(RANDOM_GATES * (10 if run.long else 1), s) for s in run.seeds()}
    _publish(run, {RANDOM: [contest(f"seed {s}", p, run.long) for s, p in programs.items()]})


def qasmbench(run: Run) -> None:
    """The two-qubit metrics."""
    columns = zip(*two_qubit.qasmbench("default"), strict=True)
    _publish(run, dict(zip(QASMBENCH, map(list, columns), strict=True)))


if __name__ == "__main__":
    main(__doc__, tpar, ancillas, random, qasmbench)
