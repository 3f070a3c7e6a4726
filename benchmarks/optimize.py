"""`optimize` beside the tables of de Brugière et al. (2021), Qiskit, PyZX and pytket."""

import csv
from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean

import refsynth as rs
from benchmarks.common import Run, corpus, main, ratio, timed
from benchmarks.inputs import random_program
from benchmarks.peer_depths import DEPTH_WEIGHTS
from benchmarks.tables import publish
from refsynth.model.program import Program

SHOWN = ("adder_8", "gf2_8_mult", "hwb6", "mod5_4")
"""The circuits with a row of their own. A long run gives one to each."""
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


def compared(program: Program) -> tuple[int, list[int], int, str]:
    """The depth before, each peer's, ours, and our time over that of the shallowest peer.

    A peer that would deepen the circuit is given the input's depth.
    """
    text = rs.format_circuit(program)
    result, seconds = timed(partial(rs.optimize, program, allow_permutation=True))
    before, peers = result.before.depth, [timed(partial(peer, text)) for peer in PEERS.values()]
    return before, [min(d, before) for d, _ in peers], result.depth, ratio(seconds, min(peers)[1])


def published(folder: str, long: bool) -> Iterator[tuple[str, Program, int]]:
    """Each circuit of a folder of the corpus, with the paper's depth for it."""
    for row in csv.DictReader((corpus() / folder / "published.csv").read_text().splitlines()):
        if long or (int(row["input_depth"]) <= MOST_DEPTH and int(row["qubits"]) <= MOST_QUBITS):
            program = rs.read_program(corpus() / folder / row["file"])
            yield row["file"].removesuffix(".qc"), program, int(row["published_depth"])


def mean_savings(table: list[list[int]]) -> list[str]:
    """For each column but the first, which holds the depths of the inputs."""
    columns = range(1, len(table[0]))
    return [f"{fmean(1 - row[column] / row[0] for row in table):.1%}" for column in columns]


def tpar(run: Run) -> None:
    """Table III of the paper."""

    def rows() -> Iterator[list[object]]:
        table = []
        compared(random_program(20))  # Imports are paid for before the clock starts.
        for name, program, paper in published("tpar", run.long):
            before, peers, ours, time = compared(program)
            table.append([before, *peers, paper, rs.optimize(program).depth, ours])
            if run.long or name in SHOWN:
                best = rs.optimize(program, effort="best", allow_permutation=True).depth
                yield [name, *table[-1], best, time]
        yield [f"Mean saving, {len(table)} circuits", "", *mean_savings(table), "", ""]
        wins = [sum(row[column] < row[-1] for row in table) for column in range(1, 6)]
        yield ["Circuits below default", "", *wins, "", "", ""]

    header = ["Circuit", "Input", *PEERS, "Paper", "In place", "Default", "Best", "Time"]
    publish("tpar", header, rows(), peers=list(PEERS), write=run.write)


def ancillas(run: Run) -> None:
    """Table V of the paper."""

    def rows() -> Iterator[list[object]]:
        table = []
        for name, program, paper in published("tpar-ancillas", run.long):
            result = rs.optimize(program, allow_permutation=True, use_zero_wires=True)
            table.append([result.before.depth, paper, result.depth])
            if run.long or name in SHOWN:
                yield [name, *table[-1]]
        yield [f"Mean saving, {len(table)} circuits", "", *mean_savings(table)]

    publish("tpar-ancillas", ["Circuit", "Input", "Paper", "Default"], rows(), write=run.write)


def random(run: Run) -> None:
    """Circuits that nothing was tuned on, ten times longer in each row."""

    def row(size: int) -> list[object]:
        before, peers, ours, time = compared(random_program(size))
        return [size, before, *peers, ours, time]

    compared(random_program(20))
    rows = map(row, (300, 3000, 30_000)[: 2 + run.long])
    header = ["Gates", "Input", *PEERS, "Default", "Time"]
    publish("optimize-random", header, rows, peers=list(PEERS), write=run.write)


if __name__ == "__main__":
    main(__doc__, tpar, ancillas, random)
