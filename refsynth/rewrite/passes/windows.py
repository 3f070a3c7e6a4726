"""Replacing the windows of a circuit, which are its stretches on a few wires, by optimal circuits.

A window of CNOTs has up to 4 wires, and one of a Clifford circuit up to 3. The circuits come from
search/tables.py.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import add
from typing import TypeAlias

from refsynth.engine.race import checkpoint
from refsynth.engine.scheduling import AnyGate
from refsynth.gf2.rows import invert_rows
from refsynth.model import Pair, Topology
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.model.problem import Metric
from refsynth.rewrite.pauli_frames import PLAIN, Frame
from refsynth.search.tables import clifford_table, images_of, matrix_table, preceded
from refsynth.synth.clifford.pauli_gates import PauliGate

Option: TypeAlias = tuple[tuple[PauliGate, ...], tuple[Frame, ...]]

_induced = lru_cache(maxsize=1 << 12)(Topology.induced)


def _cut_into_windows(
    gates: Sequence[AnyGate], size: int
) -> Iterator[tuple[list[int], list[Pair], list[AnyGate]]]:
    """Windows in an order in which they can run: the wires of each, the places among those of each
    gate's wires, and the gates."""
    open_on: dict[int, tuple[list[int], list[AnyGate]]] = {}

    def close(wire: int) -> tuple[list[int], list[Pair], list[AnyGate]]:
        wires, own = open_on[wire]
        for each in wires:
            del open_on[each]
        ordered = sorted(wires)
        return ordered, [(ordered.index(gate[0]), ordered.index(gate[1])) for gate in own], own

    for gate in gates:
        while True:
            first, second = (open_on.get(wire, ([wire], [])) for wire in gate[:2])
            if first is second or len(first[0]) + len(second[0]) <= size:
                break
            yield close(gate[len(second[0]) > len(first[0])])
        if first is not second:
            first = first[0] + second[0], first[1] + second[1]
            open_on.update(dict.fromkeys(first[0], first))
        first[1].append(gate)
    while open_on:
        yield close(min(open_on))


class _Chooser:
    """Chooses a circuit for each window in turn, knowing what comes before it and after."""

    def __init__(
        self, windows: Sequence[tuple[list[int], list[Pair], object]], n: int, metric: Metric
    ) -> None:
        self.metric, self.times = metric, [0] * n
        self.to_come: list[tuple[list[int], list[int]]] = []
        after = [0] * n
        for wires, gates, _ in reversed(windows):
            self.to_come.append((wires, tail := [after[wire] for wire in wires]))
            for wire, time in zip(wires, finish_times(reversed(gates), tail), strict=True):
                after[wire] = time

    def take(self, options: Sequence[Sequence[Pair]]) -> int:
        """The best option for the next window."""
        checkpoint()
        wires, tail = self.to_come.pop()
        ready = [self.times[wire] for wire in wires]
        ends = [finish_times(option, ready) for option in options]

        def rank(index: int) -> tuple[int, int, int]:
            longest = max(map(add, ends[index], tail))
            size, spent = len(options[index]), sum(ends[index])
            return (longest, size, spent) if self.metric == "depth" else (size, longest, spent)

        best = min(range(len(options)), key=rank) if len(options) > 1 else 0
        for wire, time in zip(wires, ends[best], strict=True):
            self.times[wire] = time
        return best


def replace_windows(
    cnots: Sequence[Pair], topology: Topology, size: int, metric: Metric = "depth"
) -> list[Pair]:
    """Take an optimal window wherever it shortens the longest path through it, or saves gates."""
    windows = list(_cut_into_windows(cnots, size))
    choice = _Chooser(windows, topology.num_qubits, metric)
    result: list[Pair] = []
    for wires, gates, _ in windows:
        options = [gates]
        if len(gates) > 2:
            rows = [1 << place for place in range(len(wires))]
            apply_cnots(rows, gates)
            options += _optimal_cnots(_induced(topology, tuple(wires)), tuple(rows))
        result += [(wires[a], wires[b]) for a, b in options[choice.take(options)]]
    return result


@lru_cache(maxsize=1 << 16)
def _optimal_cnots(device: Topology, rows: tuple[int, ...]) -> list[list[Pair]]:
    """For each best trade of depth against size, two circuits: one from each end."""
    table, inverse = matrix_table(device), invert_rows(rows)
    return [
        gates
        for depth, _ in table.costs(rows)
        for gates in (table.reduction(inverse, depth), table.reduction(rows, depth)[::-1])
    ]


def replace_pauli_windows(
    gates: Sequence[PauliGate], topology: Topology, metric: Metric = "depth", at_start: bool = False
) -> list[PauliGate]:
    """Better gates that are the same up to one-qubit gates at their end, or else `at_start`."""
    windows = list(_cut_into_windows(gates, 3))
    choice = _Chooser(windows, topology.num_qubits, metric)
    frames = [PLAIN] * topology.num_qubits
    result: list[PauliGate] = []
    for wires, pairs, old in windows:
        # Paulis are renumbered in the order of their first use, so that windows recur.
        names = [{0: 0} for _ in wires]
        own = tuple(
            PauliGate(
                a, b, names[a].setdefault(p, len(names[a])), names[b].setdefault(q, len(names[b]))
            )
            for (a, b), (_, _, p, q) in zip(pairs, old, strict=True)
        )
        options: list[Option] = [(own, (PLAIN,) * len(wires))]
        if len(own) > 1:
            options += _shortest_words(_induced(topology, tuple(wires)), own)
        word, turns = options[choice.take([[(g.a, g.b) for g in word] for word, _ in options])]
        paulis = []
        for wire, used, turn in zip(wires, names, turns, strict=True):
            order = [*dict.fromkeys([*used, *PLAIN])]
            paulis.append([frames[wire][pauli] for pauli in order])
            if turn != PLAIN:
                frames[wire] = tuple(paulis[-1][turn[order.index(pauli)]] for pauli in PLAIN)
        result += [PauliGate(wires[a], wires[b], paulis[a][p], paulis[b][q]) for a, b, p, q in word]
    if at_start:
        return [PauliGate(a, b, frames[a].index(p), frames[b].index(q)) for a, b, p, q in result]
    return result


@lru_cache(maxsize=1 << 16)
def _shortest_words(device: Topology, gates: tuple[PauliGate, ...]) -> list[Option]:
    """Shortest words that end on the first edge and on the last, if they can. With each comes,
    for each wire, the Pauli after the word that stands for each Pauli after `gates`."""
    table, start = clifford_table(device), images_of([1 << k for k in range(2 * device.num_qubits)])
    # These are the images under the inverse, whose first gate is the last of the window.
    wanted, options = preceded(start, gates), []
    for order in (table.moves, table.moves[::-1]):
        state, undoing = wanted, []
        while gate := table.first_gate(state, order):
            undoing.append(gate)
            state = preceded(state, [gate])
        word = tuple(
            PauliGate(a, b, start[a].index(state[a][p]), start[b].index(state[b][q]))
            for a, b, p, q in reversed(undoing)
        )
        reached = zip(preceded(start, word), wanted, strict=True)
        options.append((word, tuple(tuple(map(found.index, own)) for found, own in reached)))
    return options
