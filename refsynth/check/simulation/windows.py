"""Making a pair of programs smaller, by windows that cancel, without changing their distance.

A window is a few blocks at the same end of both programs. It cancels if those of the one do what
those of the other do, up to a gate on each wire and a renaming of wires, which are then carried on
to the next window. Finding windows is left to refsynth/hints/. Here each is only multiplied out,
and the errors are added up.
"""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from refsynth.check.pairs import Pair, tested_spans
from refsynth.check.simulation.blocks import IDENTITY, Block, Fused, as_product, kron
from refsynth.check.simulation.steps import Matrix, OutOfReachError, Step, applied

NEW, OLD = FRONT, BACK = 0, 1
WIDEST_WINDOW = 8


class Window(NamedTuple):
    """The numbers of some blocks of either program, in the order in which they leave its `end`."""

    end: int
    new: Sequence[int]
    old: Sequence[int]


@dataclass
class Frame:
    """At one end, wire w of the old program is `wires[w]` of the new one, after `gates[w]`."""

    wires: dict[int, int]
    gates: dict[int, Matrix]
    sources: dict[int, int] = field(init=False)
    """The inverse of `wires`."""

    def __post_init__(self) -> None:
        self.sources = {new: old for old, new in self.wires.items()}


class Remainder:
    """What is left of two programs: the blocks in `queues`, by program and wire, and the `frames`.

    Their distance differs from that of the whole by `error` at most. `gone` has the blocks of the
    old program that have left each end, and `taken` counts those of the new one that have left
    the front of each wire. The final measurements that both make are set aside in
    `measurements`, on the old program's wires, unless it `keeps_measurements`.
    """

    def __init__(self, pair: Pair[Step], keeps_measurements: bool = False) -> None:
        ours = final_measurements(pair.new)
        theirs = {} if keeps_measurements else final_measurements(pair.old)
        same = [
            b
            for b, s in theirs.items()
            if b in ours and pair.match[s.qubits[0]] == ours[b].qubits[0]
        ]
        self.measurements, aside = [theirs[bit] for bit in same], {(bit,) for bit in same}
        new, old = ([s for s in side if s.bits not in aside] for side in (pair.new, pair.old))
        self.sides = Fused(new, pair.match, renames=True), Fused(old, pair.match, renames=False)
        self.error = sum(side.error for side in self.sides)
        self.queues = [{wire: deque[int]() for wire in pair.match} for _ in self.sides]
        for side, queues in zip(self.sides, self.queues, strict=True):
            for number, block in enumerate(side.blocks):
                for wire in block.step.qubits:
                    queues[wire].append(number)
        self.taken = dict.fromkeys(pair.match, 0)
        self.gone: tuple[list[int], list[int]] = [], []
        ends = {wire: self.sides[NEW].names[end] for wire, end in pair.match.items()}
        last = {w: self.sides[NEW].last[ends[w]].conj().T @ self.sides[OLD].last[w] for w in ends}
        self.frames = Frame({w: w for w in ends}, dict.fromkeys(ends, IDENTITY)), Frame(ends, last)

    def copy(self) -> "Remainder":
        """One from which windows can be taken on trial."""
        other = copy(self)
        other.queues = [{w: queue.copy() for w, queue in side.items()} for side in self.queues]
        other.taken = dict(self.taken)
        other.gone = list(self.gone[FRONT]), list(self.gone[BACK])
        front, back = (Frame(dict(frame.wires), dict(frame.gates)) for frame in self.frames)
        other.frames = front, back
        return other

    def after(
        self, side: int, end: int, number: int, wires: Sequence[int], matrix: Matrix
    ) -> Matrix:
        """`matrix`, whose rows are on `wires`, and then a block, which from the back is undone."""
        step = self.sides[side].blocks[number].step
        if (gate := step.gate) is None:
            raise OutOfReachError("a window holds an operation that is no gate")
        gate = gate.conj().T if end == BACK else gate
        if step.qubits == tuple(wires):
            return gate @ matrix
        axes = [wires.index(wire) for wire in step.qubits]
        return applied(gate, matrix.reshape([2] * len(wires) + [-1]), axes).reshape(matrix.shape)

    def cancel(self, window: Window, slack: float) -> list[int] | None:
        """Take the window away if its error is `slack` or less, and give its old wires."""
        end, frame, numbers = window.end, self.frames[window.end], (window.new, window.old)
        taken: list[dict[int, list[int]]] = [{}, {}]
        for side in (NEW, OLD):
            for number in numbers[side]:
                for wire in self.sides[side].blocks[number].step.qubits:
                    own, queue = taken[side].setdefault(wire, []), self.queues[side][wire]
                    if len(own) == len(queue) or queue[~len(own) if end else len(own)] != number:
                        raise OutOfReachError("a window does not lie at the end of the program")
                    own.append(number)
        olds = list(dict.fromkeys([*taken[OLD], *(frame.sources[wire] for wire in taken[NEW])]))
        if not 0 < len(olds) <= WIDEST_WINDOW:
            return None
        news = [frame.wires[wire] for wire in olds]
        ours, theirs = kron([frame.gates[w] for w in olds]), np.eye(1 << len(olds), dtype=complex)
        for number in window.new:
            ours = self.after(NEW, end, number, news, ours)
        for number in window.old:
            theirs = self.after(OLD, end, number, olds, theirs)
        if (product := as_product(ours @ theirs.conj().T, slack)) is None:
            return None
        for queues, lists in zip(self.queues, taken, strict=True):
            for wire, own in lists.items():
                for _ in own:
                    queues[wire].pop() if end else queues[wire].popleft()
        for wire, gate, place in zip(olds, product.gates, product.order, strict=True):
            frame.gates[wire], frame.wires[wire], frame.sources[news[place]] = (
                gate,
                news[place],
                wire,
            )
        for wire, own in taken[NEW].items() if end == FRONT else ():
            self.taken[wire] += len(own)
        self.error += product.error
        self.gone[end].extend(window.old)
        return olds

    def without(self, windows: Iterable[Window], slack: float) -> "Remainder":
        """What is left after these windows, up to the first that does not cancel within `slack`."""
        rest = self.copy()
        for window in windows:
            if rest.cancel(window, slack) is None:
                break
        return rest

    def left(self, side: int) -> list[Block]:
        """The blocks that one program still has, in time order."""
        numbers = {number for queue in self.queues[side].values() for number in queue}
        blocks = enumerate(self.sides[side].blocks)
        return [block for k, block in blocks if k in numbers or not block.step.qubits]

    def pair(self) -> Pair[Step]:
        """The claim that is left, on the old program's wires."""
        front, back = self.frames
        name = front.sources
        match = {wire: name[end] for wire, end in back.wires.items()}
        new = [Step((wire,), gate) for wire, gate in front.gates.items()]
        new += [b.step.on(tuple(name[w] for w in b.step.qubits)) for b in self.left(NEW)]
        new += [Step((match[wire],), gate.conj().T) for wire, gate in back.gates.items()]
        return Pair(new, [block.step for block in self.left(OLD)], match)

    def suffix(self) -> list[Step]:
        """The old program's steps that come after what is left, without `measurements`."""
        old = self.sides[OLD]
        blocks = [old.blocks[number] for number in self.gone[BACK]]
        lists = [*old.waiting.values(), *(own for b in blocks for own in (b.own, *b.leads))]
        return [old.steps[index] for index in sorted(index for own in lists for index in own)]


def final_measurements(steps: Sequence[Step]) -> dict[int, Step]:
    """By its bit, each measurement that is the last step on its wire, and alone on its bit."""
    last = {wire: step for step in steps for wire in step.qubits}
    uses = Counter(bit for step in steps for bit in step.bits)
    uses.update(bit for span in tested_spans(steps) for bit in span)
    plain = (s for s in last.values() if s.name == "measure" and not s.condition)
    return {s.bits[0]: s for s in plain if len(s.qubits) == len(s.bits) == uses[s.bits[0]] == 1}
