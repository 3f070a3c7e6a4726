"""Circuits for a product of rotations about Pauli strings, whose order may be free.

One is built term by term, at any width. The others come from beams that see the whole product.

The beams run on up to 48 qubits, and always take the terms that are nearest to one wire.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count, groupby, product
from typing import TypeAlias

import numpy as np

from refsynth.engine.race import checkpoint
from refsynth.model import Topology
from refsynth.model.gate import Pair
from refsynth.model.program import Operation
from refsynth.rewrite.pauli_frames import PLAIN
from refsynth.rewrite.replacement import Draft
from refsynth.rewrite.rotations.beam import Beam, BeamSettings, for_free_order, random_settings
from refsynth.rewrite.rotations.form import Form
from refsynth.rewrite.rotations.network import Network, Renaming, Step, Translation, rescheduled
from refsynth.rewrite.rotations.pair_stages import Term
from refsynth.rewrite.rotations.resynthesis import Context, Finisher

_Strings: TypeAlias = dict[int, dict[int, int]]
"""For each term's number, its Pauli on each qubit."""

_NAMES = ("cx", "h", "s", "sdg", "sx", "x", "z", "rz")
_BEAMS, _WIDEST = 5, 96
"""The work is shared among about so many beams, unless they would be wider."""


def by_terms(terms: Sequence[Term], n: int, is_free: bool) -> list[Step]:
    """Each term by a tree of gates. Neighbours on the same qubits share what they can.

    If the order `is_free`, the terms on two qubits come first, by a colouring of their graph.
    """
    numbers = list(range(len(terms)))
    if is_free:
        edges = sorted({(t.qubits[0], t.qubits[1]) for t in terms if len(t.qubits) == 2})
        colours: dict[tuple[int, ...], int] = dict(edge_colours(edges).items())
        numbers.sort(key=lambda k: (colours.get(terms[k].qubits, len(edges)), terms[k][:2]))
    steps: list[Step] = []
    frames = [PLAIN] * n
    for qubits, group in groupby(numbers, key=lambda number: terms[number].qubits):
        strings = {k: dict(zip(qubits, terms[k].paulis, strict=True)) for k in group}
        outer, rest = _shared_gates(strings) if len(qubits) > 2 else ([], list(qubits))
        steps += Renaming(range(n), frames).of(outer)
        for part in _commuting_sets(strings, rest, is_free):
            inner = _on_an_edge(part, *rest) if len(part) > 1 else _tree(part, rest)
            steps += Renaming(range(n), frames).of(inner)
            if len(part) == 3:
                # Its gates leave a quarter turn of the second qubit, about the Pauli they share.
                _, wire, _, axis = steps[-1]
                frames[wire] = tuple(p if p in (0, axis) else p ^ axis for p in frames[wire])
        steps += Renaming(range(n), frames).of(outer[::-1])
    return steps


def edge_colours(edges: Sequence[Pair]) -> dict[Pair, int]:
    """Colours that differ at each vertex. A bipartite graph gets as many as its largest degree.

    An edge takes a colour that is free at one end, after exchanging it with one that is free at the
    other along their alternating path (Kempe). If all such paths close a cycle, it gets a new one.
    """
    ends: defaultdict[int, dict[int, int]] = defaultdict(dict)
    degrees = np.bincount(np.array(edges, np.intp).ravel(), minlength=1)
    colours = int(degrees.max())
    for a, b in edges:
        free = ([c for c in range(colours) if c not in ends[vertex]] for vertex in (a, b))
        for colour, other in sorted(product(*free), key=lambda pair: pair[0] != pair[1]):
            path = [b]
            while (after := ends[path[-1]].get((other, colour)[len(path) % 2])) is not None:
                path.append(after)
            if path[-1] != a:
                swapped = {colour: other, other: colour}
                for vertex in path:
                    ends[vertex] = {swapped.get(c, c): far for c, far in ends[vertex].items()}
                break
        else:
            colour, colours = colours, colours + 1
        ends[a][colour], ends[b][colour] = b, a
    return {(a, b): colour for a, own in ends.items() for colour, b in own.items() if a < b}


