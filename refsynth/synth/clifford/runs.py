"""Resynthesis of runs: gates that follow one another on one wire, or on one pair of wires.

A run becomes the shortest word for its Clifford, of which there are 6 on one qubit and 720 on two,
up to signs. Both passes keep the operator up to signs, and neither can add depth.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from heapq import heappop, heappush
from typing import TypeAlias

from refsynth.model.gate import TWO_QUBIT_COST
from refsynth.model.pauli import conjugate_columns
from refsynth.synth.clifford.gates import Op

Element: TypeAlias = tuple[int, ...]
"""An unsigned tableau as its x columns and then its z columns."""


def element_of(n: int, gates: Iterable[Op], start: Element | None = None) -> Element:
    """The element `start`, by default the identity on n qubits, followed by `gates`."""
    columns = list(start or (1 << bit for bit in range(2 * n)))
    xs, zs = columns[:n], columns[n:]
    conjugate_columns(xs, zs, gates)
    return (*xs, *zs)


@cache
def shortest_words(n: int) -> Mapping[Element, tuple[Op, ...]]:
    """For each element on n = 1 or 2 qubits, a word in H, S and CNOT with the fewest CNOTs.

    On two qubits, 36, 324, 324 and 36 elements need 0, 1, 2 and 3 CNOTs.
    """
    letters: list[Op] = [(name, (qubit,)) for qubit in range(n) for name in ("h", "s")]
    letters += [("cx", (0, 1)), ("cx", (1, 0))] * (n - 1)
    words: dict[Element, tuple[Op, ...]] = {}
    queue: list[tuple[int, int, tuple[Op, ...], Element]] = [(0, 0, (), element_of(n, ()))]
    while queue:
        cnots, length, word, element = heappop(queue)
        if element not in words:
            words[element] = word
            for letter in letters:
                if (reached := element_of(n, [letter], element)) not in words:
                    cost = cnots + (letter[0] == "cx")
                    heappush(queue, (cost, length + 1, (*word, letter), reached))
    return words


@lru_cache(maxsize=1 << 14)
def cheapest_equivalent(gates: tuple[Op, ...]) -> tuple[Op, ...]:
    """Gates on the wires 0 and 1 that equal `gates` up to signs, with the fewest CNOTs."""
    return shortest_words(2)[element_of(2, gates)]


def merge_pair_runs(gates: Iterable[Op]) -> list[Op]:
    """Replace each longest run on two wires that can do with fewer CNOTs. Three always do."""
    return [gate for run in pair_runs(gates) for gate in _cheapest(run)]


def pair_runs(gates: Iterable[Op]) -> list[list[Op]]:
    """The longest runs on one or two wires, in the order in which they start."""
    runs: list[list[Op]] = []
    latest: dict[int, list[Op]] = {}
    for gate in gates:
        first, last = gate[1][0], gate[1][-1]
        run = latest.get(first)
        if run is None or run is not latest.get(last):
            runs.append(run := [])
            latest[first] = latest[last] = run
        run.append(gate)
    return runs


def _cheapest(run: list[Op]) -> list[Op]:
    cost = _cost(run)
    if cost < 2:
        return run
    wires = run[0][1]
    local = tuple((name, tuple(map(wires.index, qubits))) for name, qubits in run)
    word = cheapest_equivalent(local)
    if _cost(word) == cost:
        return run
    return [(name, tuple(wires[qubit] for qubit in qubits)) for name, qubits in word]


def _cost(gates: Iterable[Op]) -> int:
    return sum(TWO_QUBIT_COST.get(name, 0) for name, _ in gates)


def merge_wire_runs(gates: Iterable[Op]) -> list[Op]:
    """Replace each run of one-qubit gates by its shortest word in H and S, of 3 gates at most."""
    words, identity = shortest_words(1), element_of(1, ())
    waiting: dict[int, Element] = {}
    merged: list[Op] = []
    for gate in gates:
        name, qubits = gate
        if len(qubits) == 1:
            waiting[qubits[0]] = _after(waiting.get(qubits[0], identity), name)
            continue
        for wire in qubits:
            if wire in waiting:
                merged += [(letter, (wire,)) for letter, _ in words[waiting.pop(wire)]]
        merged.append(gate)
    return merged + [(name, (w,)) for w in sorted(waiting) for name, _ in words[waiting[w]]]


@cache
def _after(element: Element, name: str) -> Element:
    return element_of(1, [(name, (0,))], element)


def simplify_runs(gates: Sequence[Op]) -> list[Op]:
    """Merge runs on pairs until none gets cheaper, and then the runs on single wires."""
    while _cost(merged := merge_pair_runs(gates)) < _cost(gates):
        gates = merged
    return merge_wire_runs(gates)
