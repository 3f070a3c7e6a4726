"""A beam search for the gates that bring each rotation, and then each output, to one wire.

All states of a beam have the same number of gates, or of layers, and weigh the rows alike. The
value of one is the weighted cost of its rows, less a reward for each rotation that is done. Without
the reward, a gate would spoil more of the later rotations than it gains, and the search would stay
where it is. Compare Schmitz et al. (2021) and Goubault de Brugière and Martiel (2024).
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History, best_unseen
from refsynth.gf2.arrays import Flags, Floats, Indices
from refsynth.model import Topology
from refsynth.rewrite.rotations.form import Form
from refsynth.rewrite.rotations.moves import UNIT, Moves, StringCosts
from refsynth.rewrite.rotations.network import Step

_IN_VIEW = {False: 56, True: 160}
"""How many rotations a state holds, by whether their order is free. This keeps the time of a step
the same in a long circuit."""
_REFILL = 12
"""New rotations come into view when all states have done this many."""
_CHOSEN_FROM = 2048
"""If the order is free, the rotations in view are the nearest of so many."""
FULL = 64
"""The weight of a row whose turn has come."""
_PATIENCE = 3
"""The steps without progress after which the search narrows to one rotation."""
WAYS = 6
"""A search gives so many of the states that end together."""
_STEP_WORK = 40_000
"""What a step costs whatever its size, in entries of the arrays."""

Value = TypeVar("Value")


class BeamSettings(NamedTuple):
    """How a search weighs the rows. No setting suits all circuits, so each draws its own.

    A rotation whose turn has come weighs `FULL`.
    """

    layered: bool
    """Whether a step is a layer or a gate."""
    power: float = 0.75
    output_power: float = 0.75
    """See `StringCosts`."""
    reward: int = 3
    """For a rotation that is done, in costs of a string that one gate would finish."""
    near: float = 0.7
    reach: int = 6
    decay: int = 2
    """A rotation that waits for k others weighs `near` / (1 + k / `reach`) ^ `decay`."""
    outputs: int = 16
    """The weight of an output while rotations are left."""
    urgency: float = 0.9
    """A row's weight is multiplied by this for each layer by which it is off the critical path."""
    children: int = 3
    """For each state."""
    gate_penalty: int = 64
    """What a gate must gain, in 1024ths of the cost of one gate at full weight."""
    noise_share: float = 0.25
    noise_floor: int = 64
    """See `Moves.layers`."""


def one_of(random: np.random.RandomState, *values: Value) -> Value:
    """A random choice, from the frozen stream."""
    return values[random.randint(len(values))]


def random_settings(layered: bool, random: np.random.RandomState) -> BeamSettings:
    """From ranges chosen by trial on adders, Fourier transforms, oracles and the like."""
    return BeamSettings(
        layered,
        power=one_of(random, 0.5, 0.75, 1, 1) if layered else one_of(random, 0.3, 0.5, 0.75, 1),
        output_power=one_of(random, 0.5, 0.75, 1),
        reward=one_of(random, 1, 2, 2, 4) if layered else one_of(random, 2, 3, 4, 6),
        near=one_of(random, 0.4, 0.7, 1),
        reach=one_of(random, 1, 2, 4, 8, 8),
        decay=one_of(random, 1, 2, 2) if layered else one_of(random, 2, 2, 3),
        outputs=one_of(random, 8, 16, 32),
        urgency=one_of(random, 0.8, 0.9, 0.95) if layered else one_of(random, 0.85, 0.95, 0.95, 1),
        children=3 if layered else 2,
        gate_penalty=one_of(random, 16, 64, 128) * layered,
        noise_share=one_of(random, 0.125, 0.25, 0.5),
        noise_floor=one_of(random, 16, 64),
    )


