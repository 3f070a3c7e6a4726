"""States and encoders, beside the published circuits, Qiskit and Stim. Stim confirms ours."""

import csv
from collections.abc import Iterator
from functools import partial

import refsynth as rs
from benchmarks.code_families import bicycle, ghz, hamming, shor_plus, surface
from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.stim_judge import stim_confirms
from benchmarks.tables import publish
from refsynth.driver.result import CodeResult
from refsynth.driver.states import encode
from refsynth.formats.topology_file import parse_topology
from refsynth.model.code import Code
from refsynth.model.stabilizers import code_of_strings

HEADER = ("Code", "Published, depth", "refsynth", "Published, size", "refsynth", "Default", "Time")


def confirmed(code: Code, **options: object) -> tuple[CodeResult, float]:
    """Our result and its seconds."""
    result, seconds = timed(partial(encode, code, **options))
    if not stim_confirms(result.encoder, code):
        raise SystemExit(f"Stim refuses the circuit for {code} with {options}")
    return result, seconds


def entry(result: CodeResult | rs.Result) -> str:
    return f"{result.depth} / {result.size}"


def by_peers(state: Code, device: rs.Topology) -> tuple[int, int]:
    """The shallower of Qiskit's circuit and Stim's graph state, each transpiled by Qiskit."""
    import stim
    from qiskit import qasm2, transpile
    from qiskit.synthesis import synth_circuit_from_stabilizers

    strings = state.texts(state.generators)
    tableau = stim.Tableau.from_stabilizers([stim.PauliString(text) for text in strings])
    graph = stim.Circuit(str(tableau.to_circuit("graph_state")).replace("RX", "H"))
    circuits = [
        synth_circuit_from_stabilizers([text[0] + text[:0:-1] for text in strings]),
        qasm2.loads(graph.to_qasm(open_qasm_version=2)),
    ]
    routed = transpile(
        circuits,
        coupling_map=[[a, b] for edge in device.edges for a, b in (edge, edge[::-1])],
        basis_gates=["cx", "u"],
        optimization_level=3,
        seed_transpiler=0,
        num_processes=1,
    )
    return min((c.depth(lambda op: len(op.qubits) == 2), c.count_ops()["cx"]) for c in routed)


def published(task: str, file: str) -> Iterator[list[str]]:
    folder = corpus() / "codes"
    for row in csv.DictReader((folder / "published.csv").read_text().splitlines()):
        if row["task"] == task:
            code = code_of_strings((folder / f"{row['code']}.{file}.txt").read_text().split())
            best, usual = (
                [confirmed(code, effort=effort, metric=metric) for metric in ("depth", "size")]
                for effort in ("best", "default")
            )
            yield [
                f"[[{row['code'].replace('_', ',')}]]",
                f"{row['depthopt_depth']} / {row['depthopt_gates']}",
                entry(best[0][0]),
                f"{row['gateopt_depth']} / {row['gateopt_gates']}",
                entry(best[1][0]),
                f"{usual[0][0].depth}, {usual[1][0].size}",
                ", ".join(f"{max(seconds for _, seconds in runs):.2g}" for runs in (best, usual)),
            ]


def states(run: Run) -> None:
    header = ("Zero state", *HEADER[1:])
    publish("code-states", header, published("zero", "zero_state"), write=run.write)


def encoders(run: Run) -> None:
    header = ("Encoder", *HEADER[1:])
    publish("code-encoders", header, published("encoder", "stabilizers"), write=run.write)


def machines(run: Run) -> None:
    def rows() -> Iterator[list[str]]:
        for name, state, machine, known in (
            ("Steane, zero", hamming(3).logical_state(), "jakarta", "6 / 11"),
            ("Shor, plus", shor_plus(), "guadalupe", "5 / 10"),
        ):
            device = rs.read_topology(corpus() / "devices" / f"{machine}.json")
            options = {"topology": device, "effort": "best", "place": True}
            ours = [entry(confirmed(state, metric=m, **options)[0]) for m in ("depth", "size")]
            yield [name, machine, known, *ours, "{} / {}".format(*by_peers(state, device))]

    header = ("State", "Machine", "Published", "refsynth, depth", "refsynth, size", "Peer")
    publish("code-machines", header, rows(), peers=["qiskit", "stim"], write=run.write)


def devices(run: Run) -> None:
    def rows() -> Iterator[list[object]]:
        for name, subject, topology, place in (
            ("GHZ, 64", ghz(64), "line", False),
            ("GHZ, 64", ghz(64), "grid:8x8", False),
            ("Surface code, d = 7", surface(7).logical_state(), "grid:7x7", False),
            ("[[15,7,3]], placed", hamming(4).logical_state(), "heavy-hex:5", True),
            ("Random, 16", rs.random_clifford(16, FIRST_SEED), "grid:4x4", False),
            ("Random, 57", rs.random_clifford(57, FIRST_SEED), "heavy-hex:5", False),
        ):
            state = subject if isinstance(subject, Code) else Code.state_of(subject)
            device = parse_topology(topology, state.num_qubits)
            ours, _ = confirmed(state, topology=device, place=place)
            operator = "" if subject is state else entry(rs.synthesize(subject, device))
            depth, size = by_peers(state, device)
            figures = entry(ours), ours.lower_bound, operator, f"{depth} / {size}"
            yield [name, topology, *figures, ratio(ours.depth, depth)]

    header = ("State", "Device", "refsynth", "Lower bound", "Operator", "Peer", "Depth to peer")
    publish("code-devices", header, rows(), peers=["qiskit", "stim"], write=run.write)


def limits(run: Run) -> None:
    state = bicycle((6, 6), [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]).logical_state()
    depths = (8, 9, 10, 12, None)
    found = [entry(confirmed(state, metric="size", max_depth=depth)[0]) for depth in depths]
    header = ("`--max-depth`", *(str(depth or "none") for depth in depths))
    publish("code-limits", header, [["refsynth", *found]], write=run.write)


if __name__ == "__main__":
    main(__doc__, states, encoders, machines, devices, limits)
