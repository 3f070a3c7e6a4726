"""Finding windows that cancel, from both ends of two circuits.

Mostly the next block of one circuit is the next of the other. Where it is not, a set of wires is
grown around the place, every way to take a few blocks of either circuit inside it is listed, and
all pairs of those are tried at once. Nothing is taken unless it cancels, so a fault stops each end
just short of itself, and what is left shows where it is.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refsynth.check.simulation.blocks import TIGHT, as_product, kron
from refsynth.check.simulation.steps import Matrix
from refsynth.check.simulation.windows import BACK, FRONT, NEW, OLD, Remainder, Window

LOOSE = 3e-4
"""What a window may neglect once no exact one is left. Qiskit rounds blocks by up to about 1e-4."""
_MOST_PREFIXES, _MOST_SETS = 48, 40
"""For one set of wires and circuit; and around one block, for each width. They are not fitted."""
_SMALL = 6
"""A remainder on so few wires is better simulated than cancelled inexactly or in wide windows."""
_PATIENCE = 2000
"""How many sets of wires may fail in a row before the circuits are taken to be unrelated."""


class _Prefix(NamedTuple):
    """Some blocks that can leave together, their product, and how many they are on each wire."""

    blocks: tuple[int, ...]
    matrix: Matrix
    counts: tuple[int, ...]


class WindowSearch:
    """Takes windows off `rest`. At the front it leaves the old circuit's `fixed` wires alone."""

    def __init__(
        self,
        rest: Remainder,
        fixed: Collection[int],
        limit: float,
        poll: Callable[[], None],
        ends: Sequence[int] = (FRONT, BACK),
    ) -> None:
        self.rest, self.fixed, self.poll, self.ends = rest, frozenset(fixed), poll, ends
        self.loose = max(LOOSE, min(limit, 0.1))
        self.found: list[Window] = []
        self.changes = dict.fromkeys(rest.queues[OLD], 0)
        self.known: dict[object, tuple[float, Window] | None] = {}
        self.failures = 0

    def run(self, is_exact: bool = False) -> list[Window]:
        """The windows, in the order in which they cancel."""
        for end in self.ends:
            self._take_equal_blocks(end, list(self.changes), TIGHT)
        # A loose window taken too early would pair blocks that merely have small angles.
        slacks = sorted({LOOSE / 30, LOOSE / 10, LOOSE / 3, LOOSE, self.loose})
        stages = [(2, TIGHT), (3, TIGHT), (2, 1e3 * TIGHT), (4, TIGHT)]
        stages += [*((w, slack) for slack in slacks for w in (2, 3, 4)), (5, LOOSE), (6, LOOSE)]
        stage = 0
        while stage < len(stages) and self.failures < _PATIENCE:
            width, slack = stages[stage]
            if slack > 1e3 * TIGHT and (is_exact or len(self._busy_wires()) <= _SMALL):
                break
            stage = 0 if self._sweep(width, slack) else stage + 1
        return self.found

    def _busy_wires(self) -> set[int]:
        name = self.rest.frames[FRONT].sources
        new, old = ({w for w, queue in side.items() if queue} for side in self.rest.queues)
        return old.union(name[wire] for wire in new)

    def _sweep(self, width: int, slack: float) -> bool:
        """Try around each block that could leave now. Whether anything did."""
        before = len(self.found)
        for end in self.ends:
            for wire in self.changes:
                for side in (OLD, NEW):
                    self._take_around(end, side, wire, width, slack)
            if len(self.found) > before:
                return True
        return False

    def _take_around(self, end: int, side: int, wire: int, width: int, slack: float) -> None:
        if (number := self._ready(end, side, wire)) is None:
            return
        seed = self._wires(end, side, number)
        for wires in self._sets(end, seed, width) if wire == min(seed) else ():
            best = self._best(end, wires)
            if best and best[0] <= slack and (touched := self._take(best[1], slack)):
                self._take_equal_blocks(end, touched, min(slack, max(TIGHT, 4 * best[0])))
                return

    def _take(self, window: Window, slack: float) -> list[int]:
        if touched := self.rest.cancel(window, slack) or []:
            self.found.append(window)
            self.failures = 0
        for wire in touched:
            self.changes[wire] += 1
        return touched

    def _take_equal_blocks(self, end: int, wires: list[int], slack: float) -> None:
        """The usual case: a block for a block, or a SWAP of the old circuit for nothing."""
        while wires:
            self.poll()
            if (old := self._ready(end, OLD, wire := wires.pop())) is None:
                continue
            new, own = self._ready(end, NEW, wire), set(self._wires(end, OLD, old))
            is_alike = new is not None and set(self._wires(end, NEW, new)) == own
            both = self._take(Window(end, (new or 0,), (old,)), slack) if is_alike else []
            wires += both or self._take(Window(end, (), (old,)), TIGHT)

    def _wires(self, end: int, side: int, number: int) -> Sequence[int]:
        """The wires of a block, by the names that the old circuit has for them."""
        wires = self.rest.sides[side].blocks[number].step.qubits
        return wires if side == OLD else [self.rest.frames[end].sources[wire] for wire in wires]

    def _next(self, end: int, side: int, wire: int, depth: int = 0) -> int | None:
        """The block that comes after `depth` others on a wire, if it may ever leave."""
        queue = self.rest.queues[side][wire if side == OLD else self.rest.frames[end].wires[wire]]
        if depth >= len(queue) or (side == OLD and end == FRONT and wire in self.fixed):
            return None
        number = queue[~depth if end == BACK else depth]
        return None if self.rest.sides[side].blocks[number].step.gate is None else number

    def _ready(self, end: int, side: int, wire: int) -> int | None:
        """The next block on a wire, if it is the next on all its wires."""
        if (number := self._next(end, side, wire)) is None:
            return None
        wires = self._wires(end, side, number)
        return number if all(self._next(end, side, w) == number for w in wires) else None

    def _moves(
        self, end: int, side: int, counts: dict[int, int]
    ) -> Iterator[tuple[int, Sequence[int]]]:
        """The blocks that are next on each of their wires that `counts` has, and their wires."""
        heads = {wire: self._next(end, side, wire, depth) for wire, depth in counts.items()}
        for number in dict.fromkeys(heads.values()):
            if number is not None:
                wires = self._wires(end, side, number)
                if all(heads.get(wire, number) == number for wire in wires):
                    yield number, wires

    def _sets(self, end: int, seed: Sequence[int], width: int) -> list[tuple[int, ...]]:
        """Sets of `width` wires, grown from `seed` by the first blocks that lead out of them."""
        sets, level = {tuple(sorted(seed)): None}, [tuple(sorted(seed))]
        while level := [wires for wires in level if len(wires) < width][:_MOST_SETS]:
            grown = (tuple(sorted({*own, *way})) for own in level for way in self._exits(end, own))
            level = [wires for wires in dict.fromkeys(grown) if wires not in sets]
            sets.update(dict.fromkeys(level))
        return [wires for wires in sets if len(wires) == width][:_MOST_SETS]

    def _exits(self, end: int, wires: tuple[int, ...]) -> Iterator[Sequence[int]]:
        for side in (OLD, NEW):
            counts = dict.fromkeys(wires, 0)
            for _ in range(_MOST_PREFIXES):
                moves = [own for _, own in self._moves(end, side, counts)]
                if not (inner := [w for own in moves if counts.keys() >= {*own} for w in own]):
                    yield from moves
                    break
                for wire in inner:
                    counts[wire] += 1

    def _prefixes(
        self, end: int, side: int, wires: tuple[int, ...], start: Matrix
    ) -> list[_Prefix]:
        own = wires if side == OLD else [self.rest.frames[end].wires[wire] for wire in wires]
        found = [_Prefix((), start, (0,) * len(wires))]
        seen = {found[0].counts}
        for blocks, matrix, counts in found:
            for number, moved in self._moves(end, side, dict(zip(wires, counts, strict=True))):
                later = tuple(k + (wire in moved) for wire, k in zip(wires, counts, strict=True))
                if {*wires} >= {*moved} and later not in seen and len(found) < _MOST_PREFIXES:
                    seen.add(later)
                    product = self.rest.after(side, end, number, own, matrix)
                    found.append(_Prefix((*blocks, number), product, later))
        return found

    def _best(self, end: int, wires: tuple[int, ...]) -> tuple[float, Window] | None:
        """The window on these wires with the least error, and of exact ones the smallest."""
        key = end, wires, tuple(self.changes[wire] for wire in wires)
        if key not in self.known:
            self.poll()
            self.failures += 1
            self.known[key] = min(self._candidates(end, wires), default=None, key=_rank)
        return self.known[key]

    def _candidates(self, end: int, wires: tuple[int, ...]) -> Iterator[tuple[float, Window]]:
        frame, size = self.rest.frames[end], 1 << len(wires)
        news = self._prefixes(end, NEW, wires, kron([frame.gates[wire] for wire in wires]))
        olds = self._prefixes(end, OLD, wires, np.eye(size, dtype=complex))
        # A quotient that cancels leaves a product state unentangled, which is quick to test.
        states = np.stack(
            [old.matrix.conj().T @ _product_state(len(wires)) for old in olds], axis=1
        )
        results = np.stack([new.matrix for new in news]) @ states
        entangled = np.zeros((len(news), len(olds)))
        for place in range(len(wires)):
            low, high = results.reshape(len(news), 1 << place, 2, -1, len(olds)).transpose(
                2, 0, 4, 1, 3
            )
            weight = (abs(low) ** 2).sum(axis=(2, 3))
            entangled += weight * (1 - weight) - abs((low * high.conj()).sum(axis=(2, 3))) ** 2
        entangled[0, 0] = np.inf
        pairs = np.argwhere(entangled < len(wires) * self.loose**2 + 1e-13).tolist()
        for i, j in sorted(pairs, key=sum):
            if product := as_product(news[i].matrix @ olds[j].matrix.conj().T, self.loose):
                yield product.error, Window(end, news[i].blocks, olds[j].blocks)
                if product.error <= TIGHT:
                    return


def _rank(candidate: tuple[float, Window]) -> float:
    return candidate[0]


def _product_state(count: int) -> Matrix:
    """Any will do that no common gate is symmetric about."""
    state = np.ones(1, complex)
    for k in range(count):
        tilt = 0.4 + 0.13 * k
        state = np.outer(state, [np.cos(tilt), np.sin(tilt) * np.exp(1j * (1 + k))]).ravel()
    return state
