"""Fault tolerance: verified preparations beside the published ones, and the audit beside Stim.

Only `preparations` is in the manual. The other parts print.
"""

import csv
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, corpus, durations, main, note, ratio, rounded, timed
from benchmarks.tables import PAGES, publish, show
from refsynth.check.faults import NotTolerantError
from refsynth.driver.faults import Claim
from refsynth.driver.states import prepare
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.gf2.rows import echelon_rows, leading_pivots
from refsynth.model.pauli import Pauli
from refsynth.model.program import Program
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.model.stabilizers import code_of_strings

RATES = (0.002, 0.004, 0.008, 0.016)
MOST_SHOTS = 1 << 24
"""For one point, which otherwise ends at 400 failures."""


def label(name: str) -> str:
    return f"[[{name.replace('_', ',')}]]"


def strings(name: str, kind: str) -> list[str]:
    return (corpus() / "codes" / f"{name}.{kind}.txt").read_text().split()


def published() -> Iterator[tuple[str, int, Program, list[str]]]:
    """The name, the faults, the circuit and the state of each row."""
    folder = corpus() / "fault-tolerant"
    for row in csv.DictReader((folder / "published.csv").read_text().splitlines()):
        name = row["name"]
        state = (folder / f"{name}.state.txt").read_text().split()
        yield name, int(row["faults"]), rs.read_program(folder / f"{name}.qasm"), state


def less_one_verification(program: Program, n: int) -> Iterator[Program]:
    """The program without each ancilla in turn."""
    for wire in range(n, program.num_qubits):
        yield replace(program, operations=tuple(op for op in program if wire not in op.qubits))


def fewest_by_audit(program: Program, state: list[str], most: int) -> int | None:
    try:
        Claim.of_state(code_of_strings(state), most).check(program)
    except NotTolerantError as error:
        return len(error.faults)
    return None


@cache
def ours(name: str, faults: int, metric: str, topology: str = "full") -> tuple[Program, float]:
    """Our circuit, which Stim has confirmed, and its seconds."""
    from benchmarks.fault_judge import fewest_harmful

    state = strings(name, "zero_state")
    options = {"metric": metric, "faults": faults, "place": topology != "full"}
    result, seconds = timed(partial(prepare, state, topology, seed=FIRST_SEED, **options))
    if fewest_harmful(result.circuit, state, faults):
        raise SystemExit(f"by Stim, our circuit for {name} does not tolerate {faults} faults")
    return result.circuit, seconds


def entry(program: Program) -> str:
    measured = {op.qubits for op in program if op.name == "measure"}
    return f"{two_qubit_size(program)} / {two_qubit_depth(program)} / {len(measured)}"


def agreement(run: Run) -> None:
    """Each published circuit, whole and without each ancilla in turn, before the audit and Stim.

    The judge tries every set of up to T errors of Stim's error model. The two agree if both say
    yes, or if both need the same number of faults for a no.
    """
    from benchmarks.fault_judge import fewest_harmful

    def rows() -> Iterator[list[object]]:
        for name, faults, program, state in published():
            variants = [program, *less_one_verification(program, len(state))]
            audit = [fewest_by_audit(each, state, faults) for each in variants]
            judge = [fewest_harmful(each, state, faults) for each in variants]
            same = sum(a == b for a, b in zip(audit, judge, strict=True))
            whole = "no" if audit[0] else "yes"
            refused = f"{sum(map(bool, audit[1:]))} of {len(audit) - 1}"
            yield [label(name), faults, whole, refused, f"{same} of {len(variants)}"]

    header = ("State", "T", "Tolerant", "No, with one ancilla removed", "Stim agrees")
    show(header, rows())