def _shared_gates(strings: _Strings) -> tuple[list[Step], list[int]]:
    """Gates that take all the strings off the qubits on which they agree, and the qubits left."""
    first = next(iter(strings.values()))
    letters = {qubit: {string[qubit] for string in strings.values()} for qubit in first}
    shared = [qubit for qubit in first if len(letters[qubit]) == 1]
    gates, rest = _gathering(shared, first), [q for q in first if len(letters[q]) > 1]
    for qubit in rest if shared else ():
        if unused := {1, 2, 3} - letters[qubit]:
            return [*gates, (shared[0], qubit, first[shared[0]], unused.pop())], rest
    return gates, shared[:1] + rest


def _commuting_sets(strings: _Strings, qubits: list[int], is_free: bool) -> list[_Strings]:
    """On two qubits, sets whose strings share no letter. On others, each string alone."""
    sets: list[_Strings] = []
    for number, string in strings.items():
        for each in [] if len(qubits) != 2 else sets if is_free else sets[-1:]:
            if all(other[q] != string[q] for other in each.values() for q in qubits):
                each[number] = string
                break
        else:
            sets.append({number: string})
    return sets


def _on_an_edge(strings: _Strings, a: int, b: int) -> list[Step]:
    """Two or three terms such as XX, YY and ZZ, with one gate each."""
    (first, one), (second, two), *third = strings.items()
    steps = [(a, b, one[a], two[b]), (b, ~first, one[b], 0), (a, ~second, two[a], 0)]
    for number, three in third:
        return [*steps, (a, b, two[a], two[b]), (b, ~number, one[b], 0), (a, b, three[a], two[b])]
    return [*steps, steps[0]]


def _tree(strings: _Strings, wires: list[int]) -> list[Step]:
    ((number, string),) = strings.items()
    gates = _gathering(wires, string)
    return [*gates, (wires[0], ~number, string[wires[0]], 0), *gates[::-1]]


def _gathering(wires: list[int], string: dict[int, int]) -> list[Step]:
    """A balanced tree that takes the string off all `wires` but the first."""
    gates: list[Step] = []
    while len(wires) > 1:
        pairs = zip(wires[1::2], wires[::2], strict=False)
        gates += [(a, b, string[a], 2 if string[b] == 1 else 1) for a, b in pairs]
        wires = wires[::2]
    return gates


def by_beams(
    steps: list[Step],
    context: Context,
    finish: Finisher,
    work: int,
    random: np.random.RandomState,
    report: Callable[[float], None],
) -> Iterator[Network]:
    """Networks for the rotations of `steps`, which leave no entangling Clifford operator."""
    n, layered = len(context.ready), context.metric == "depth"
    form, spent, width = Form(steps, context.tails, context.may_reorder), 0, 1
    for number in count():
        if spent >= work or number == 4 * _BEAMS:
            return
        report(spent / work)
        settings = random_settings(layered, random) if number else BeamSettings(layered)
        if context.may_reorder:
            settings = for_free_order(settings, random)
        beam = Beam(form, context.device, context.permute, settings, random)
        ways, is_whole, cost = beam.run(width, context.ready, 4 * n * (form.count + n))
        for gates in ways[:1]:
            checkpoint()
            found, names = form.replayed(gates if is_whole else gates + finish(gates[::-1]))
            yield Network(rescheduled(found, n), list(names.wires))
        spent, affordable = spent + cost, width * work // _BEAMS // max(cost, 1)
        width = max(min(affordable, 8 * width, _WIDEST), 1)


def written(network: Network, terms: Sequence[Term], device: Topology) -> Draft:
    """The gates of a network whose rotations are the `terms`."""
    translation = Translation([], len(network.outputs))
    translation.rotations = [(term.rotation, term.paulis.count(3) & 3) for term in terms]
    gates: list[Operation] = translation.written(network, device, _NAMES)
    return Draft(gates, network.outputs)
