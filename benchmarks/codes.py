"""States and encoders, beside the published circuits, Qiskit and Stim. Stim confirms ours."""

import csv
from collections.abc import Iterator
from functools import partial
from itertools import product
from statistics import fmean

import refsynth as rs
from benchmarks.code_families import bicycle, ghz, hamming, shor_plus, surface
from benchmarks.common import FIRST_SEED, Run, corpus, durations, main, note, ratio_spread, timed
from benchmarks.peer_depths import Cost, level_3
from benchmarks.stim_judge import stim_confirms
from benchmarks.tables import publish, show
from refsynth.driver.result import CodeResult
from refsynth.driver.states import encode
from refsynth.formats.topology_file import parse_topology
from refsynth.model.code import Code
from refsynth.model.stabilizers import code_of_strings

FILES = {"zero": "zero_state", "encoder": "stabilizers"}
"""By the task, as published.csv names it."""
SHOWN = {"zero": ("23_1_7", "72_12_6", "144_12_12"), "encoder": ("23_1_7", "144_12_12")}
"""These have a row of their own. A long run gives one to each."""
EFFORTS = ("default", "best")
COLUMNS = {"depth": "depthopt_depth", "size": "gateopt_gates"}
"""The published figure for each metric."""
HEADER = ("Circuit", "Depth: published", "Default", "Best", "Bound")
HEADER += ("Gates: published", "Default", "Best", "Bound", "Seconds")


def confirmed(code: Code, **options: object) -> tuple[CodeResult, float]:
    """Our result and its seconds."""
    result, seconds = timed(partial(encode, code, **options))
    if not stim_confirms(result.encoder, code):
        raise SystemExit(f"Stim refuses the circuit for {code} with {options}")
    return result, seconds


def entry(result: CodeResult | rs.Result) -> str:
    return f"{result.depth} / {result.size}"


def by_peers(state: Code, device: rs.Topology) -> Cost:
    """The shallower of Qiskit's circuit and Stim's graph state, each transpiled by Qiskit."""
    import stim
    from qiskit import qasm2
    from qiskit.synthesis import synth_circuit_from_stabilizers

    strings = state.texts(state.generators)
    tableau = stim.Tableau.from_stabilizers([stim.PauliString(text) for text in strings])
    graph = stim.Circuit(str(tableau.to_circuit("graph_state")).replace("RX", "H"))
    circuits = [
        synth_circuit_from_stabilizers([text[0] + text[:0:-1] for text in strings]),
        qasm2.loads(graph.to_qasm(open_qasm_version=2)),
    ]
    return min(cost for circuit in circuits for cost in level_3(circuit, device))


def _label(code: str, task: str) -> str:
    return f"[[{code.replace('_', ',')}]] {task}"


def _mean_label(task: str) -> str:
    return f"Ratio, {'zeros' if task == 'zero' else 'encoders'}"


def _published(task: str, long: bool) -> Iterator[list[object]]:
    """Each metric has its own run. The last row has the ratios to the published figures."""
    folder, count = corpus() / "codes", 0
    ratios: dict[tuple[str, str], list[float]] = {key: [] for key in product(COLUMNS, EFFORTS)}
    times: dict[str, list[float]] = {effort: [] for effort in EFFORTS}
    for row in csv.DictReader((folder / "published.csv").read_text().splitlines()):
        if row["task"] != task:
            continue
        code = code_of_strings((folder / f"{row['code']}.{FILES[task]}.txt").read_text().split())
        cells, count = [_label(row["code"], task)], count + 1
        for metric, column in COLUMNS.items():
            cells.append(row[column])
            for effort in EFFORTS:
                result, seconds = confirmed(code, effort=effort, metric=metric)
                cells.append(cost := getattr(result, metric))
                ratios[metric, effort].append(cost / int(row[column]))
                times[effort].append(seconds)
            cells.append(result.lower_bound)
        cells.append(durations(*(fmean(each[-len(COLUMNS) :]) for each in times.values())))
        note(*cells, sep="; ")
        if long or row["code"] in SHOWN[task]:
            yield cells
    depths, sizes = ([ratio_spread(ratios[m, effort]) for effort in EFFORTS] for m in COLUMNS)
    seconds_cell = durations(*map(fmean, times.values()))
    yield [_mean_label(task), f"{count} codes", *depths, "", "", *sizes, "", seconds_cell]


def _publish(task: str, run: Run) -> None:
    labels = [x for t in SHOWN for x in (*(_label(code, t) for code in SHOWN[t]), _mean_label(t))]
    publish("codes", HEADER, _published(task, run.long), among=labels, write=run.write)


def states(run: Run) -> None:
    _publish("zero", run)


def encoders(run: Run) -> None:
    _publish("encoder", run)


def devices(run: Run) -> None:
    """Depth / gates at best effort, and the lower bound on depth. It only prints.

    Zen et al. (2024) found the two published circuits by reinforcement learning.
    """
    machine = {
        name: rs.read_topology(corpus() / "devices" / f"{name}.json")
        for name in ("jakarta", "guadalupe")
    }
    cases = [
        ("Steane zero", hamming(3).logical_state(), "jakarta", True, Cost(6, 11)),
        ("Shor plus", shor_plus(), "guadalupe", True, Cost(5, 10)),
        ("Surface code zero", surface(7).logical_state(), "grid:7x7", False, ""),
    ]
    cases += run.long * [
        ("GHZ", ghz(64), "line", False, ""),
        ("GHZ", ghz(64), "grid:8x8", False, ""),
        ("[[15,7,3]] zero", hamming(4).logical_state(), "heavy-hex:5", True, ""),
        ("Random", Code.state_of(rs.random_clifford(16, FIRST_SEED)), "grid:4x4", False, ""),
        ("Random", Code.state_of(rs.random_clifford(57, FIRST_SEED)), "heavy-hex:5", False, ""),
    ]

    def rows() -> Iterator[list[object]]:
        for name, state, topology, place, known in cases:
            device = machine.get(topology) or parse_topology(topology, state.num_qubits)
            peer, theirs = timed(partial(by_peers, state, device))
            result, ours = confirmed(state, topology=device, place=place, effort="best")
            where = f"{topology}{', placed' * place}"
            yield [
                name,
                where,
                peer,
                known,
                entry(result),
                result.lower_bound,
                durations(theirs, ours),
            ]

    by_peers(ghz(3), rs.Topology.line(3))  # Imports are paid for before the clock starts.
    header = ("State", "Device", "Peer", "Published", "refsynth", "Bound", "Seconds")
    show(header, rows())


def limits(run: Run) -> None:
    """The fewest gates within a depth, for the zero of [[72,12,6]]. It only prints."""
    state = bicycle((6, 6), [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]).logical_state()
    depths = (8, 9, 10, 12, None)
    found = [entry(confirmed(state, metric="size", max_depth=depth)[0]) for depth in depths]
    header = ("`--max-depth`", *(str(depth or "none") for depth in depths))
    show(header, [["refsynth", *found]])


if __name__ == "__main__":
    main(__doc__, states, encoders, devices, limits)