def distance(run: Run) -> None:
    """Surface code memories. Stim's search is compiled, and sees only graphlike errors."""
    import stim

    from benchmarks.fault_judge import noisy

    def rows() -> Iterator[list[object]]:
        for d in (3, 5, 7, 11):
            circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=d, rounds=d)
            program = parse_program(Source.from_text(str(circuit)))
            _, seconds = timed(partial(Claim(d // 2).check, program))
            error, theirs = timed(noisy(circuit, 0.001).shortest_graphlike_error)
            yield [
                d,
                two_qubit_size(program),
                d // 2,
                len(error),
                f"{seconds:.2g} s",
                ratio(seconds, theirs),
            ]

    header = ("Distance", "Gates", "Yes for T", "Stim's distance", "Time", "Over Stim's time")
    show(header, rows())


def devices(run: Run) -> None:
    """Placed, for one fault."""

    def rows() -> Iterator[list[object]]:
        for name, topology in (
            ("7_1_3", "grid:4x4"),
            ("7_1_3", "heavy-hex:3"),
            ("12_2_4", "grid:5x5"),
        ):
            try:
                yield [label(name), topology, entry(ours(name, 1, "size", topology)[0])]
            except rs.UndecidedError:
                yield [label(name), topology, "none found"]

    show(("State", "Device", "refsynth, size"), rows())


def z_operators(name: str, state: list[str]) -> tuple[list[str], list[str]]:
    """The Z checks and the logical Zs of the code whose zero is `state`.

    The surface code of the published circuit numbers its qubits in another way than codes/ does.
    Its checks are the strings that are lighter than its distance.
    """
    from benchmarks.fault_judge import of_type

    def bits(texts: list[str]) -> list[int]:
        return [Pauli.from_text(text).bits for text in of_type(texts, "Z")]

    group, checks = [0], bits(strings(name, "stabilizers"))
    for row in bits(state):
        group += [row ^ other for other in group]
    if not set(checks) <= set(group):
        checks = [row for row in group if row.bit_count() < int(name.split("_")[-1])]
    checks = echelon_rows(checks, reduced=False)
    pivots = leading_pivots([*checks, *bits(state)])[len(checks) :]
    logicals = [row for row, pivot in zip(bits(state), pivots, strict=True) if pivot >= 0]
    if len(logicals) != int(name.split("_")[1]):
        raise SystemExit(f"cannot tell the checks of {name} from its logical operators")
    first, second = ([Pauli(row).text(len(state)) for row in rows] for rows in (checks, logicals))
    return first, second


def preparations(run: Run) -> None:
    """The circuits for the fewest gates, their logical error rates, and the plot of those."""
    from matplotlib.figure import Figure

    from benchmarks.fault_judge import sampled_rates

    cases, most_shots = list(published()), MOST_SHOTS * (8 if run.long else 1)
    figure = Figure(figsize=(14, 5.6), layout="constrained")
    axes = figure.subplots(2, len(cases), sharex=True, sharey="row", height_ratios=(2, 1))

    def rows() -> Iterator[list[object]]:
        for (name, faults, program, state), (upper, lower) in zip(cases, axes.T, strict=True):
            plain = prepare(strings(name, "zero_state"), metric="size", seed=FIRST_SEED).circuit
            circuits = {
                "unverified": (Program.from_circuit(plain), "tab:gray"),
                "published": (program, "tab:orange"),
                "refsynth": (ours(name, faults, "size")[0], "tab:blue"),
            }
            errors = {}
            for source, (circuit, colour) in circuits.items():
                made = state if circuit is program else strings(name, "zero_state")
                sample = partial(sampled_rates, circuit, *z_operators(name, made))
                shots, kept, failed = np.array([sample(p, most_shots) for p in RATES]).T
                style = {"color": colour, "marker": "o", "markersize": 4, "label": source}
                upper.errorbar(RATES, failed / kept, np.sqrt(failed) / kept, **style)
                lower.plot(RATES, kept / shots, **style)
                seen = failed > 0
                points = np.log(RATES)[seen], np.log(failed[seen] / kept[seen])
                slope = np.polyfit(*points, 1, w=np.sqrt(failed[seen]))[0]
                per_million = (1e6 * count / kept[1] for count in (failed[1], failed[1] ** 0.5))
                errors[source] = " ± ".join(map(rounded, per_million))
                share = f"{kept[1] / shots[1]:.0%} kept"
                note(label(name), source, errors[source], share, f"slope {slope:.1f}", sep="; ")
            upper.set(xscale="log", yscale="log", title=f"{label(name)}, T = {faults}")
            lower.set_xticks(RATES, map(str, RATES))
            lower.set_xticks([], minor=True)
            lower.set_xlabel("physical error rate")
            yield row(name, faults, entry(program), errors["published"], errors["refsynth"])
        yield row("23_1_7", 3, "", "", "")

    def row(name: str, faults: int, theirs: str, *errors: str) -> list[object]:
        circuit, seconds = ours(name, faults, "size")
        if run.long:
            note(label(name), "for the least depth:", entry(ours(name, faults, "depth")[0]))
        return [label(name), faults, theirs, entry(circuit), *errors, durations(seconds)]

    header = ("State", "T", "Published", "refsynth", "Failures: published", "refsynth", "Seconds")
    publish("faults", header, rows(), peers=["Stim"], samples="one seed", write=run.write)
    axes[0, 0].set_ylabel("logical error rate")
    axes[1, 0].set_ylabel("runs kept")
    axes[0, 0].legend()
    if run.write:
        figure.savefig(PAGES.parent / "images" / "faults.png", dpi=90)


if __name__ == "__main__":
    main(__doc__, preparations, agreement, distance, devices)