def for_free_order(settings: BeamSettings, random: np.random.RandomState) -> BeamSettings:
    """From ranges chosen by trial on the made-up molecules of benchmarks/hamiltonians.py."""
    return settings._replace(
        power=one_of(random, 0.5, 0.5, 0.75),
        reward=one_of(random, 6, 6, 10),
        near=one_of(random, 0.7, 1),
        reach=one_of(random, 32, 32, 96),
        decay=2,
        outputs=one_of(random, 3, 3, 8, 16),
        urgency=1,
    )


@cache
def discounts_of(near: float, reach: int, decay: int) -> NDArray[np.float64]:
    """The weight of a rotation, by how many others it waits for. See `BeamSettings`."""
    waits = 1 + np.arange(max(_IN_VIEW.values()) + 1) / reach
    discounts: NDArray[np.float64] = FULL * near / np.prod([waits] * decay, axis=0)
    discounts[0] = FULL
    return discounts


@cache
def urgencies_of(urgency: float) -> NDArray[np.float64]:
    """The factor on a row's weight, by the layers that it is off the critical path."""
    return np.asarray(np.maximum(np.cumprod([1.0] + [urgency] * 63), 1 / 8))


class States:
    """`paulis` is [state, wire, row], the best state first, for the rows of the form in `view`.

    Those are `count` rotations and then the outputs. A rotation that is done is all I.
    """

    def __init__(self, form: Form, strings: StringCosts) -> None:
        self.form, self.strings = form, strings
        self.view, self.loaded, self.count = np.arange(form.count, len(form.rows)), 0, 0
        self.before: Floats = np.zeros((0, 0), np.float32)
        self.passed_over: Indices = np.zeros(0, np.intp)
        """Rotations that are `loaded`, are done in no state, and are not in view."""
        paulis = form.paulis[None, :, form.count :].copy()
        self.replace(paulis, self.settled(_support(paulis)), True)

    @property
    def undone(self) -> Flags:
        """Which rotations in view the best state has still to do."""
        return self.codes[0, : self.count] > 0

    @property
    def unseen(self) -> int:
        """How many rotations have still to come into view."""
        return self.form.count - self.loaded + len(self.passed_over)

    def settled(self, support: Floats) -> Indices:
        """`StringCosts.codes`, with 0 for the rotations that lie on one wire and wait for none."""
        codes = self.strings.codes(support)
        costs = self.strings.table.take(codes[:, : self.count])
        codes[:, : self.count] *= costs + costs @ self.before > 0
        return codes

    def replace(self, paulis: NDArray[np.uint8], codes: Indices, is_urgent: bool) -> None:
        """Take new states. Now and then, let new rotations replace those that all have done.

        A new one is a product of the outputs' rows, so each state knows what has become of it.
        """
        form, self.paulis, self.codes = self.form, paulis, codes
        while True:
            self.paulis *= (self.codes > 0).view(np.uint8)[:, None]
            if self.count < _REFILL and not self.unseen:
                return
            live = np.asarray(self.codes[:, : self.count].any(axis=0))
            room = _IN_VIEW[form.is_free] - int(np.count_nonzero(live))
            is_due = room and self.unseen and (is_urgent or not self.undone.any())
            if self.count - np.count_nonzero(live) < _REFILL and not is_due:
                return
            old, outputs = self.paulis[:, :, : self.count], self.paulis[:, :, self.count :]
            if form.is_free:
                fresh = self._nearest(live, outputs[0])
            else:
                fresh = np.arange(self.loaded, min(self.loaded + room, form.count))
                self.loaded += len(fresh)
            self.paulis = np.concatenate([old[:, :, live], self._now(fresh, outputs), outputs], 2)
            rotations = np.concatenate([self.view[: self.count][live], fresh])
            self.view = np.concatenate([rotations, self.view[self.count :]])
            self.count = len(rotations)
            self.before = form.before[np.ix_(rotations, rotations)].astype(np.float32)
            self.codes = self.settled(_support(self.paulis))

    def _now(self, rotations: Indices, outputs: NDArray[np.uint8]) -> NDArray[np.uint8]:
        factors = self.form.factors[:, rotations]
        x, z = ((bits @ factors).astype(np.uint8) & 1 for bits in (outputs & 1, outputs >> 1))
        return np.asarray(x + 2 * z, np.uint8)

    def _nearest(self, live: Flags, outputs: NDArray[np.uint8]) -> Indices:
        """The rotations on the fewest wires of the best state, to fill the view.

        Those in view that no state has done compete for their places, and are no longer `live`.
        """
        untouched = self.codes[:, : self.count].all(axis=0)
        live &= ~untouched
        stop = min(self.loaded + max(_CHOSEN_FROM - len(self.passed_over), 0), self.form.count)
        parts = self.view[: self.count][untouched], self.passed_over, np.arange(self.loaded, stop)
        waiting, room = np.concatenate(parts), _IN_VIEW[True] - np.count_nonzero(live)
        order = np.count_nonzero(self._now(waiting, outputs), axis=0).argsort(kind="stable")
        self.loaded, self.passed_over = stop, waiting[np.sort(order[room:])]
        return np.asarray(waiting[order[:room]])


