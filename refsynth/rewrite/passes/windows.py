"""Replacing the windows of a circuit, which are its stretches on a few wires, by optimal circuits.

A window of CNOTs has up to 4 wires, and is replaced by a circuit of least depth. One of a Clifford
circuit has up to 3, and is replaced by a circuit of the fewest gates. Any two gates on 3 wires
overlap, so that has the least depth too. Up to one-qubit gates at the end there are 6,720 operators
on 3 wires, and a table holds the cost of each.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from operator import add
from typing import TypeAlias

import numpy as np

from refsynth.device.distances import Ints
from refsynth.engine.race import checkpoint
from refsynth.engine.scheduling import AnyGate
from refsynth.gf2.rows import invert_rows
from refsynth.model import Pair, Topology
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.model.problem import Metric
from refsynth.rewrite.pauli_frames import PLAIN, Frame
from refsynth.search.whole_layers import pack, whole_table
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate

Columns: TypeAlias = tuple[tuple[int, ...], ...]
"""[wire][p]: the string on the inputs, as 6 bits, that ends as Pauli p on the wire."""
Option: TypeAlias = tuple[tuple[PauliGate, ...], tuple[Frame, ...]]

_START: Columns = tuple((0, 1 << 2 * wire, 2 << 2 * wire, 3 << 2 * wire) for wire in range(3))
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
            options += _shallowest_cnots(_induced(topology, tuple(wires)), tuple(rows))
        result += [(wires[a], wires[b]) for a, b in options[choice.take(options)]]
    return result


@lru_cache(maxsize=1 << 16)
def _shallowest_cnots(device: Topology, rows: tuple[int, ...]) -> list[list[Pair]]:
    """Two circuits of least depth: one with its smaller layers last, and one with them first."""
    table = whole_table(device)
    forwards, backwards = (table.reduction(pack(each)) or [] for each in (invert_rows(rows), rows))
    return [forwards, backwards[::-1]]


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
        options: list[Option] = [(own, (PLAIN,) * 3)]
        if len(own) > 1:
            options += _shortest_words(_induced(topology, tuple(wires)).edges, own)
        word, turns = options[choice.take([[(g.a, g.b) for g in word] for word, _ in options])]
        paulis = []
        for wire, used, turn in zip(wires, names, turns, strict=False):
            order = [*dict.fromkeys([*used, *PLAIN])]
            paulis.append([frames[wire][pauli] for pauli in order])
            if turn != PLAIN:
                frames[wire] = tuple(paulis[-1][turn[order.index(pauli)]] for pauli in PLAIN)
        result += [PauliGate(wires[a], wires[b], paulis[a][p], paulis[b][q]) for a, b, p, q in word]
    if at_start:
        return [PauliGate(a, b, frames[a].index(p), frames[b].index(q)) for a, b, p, q in result]
    return result


@lru_cache(maxsize=1 << 16)
def _shortest_words(edges: tuple[Pair, ...], gates: tuple[PauliGate, ...]) -> list[Option]:
    """Shortest words that end on the first edge and on the last, if they can. With each comes,
    for each wire, the Pauli after the word that stands for each Pauli after `gates`."""
    costs, moves = _table(edges)
    wanted, options = _after(_START, gates), []
    for order in (moves, moves[::-1]):
        state, undoing = wanted, []
        while cost := costs[_key(state)]:
            undoing.append(next(m for m in order if costs[_key(_after(state, [m]))] < cost))
            state = _after(state, undoing[-1:])
        word = tuple(
            PauliGate(a, b, _START[a].index(state[a][p]), _START[b].index(state[b][q]))
            for a, b, p, q in reversed(undoing)
        )
        reached = _after(_START, word)
        options.append((word, tuple(tuple(map(reached[w].index, wanted[w])) for w in range(3))))
    return options


def _after(columns: Columns, gates: Sequence[PauliGate]) -> Columns:
    state = list(columns)
    for a, b, p, q in gates:
        for wire, kept, bits in ((a, p, state[b][q]), (b, q, state[a][p])):
            _, x, z, y = state[wire]
            state[wire] = 0, x ^ bits * (kept != 1), z ^ bits * (kept != 2), y ^ bits * (kept != 3)
    return tuple(state)


def _key(columns: Columns) -> int:
    """The same for operators that differ by one-qubit gates at the end."""
    key = 0
    for wire in columns:
        _, low, middle, _ = sorted(wire)
        key = key << 12 | low << 6 | middle
    return key


@cache
def _table(edges: tuple[Pair, ...]) -> tuple[dict[int, int], list[PauliGate]]:
    """The fewest gates for each key, by breadth-first search, and the gates."""
    moves = [PauliGate(a, b, p, q) for a, b in edges for p, q in PAULI_PAIRS[1:]]
    costs, level = {_key(_START): 0}, np.array([_START], np.int64)
    while len(level):
        cost, children = max(costs.values()) + 1, np.concatenate([_moved(level, m) for m in moves])
        ordered = np.sort(children, axis=2)
        keys = ((ordered[:, :, 1] << 6 | ordered[:, :, 2]) << [24, 12, 0]).sum(axis=1)
        distinct, places = np.unique(keys, return_index=True)
        fresh = [key not in costs for key in distinct.tolist()]
        costs |= dict.fromkeys(distinct[fresh].tolist(), cost)
        level = children[places[fresh]]
    return costs, moves


def _moved(states: Ints, gate: PauliGate) -> Ints:
    moved, (a, b, p, q) = states.copy(), gate
    for wire, pauli, added in ((a, p, states[:, b, q]), (b, q, states[:, a, p])):
        moved[:, wire, [k for k in (1, 2, 3) if k != pauli]] ^= added[:, None]
    return moved
