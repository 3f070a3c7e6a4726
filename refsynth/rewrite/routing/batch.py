"""The state of many routings of one circuit, with the tables that they all look up.

Every array of a batch has the routings on its last axis, and a cell is a flat place in one: row
times routings plus routing. A qubit's destination is the wire on which it must end, if any.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.device.distances import Ints, distance_table
from refsynth.engine.beams import History
from refsynth.errors import InputError
from refsynth.gf2.arrays import Flags
from refsynth.model import Topology
from refsynth.rewrite.routing.plan import Interactions, Plan

BLANK, GATE, DESTINATION = range(3)
"""The kinds of entry in a qubit's queue."""
_WINDOW = 12
"""How far down a qubit's queue a gate may be taken out of turn."""
_FAR = 1 << 20
_SWAP_COSTS = np.array([0, 2, 3])
"""By how many of its two qubits are not zero."""


class DeviceTables(NamedTuple):
    """A connected device of W wires and E edges. A goal is a wire to get next to, or W plus a
    wire to get onto."""

    ends: Ints
    """[2, E]"""
    edges_at: Ints
    """[degree, W]: the edges of each wire, filled up by repeats."""
    gaps: Ints
    """[W, goal]: the SWAPs that a qubit is away from a goal."""
    gains: Ints
    """[2, E, goal]: what a qubit gains by leaving this end of an edge for the other. The distance
    to a destination counts by its square, so that the last qubits are not left with long ways."""


@lru_cache(maxsize=4)
def _tables_of(device: Topology) -> DeviceTables:
    distance, ends = distance_table(device), np.array(device.edges).T.copy()
    at = [np.flatnonzero((ends == wire).any(axis=0)) for wire in range(device.num_qubits)]
    degree = max(map(len, at))
    beside = np.maximum(distance - 1, 0)
    cost = np.hstack([4 * beside, distance * distance])
    return DeviceTables(
        ends,
        np.array([np.resize(edges, degree) for edges in at]).T,
        np.hstack([beside, distance]),
        cost[ends] - cost[ends[::-1]],
    )


@cache
def _waiting_places(count: int) -> Ints:
    """[k, mask]: the place of the k-th zero bit of a mask of `_WINDOW` bits."""
    bits = np.arange(1 << _WINDOW) >> np.arange(_WINDOW + count)[:, None] & 1
    return np.argsort(bits, axis=0, kind="stable")[:count].astype(np.int64)


