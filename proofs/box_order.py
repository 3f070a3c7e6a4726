"""The order of Algorithm 2 suits Lemma 3, for every n: Maslov and Yang (2023), Lemmas 1 and 2.

In the second network every label moves one wire a round, and rests for a round at either end. On a
line that is unfolded at both ends it moves straight on, which gives the round in which two meet.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Loop, Ranges, Run, Span, broken, with_names
from proofs.sorting import is_compared, t
from proofs.statements import Index, i, j, n, w, within
from proofs.symbolic import Cells, Number, decide, given, on_every_path, term
from refsynth.synth.clifford.hadamard_free_line import boxes_of_network, phased_box
from refsynth.synth.clifford.phase_schedule import layer_order, phase_schedule

k, a, x = z3.Ints("k a x")


def _unfolded_start(label: Index) -> Index:
    wire = n - 1 - label
    return z3.If(wire % 2 == 0, wire, -1 - wire)


def label_on(wire: Index, number: Index) -> Index:
    """Before round `number`."""
    start = z3.If((wire + number) % 2 == 0, wire, -1 - wire) - number
    return n - 1 - z3.If(start >= 0, start, z3.If(start >= 0 - n, -1 - start, start + 2 * n))


def when(first: Index, second: Index) -> Index:
    """The round in which two labels meet."""
    half = (_unfolded_start(first) + _unfolded_start(second)) / 2
    return z3.If(half < 0, -1 - half, n - 1 - half)


def _labels_before(comparator: Index) -> Cells:
    return Cells(lambda at: Number(z3.If(at < comparator, label_on(at, t + 1), label_on(at, t))))


def labels_meet_once() -> None:
    """By induction over the boxes, in the rounds that sorting.py shows the network to have."""
    zero = term(0)

    def base() -> z3.BoolRef:
        lists = {"range": Run.upto, "reversed": Run.backwards, "list": lambda run: run}
        labels = Loop(boxes_of_network, 0).before(n=Number(n), **lists)["labels"]
        return z3.And(labels.length == n, term(labels.at(w)) == label_on(w, zero))

    def step() -> z3.BoolRef:
        labels = _labels_before(w)
        ran = Loop(boxes_of_network, 0, 0).step(labels=labels, number=Number(t), w=Number(w))
        number, wire, pair = ran["yielded"]
        low, high = map(term, pair)
        kept = z3.Implies(within(k), labels.at(k).term == _labels_before(w + 2).at(k).term)
        is_box = z3.And(within(low, high), low < high, when(low, high) == t, term(number) == t)
        return z3.And(is_box, term(wire) == w, low == label_on(w + 1, t), kept)

    on_every_path(step, within(t), is_compared(w, t, zero))
    on_every_path(base, within(w))
    resting = (z3.Not(is_compared(w, t, zero)), z3.Not(is_compared(w - 1, t, zero)))
    prove(label_on(w, t + 1) == label_on(w, t), within(w, t), *resting)
    prove(label_on(w, t) != label_on(k, t), within(w, k, t), w != k)
    # The larger label of any two is then on the upper wire of a box, and the other below it.
    time, start = when(i, j), _unfolded_start(j)
    place = z3.If(start + time < 0, -1 - start - time, start + time)
    wire = z3.If(place < n, place, 2 * n - 1 - place)
    meet = (is_compared(wire, time, zero), label_on(wire, time) == j, label_on(wire + 1, time) == i)
    prove(z3.And(within(time), *meet), within(i, j), i < j)


def boxes_hold_the_sum() -> None:
    """The phase is on u + v. The upper wire gets v, and the lower u, or u + v from a SWAP+."""
    for is_swap_plus in (False, True):
        values, phased = [1, 2], []
        for name, wires in phased_box(0, is_swap_plus, 1):
            if name == "cx":
                values[wires[1]] ^= values[wires[0]]
            else:
                phased.append((name, values[wires[0]]))
        require(phased == [("s", 3)] and values == [2, 3 if is_swap_plus else 1], f"{values}")


def _diagonals() -> list[Span]:
    ranges = Ranges(k)
    with_names(layer_order, range=ranges)(Number(n))
    names = iter("ab")
    joined = with_names(layer_order, range=lambda *_: next(names))(0)
    require(joined == ["a", "b"], "the order is not one range and then another")
    return ranges.spans


def _place(spans: list[Span], label: Index) -> Index:
    """A number that rises along the shipped order."""
    first, second = spans
    return z3.If(first.holds(label), first.way_to(label), n + second.way_to(label))


class _Remaining:
    """The order up to the diagonal i, of which a loop sees just the entry k."""

    def __init__(self, spans: list[Span]) -> None:
        self.place, self.end = partial(_place, spans), _place(spans, i) + 1

    def pop(self) -> Number:
        self.end -= 1
        return Number(i)

    def __contains__(self, label: Number) -> bool:
        return decide(z3.And(within(label.term, label.term + 1), self.place(label.term) < self.end))

    def __iter__(self) -> Iterator[Number]:
        return iter([Number(k)] * (Number(k) in self))


def lemma_3_gets_the_earlier_boxes() -> z3.BoolRef:
    """Box(i, j) is turned just if it is a SWAP+, and is given k once if box(j, k) comes earlier."""
    given(within(i, i + 1))
    is_plus, turned, asked = z3.Bool("SWAP+"), [], []
    wanted = iter((j, k))

    def members(*ends: Any) -> list[Number]:
        (ranges := Ranges(next(wanted)))(*ends)
        require(ranges.spans[0].step == 1, "the boxes of a diagonal are not taken in their order")
        return [ranges.element] * decide(ranges.spans[0].holds(ranges.element.term))

    class Boxes:
        def __contains__(self, box: Any) -> bool:
            asked.append(z3.And(box[0].term == i, box[1].term == j))
            return decide(is_plus)

    names = {"n": Number(n), "order": _Remaining(_diagonals()), "schedule": "the schedule"}
    names |= {"swap_plus": Boxes(), "add_swap_plus": lambda *call: turned.append(call)}
    Loop(phase_schedule, 0).step(**names, range=members)
    facts = [*asked, z3.And(i < j, j < n, is_plus) == bool(turned)]
    for schedule, low, high, earlier in turned:
        is_earlier = z3.And(within(k), k != j, when(j, k) < when(i, j))
        facts += [low.term == i, high.term == j, z3.If(is_earlier, 1, 0) == len(earlier)]
        facts.append(z3.BoolVal(schedule == "the schedule"))
    return z3.And(*facts)


def changed_boxes_are_plain() -> z3.BoolRef:
    """A label holds its c until it meets a smaller one in a SWAP+. Let (a, x) be any SWAP+ so far.
    It comes too late to touch box(i, j), or box(j, k) or box(i, k) for an earlier k."""
    first, second = spans = _diagonals()
    is_diagonal = within(k, k + 1)
    listed = z3.And(
        is_diagonal == z3.Or(first.holds(k), second.holds(k)),
        z3.Not(z3.And(first.holds(k), second.holds(k))),
    )
    is_done = z3.Or(_place(spans, a) > _place(spans, i), z3.And(a == i, x < j))
    is_earlier = z3.And(within(k), k != j, when(j, k) < when(i, j))
    late = z3.And(
        z3.Implies(z3.Or(x == i, x == j), when(i, j) < when(a, x)),
        z3.Implies(z3.And(is_earlier, x == k), when(j, k) < when(a, x)),
        z3.Implies(z3.And(is_earlier, z3.Or(x == i, x == k)), when(i, k) <= when(a, x)),
    )
    return z3.And(listed, z3.Implies(z3.And(within(i, j, a, x), i < j, a < x, is_done), late))


_earlier = partial(on_every_path, lemma_3_gets_the_earlier_boxes)
_plain = partial(on_every_path, changed_boxes_are_plain)

CLAIMS = (
    Claim(
        "A box has its phase on the sum of its wires, and only a SWAP+ changes a label's parity",
        "all n",
        boxes_hold_the_sum,
        broken(boxes_hold_the_sum, phased_box, "exponent, w + 1", "exponent, w"),
    ),
    Claim(
        "Each two labels meet in one box, in the round that a formula gives",
        "all n",
        labels_meet_once,
        broken(labels_meet_once, boxes_of_network, "(labels[w], labels[w + 1])", "(w, w + 1)"),
    ),
    Claim(
        "Algorithm 2 turns each SWAP+, and gives Lemma 3 the boxes that come earlier on label j",
        "all n",
        _earlier,
        broken(_earlier, phase_schedule, "if k < j", "if k <= j"),
    ),
    Claim(
        "In its order, every box that Lemma 3 changes still holds a plain sum of two labels",
        "all n",
        _plain,
        broken(_plain, layer_order, "(n - 1) % 2, n - 2, 2", "n - 3, -1, -2"),
    ),
)