def _support(paulis: NDArray[np.uint8]) -> Floats:
    return np.asarray(paulis != 0, np.float32)


class Found(NamedTuple):
    """Lists of gates that reach every rotation. Unless `is_whole`, a Clifford is left to do."""

    ways: list[list[Step]]
    is_whole: bool
    work: int


class Beam:
    """One search. `run` can be called once."""

    def __init__(
        self,
        form: Form,
        device: Topology,
        permute: bool,
        settings: BeamSettings,
        random: np.random.RandomState,
    ) -> None:
        self.form, self.settings, self.moves = form, settings, Moves(device, random)
        self.strings = StringCosts(device, settings.power, settings.output_power, permute)
        self.states = States(form, self.strings)
        self.tags = random.randint(1, 1 << 14, len(form.rows)).astype(np.float32)
        are_alike = permute and device.is_complete
        self.wire_tags = random.randint(1 << 20, size=form.n) * (not are_alike)
        self.discounts = discounts_of(settings.near, settings.reach, settings.decay)
        self.urgencies = urgencies_of(settings.urgency)
        self.history: History[tuple[Indices, Indices]] = History()
        """The `owners` and `moves` of the children that were kept."""
        self.seen: set[int] = set()
        self.penalties: Floats = np.zeros(1, np.float32)
        self.work = 0

    def run(self, width: int, ready: Sequence[int], most_steps: int) -> Found:
        """Wire w is free from layer `ready[w]`. The search gives up after `most_steps`."""
        states, starts = self.states, np.array(ready) * self.settings.layered
        least, best_step, stalled = (1 << 30, 0.0), 0, 0
        for step in range(most_steps + 1):
            costs, unseen = self.strings.table.take(states.codes), states.unseen
            totals = costs @ np.ones(costs.shape[1], np.float32)
            if not unseen and len(ended := (totals == 0).nonzero()[0]):
                return Found(
                    [self._gates_to(state, step) for state in ended[:WAYS]], True, self.work
                )
            left = unseen + int(np.count_nonzero(states.undone))
            stalled += step > max(ready) * self.settings.layered
            if (progress := (left, 0.0 if left else float(totals[0]))) < least:
                least, best_step, stalled = progress, step, 0
            is_over = step == most_steps or stalled > (24 + self.form.n if left else 12)
            if is_over or not self._advance(width, costs, starts <= step, stalled):
                break
        return Found([] if least[0] else [self._gates_to(0, best_step)], False, self.work)

    def _advance(self, width: int, costs: Floats, free: NDArray[np.bool_], stalled: int) -> bool:
        """One step, if it leads anywhere new."""
        settings, moves, states, strings = self.settings, self.moves, self.states, self.strings
        weights, rewards = self._weights(stalled)
        in_reach = costs == UNIT
        in_reach[:, : states.count] &= costs[:, : states.count] @ states.before == 0
        by_wire = strings.changes(states.paulis, states.codes, weights, in_reach * rewards)
        changes = moves.changes(by_wire)
        # Among free rotations, the way out of a stall may lead back through earlier states.
        if settings.layered or (self.form.is_free and stalled > _PATIENCE and states.undone.any()):
            self.seen.clear()
        if settings.layered:
            changes += settings.gate_penalty
            noise = settings.noise_floor * (1 if states.undone.any() else 1 + stalled) ** 2
            children = moves.layers(changes, free, settings.children, settings.noise_share, noise)
        else:
            changes += (costs @ weights + (states.codes > 0) @ rewards)[:, None]
            children = moves.gates(changes, settings.children * width)
        paulis = moves.applied(states.paulis, children)
        codes = states.settled(support := _support(paulis))
        gates = np.bincount(children.owners, minlength=len(paulis)).astype(np.float32)
        penalties = self.penalties[children.parents] + settings.gate_penalty * gates
        live = (codes > 0).astype(np.float32)
        values = strings.table.take(codes) @ weights + live @ rewards + penalties
        self.work += _STEP_WORK * (1 + settings.layered) + paulis.size + 4 * states.paulis.size
        self.work += changes.size * (2 + settings.layered * settings.children) // 2
        hashes = self._hashes(support, live)
        if not len(kept := best_unseen(values, hashes.__getitem__, self.seen, width)):
            return False
        numbers = np.full(len(paulis), -1)
        numbers[kept] = np.arange(len(kept))
        parents, owners, made = children
        self.history.record(parents[kept], (numbers[owners], made))
        self.penalties = penalties[kept] - penalties[kept[0]]
        states.replace(paulis.take(kept, axis=0), codes.take(kept, axis=0), stalled >= _PATIENCE)
        return True

    def _weights(self, stalled: int) -> tuple[Floats, Floats]:
        """With the rewards, by the best state. If that stalls, all but its first rotation fade."""
        states, count, undone = self.states, self.states.count, self.states.undone
        tails, is_early = self.form.tails[states.view], bool(undone.any())
        weights = np.full(len(tails), float(self.settings.outputs if is_early else FULL))
        waits, first = (undone @ states.before).astype(np.intp), undone.argmax() if count else 0
        if self.form.is_free and is_early:
            # Any may be next, so each is taken to wait for those that are nearer.
            costs = self.strings.table.take(states.codes[0, :count])
            waits = np.sort(costs[undone]).searchsorted(costs)
            first = (undone & (waits == 0)).argmax()
        weights[:count] = self.discounts[waits]
        longest = (tails[:count][undone] if is_early else tails[count:]).max()
        urgencies = self.urgencies.take(longest - tails, mode="clip")
        weights *= urgencies
        if is_early and stalled > _PATIENCE:
            fades = (stalled - _PATIENCE) * (1 + self.form.is_free)
            weights *= 3**fades / 4**fades
            weights[first] = FULL
        rewards = self.settings.reward * UNIT * FULL * urgencies
        rewards[count:] = 0
        return np.rint(weights).astype(np.float32), np.rint(rewards).astype(np.float32)

    def _hashes(self, support: Floats, live: Floats) -> list[int]:
        """For each state, a hash of the supports of its `live` rows."""
        tags = live * self.tags.take(self.states.view)
        sums = (support @ tags[..., None])[..., 0].astype(np.int64) + self.wire_tags
        hashes: list[int] = np.einsum("sw->s", sums * sums ^ sums).tolist()
        return hashes

    def _gates_to(self, state: int, steps: int) -> list[Step]:
        way = self.history.way_to(state, steps)
        made = [move for (owners, moves), k in way for move in moves[owners == k].tolist()]
        wires, paulis = self.moves.wires[:, made].tolist(), self.moves.paulis[:, made].tolist()
        return list(zip(*wires, *paulis, strict=True))