class GateQueues:
    """For each of W qubits its gates in order, then its destination, then blanks; end to end.

    The qubits past those of the circuit are the zeros on the device's spare wires.
    """

    def __init__(self, interactions: Interactions, wires: int, has_destinations: bool) -> None:
        gates, n = interactions.gates, interactions.num_qubits
        if len(gates) >= _FAR:
            raise InputError(f"the router takes fewer than {_FAR:,} two-qubit gates")
        sizes = Counter(end for g in gates for end in zip(g.qubits, g.runs, strict=True))
        run_length = sum(size * size for size in sizes.values()) // max(2 * len(gates), 1)
        self.slots = min(max(run_length + 1, 3), 8)
        """How many entries of each queue are in view."""
        self.pairs = np.array([gate.qubits for gate in gates], np.int64).reshape(-1, 2)
        counts = np.bincount(self.pairs.ravel(), minlength=wires)
        lengths = counts + self.slots
        self.firsts, lasts = lengths.cumsum() - lengths, lengths.cumsum() - self.slots
        total, owner = int(lengths.sum()), np.repeat(np.arange(wires), lengths)
        self.gate, self.partner = np.full(total, _FAR), owner.copy()
        self.twin = self.firsts[owner]
        """The same gate in the partner's queue."""
        self.run = np.zeros(total, np.int64)
        self.waits = np.full(total, _FAR)
        """How many gates must have run before this one."""
        free, waits = self.firsts.tolist(), 0
        last_run: dict[int, tuple[int, int]] = {}
        for number, (qubits, runs, _, epoch, _) in enumerate(gates):
            waits = number if number and epoch != gates[number - 1].epoch else waits
            for qubit, other, run in zip(qubits, qubits[::-1], runs, strict=True):
                name, count = last_run.get(qubit, (run, 0))
                last_run[qubit] = run, count + (name != run)
                entry = free[qubit]
                self.gate[entry], self.partner[entry], self.waits[entry] = number, other, waits
                self.twin[entry], self.run[entry] = free[other], last_run[qubit][1]
            for qubit in qubits:
                free[qubit] += 1
        for qubit, (_, count) in last_run.items():
            self.run[free[qubit] : free[qubit] + self.slots] = count + 1
        self.kind = np.where(self.gate < _FAR, GATE, BLANK)
        if has_destinations:
            self.kind[lasts[:n]], self.partner[lasts[:n]] = DESTINATION, wires + np.arange(n)
        self.twin_run = np.where(self.kind == GATE, self.run[self.twin], 0)
        self.tail = np.zeros(total, np.int64)
        """The longest chain of the gates that must follow, in layers."""
        self.absorbs = np.array([gate.absorbs_swap for gate in gates], np.bool_)
        self.cnots = np.array([gate.cnots for gate in gates], np.int64)
        self.swap_cnots = np.array([gate.swap_cnots for gate in gates], np.int64)
        self.is_zero = (owner >= n).astype(np.int64)
        """Whether a qubit is zero while this entry is the first in its queue."""
        self.is_zero[self.firsts[sorted(interactions.zero_before)]] = 1
        self.is_zero[lasts[sorted(interactions.zero_after)]] = 1

    def set_tails(self, durations: Sequence[int]) -> None:
        """Work out `tail` from the time that each gate takes."""
        entries = np.argsort(self.gate, kind="stable")[: 2 * len(durations)].reshape(-1, 2)
        runs, owners = self.run.tolist(), self.partner[self.twin].tolist()
        open_run: dict[int, tuple[int, int, int]] = {}
        for both, duration in zip(entries[::-1].tolist(), reversed(durations), strict=True):
            states = []
            for entry in both:
                run, after, through = open_run.get(owners[entry], (runs[entry], 0, 0))
                states.append((after, through) if run == runs[entry] else (through, through))
            tail = max(states)[0]
            for entry, (after, through) in zip(both, states, strict=True):
                # Gates that commute still take their qubit one after the other.
                longest = max(tail + duration, through + (duration + 1) // 2)
                open_run[owners[entry]], self.tail[entry] = (runs[entry], after, longest), tail


class Lookahead(NamedTuple):
    """[slot, wire, routing]: the next entries in the queue of the qubit on each wire."""

    entry: Ints
    goal: Ints
    gap: Ints
    level: Ints
    """The runs that come before it on this qubit."""
    partner_level: Ints
    start: Ints
    """When both qubits are free."""


class RoutingBatch:
    """Qubit q of routing r starts on wire `starts[q, r]`, and must end on `destinations[q, r]`.

    A CNOT on wires a and b adds `prices[a, b]` to the `size`.
    """

    def __init__(
        self, device: Topology, queues: GateQueues, starts: Ints, destinations: Ints, prices: Ints
    ) -> None:
        self.prices = prices
        self.tables, self.queues, self.starts = _tables_of(device), queues, starts
        self.wires, self.count = wires, count = starts.shape
        self.place = np.vstack([starts, destinations + wires])
        """The goal that each qubit, and then each destination, is to others."""
        self.qubit = np.argsort(starts, axis=0, kind="stable")
        self.head = np.vstack([queues.firsts[:, None] + 0 * starts, 0 * starts])
        """By qubit: its first entry that is still to do. `taken` has a bit for each later one."""
        self.taken = np.zeros((wires, count), np.int64)
        self.time = np.zeros((2 * wires, count), np.int64)
        self.absorbing = np.full((wires, count), -1)
        """By wire: the gate that came last, if that can absorb a SWAP."""
        self.size, self.done, self.stalled = np.zeros((3, count), np.int64)
        self.parent = self.column = np.arange(count)
        self.history: History[NDArray[np.int32]] = History()

    def at(self, array: Ints, rows: Ints) -> Ints:
        """Entry [row, routing] of `array`, for each of `rows`."""
        found: Ints = array.take(rows * self.count + self.column)
        return found

    def lookahead(self) -> Lookahead:
        """What each routing has next to do."""
        queues, cell = self.queues, self.qubit * self.count + self.column
        head = self.head.take(cell)
        entry = head + _waiting_places(queues.slots).take(self.taken.take(cell), axis=1)
        partner = queues.partner.take(entry) * self.count + self.column
        goal, partner_run = self.place.take(partner), queues.run.take(self.head).take(partner)
        return Lookahead(
            entry,
            goal,
            self.tables.gaps.take(goal + 2 * self.wires * np.arange(self.wires)[:, None]),
            queues.run.take(entry) - queues.run.take(head),
            np.maximum(queues.twin_run.take(entry) - partner_run, 0),
            np.maximum(self.time[: self.wires], self.at(self.time, goal)),
        )

    def ready_gates(self, view: Lookahead) -> tuple[Ints, Flags]:
        """The gates to run now, as rows of routing, two wires, gate and entry; and the wires that
        have one, now or next. Each wire takes the one that can start first."""
        queues, count, cells = self.queues, self.count, self.wires * self.count
        places = np.flatnonzero(view.gap | view.level | view.partner_level == 0)
        entry, cell = view.entry.take(places), places % cells
        wire, routing = np.divmod(cell, count)
        offset = entry - self.head.take(self.qubit.take(cell) * count + routing)
        ready = (queues.waits[entry] <= self.done[routing]) & (offset < _WINDOW)
        rows = [routing, wire, view.goal.take(places), queues.gate[entry], entry, cell, places]
        found = np.array(rows).compress(ready, axis=1)
        routing, wire, other, gate, entry, cell, places = found
        # Both qubits must have it in view.
        names = np.sort(name := gate * count + routing)
        both = names.searchsorted(name, "right") - names.searchsorted(name) == 2
        key = (view.start.take(places) * _FAR - queues.tail[entry]) * _FAR + gate
        first = np.full(cells, never := 1 << 62)
        np.minimum.at(first, cell[both], key[both])
        is_first = (first[cell] == key) & (first[other * count + routing] == key)
        gates = found[:5].compress(is_first & (wire < other), axis=1)
        return gates, first.reshape(self.wires, count) < never

    def swap_costs(self, free_start: bool) -> Ints:
        """[edge, routing]: the gates that a SWAP would add."""
        ends = self.tables.ends
        live = 1 - self.queues.is_zero.take(self.head[: self.wires]) * (self.taken == 0)
        cost: Ints = _SWAP_COSTS.take(np.add(*self.at(live, self.qubit).take(ends, axis=0)))
        first, second = self.absorbing.take(ends, axis=0)
        merges = (first == second) & (first >= 0)
        cost[merges] = self.queues.swap_cnots[first[merges]]
        if free_start:
            cost *= np.add(*self.time.take(ends, axis=0)) > 0
        return cost

    def advance(self, gates: Ints, swaps: Ints) -> None:
        """Run `ready_gates`, and make SWAPs given as rows of routing, two wires, SWAP and cost."""
        queues, count, routing = self.queues, self.count, gates[0]
        wires = gates[1:3] * count + routing
        qubits = self.qubit.take(wires) * count + routing
        heads = self.head.take(qubits)
        taken = self.taken.take(qubits) | 1 << np.array([gates[4], queues.twin[gates[4]]]) - heads
        passed = _waiting_places(queues.slots).take(taken)
        self.head.put(qubits, heads + passed)
        self.taken.put(qubits, taken >> passed)
        self.absorbing.put(wires, np.where(queues.absorbs[gates[3]], gates[3], -1))
        self.done += np.bincount(routing, minlength=count)
        self.stalled += 1
        self.stalled[routing] = 0

        wires = swaps[1:3] * count + swaps[0]
        self.qubit.put(wires, qubits := self.qubit.take(wires[::-1]))
        self.place.put(qubits * count + swaps[0], swaps[1:3])
        self.absorbing.put(wires, -1)

        steps = np.concatenate([gates, swaps], axis=1)
        steps[4, : gates.shape[1]] = queues.cnots[gates[3]]
        self.history.record(self.parent, steps[:4].astype(np.int32))
        self.parent, steps = self.column, steps.compress(steps[4] > 0, axis=1)
        wires = steps[1:3] * count + steps[0]
        self.time.put(wires, np.maximum(*self.time.take(wires)) + steps[4])
        np.add.at(self.size, steps[0], steps[4] * self.prices[steps[1], steps[2]])

    def keep(self, parents: Ints) -> None:
        """Go on with a copy of routing `parents[r]` in place of each routing r."""
        by_wire = "place", "qubit", "head", "taken", "time", "absorbing"
        for name in (*by_wire, "size", "done", "stalled", "parent"):
            setattr(self, name, getattr(self, name).take(parents, axis=-1))

    def plan(self, routing: int, n: int) -> Plan:
        """What a routing has done so far, for the first n qubits."""
        way = self.history.way_to(routing)
        steps = np.concatenate([rows.compress(rows[0] == k, axis=1) for rows, k in way], axis=1)[1:]
        starts = self.starts[:n, self.history.origin(routing)]
        return Plan(tuple(starts.tolist()), tuple(zip(*steps.tolist(), strict=True)))
