"""Moving gates through one another: two commute if they have the same axis on each shared wire."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from refsynth.engine.race import Race, checkpoint
from refsynth.model.program import Operation
from refsynth.model.program.timing import Clock, Timing, Timings, gate_axes, two_qubit_depth

_REACH = 24
"""How many gates on one wire a gate may pass. This keeps the time linear."""
_FENCES = 1 << 30
"""A wire that takes no time, and keeps all fences in their order."""
_INVERSES = {name: name for name in ("cx", "cy", "cz", "ch", "ccx", "ccz", "swap", "cswap")}
_INVERSES |= {name: name for name in "xyzh"}
_INVERSES |= {a: b for g in ("s", "t", "sx") for a, b in ((g, g + "dg"), (g + "dg", g))}


@lru_cache(maxsize=1 << 16)
def _legs(operation: Operation) -> tuple[tuple[int, str], ...]:
    axes = gate_axes(operation)
    if axes is None:
        return tuple((wire, "-") for wire in (*operation.qubits, _FENCES))
    return tuple(zip(operation.qubits, axes, strict=True))


def cancel_inverses(operations: Sequence[Operation]) -> list[Operation]:
    """Drop identity gates, and each gate that can be moved back onto its inverse, with it."""
    kept: dict[int, Operation] = {}
    on_wire: dict[int, list[tuple[int, str]]] = {}

    def within_reach(wire: int, axis: str) -> list[int]:
        reached = []
        for index, other in reversed(on_wire.get(wire, [])[-_REACH:]):
            if other != axis:
                break
            reached.append(index)
            if axis == "-":
                break
        return reached

    for index, operation in enumerate(operations):
        legs, partner = _legs(operation), None
        if operation.name == "id" and operation.is_bare:
            continue
        if operation.name in _INVERSES and operation.is_bare:
            inverse = Operation(_INVERSES[operation.name], operation.qubits)
            partner = next((i for i in within_reach(*legs[0]) if kept[i] == inverse), None)
        if partner is not None and all(partner in within_reach(*leg) for leg in legs[1:]):
            del kept[partner]
            for wire, axis in legs:
                entries = on_wire[wire]
                del entries[entries.index((partner, axis), max(len(entries) - _REACH, 0))]
        else:
            kept[index] = operation
            for wire, axis in legs:
                on_wire.setdefault(wire, []).append((index, axis))
    return list(kept.values())


def tightened(
    operations: Sequence[Operation],
    most_t_depth: int,
    rounds: int,
    most_joint: int = 1 << 62,
    timings: Timings | None = None,
) -> list[Operation]:
    """Cancel inverses, schedule forward and backward `rounds` times, and keep the shallowest.

    One whose two-qubit depth is within `most_joint` goes before any other.
    """
    timings = Timings() if timings is None else timings

    def cost(order: Sequence[Operation]) -> tuple[bool, int]:
        return two_qubit_depth(order) > most_joint, Clock(timings).run(order).depth

    with Race[list[Operation]](cost) as race:
        race.offer(current := cancel_inverses(operations))
        for turn in range(2 * rounds):
            current = reschedule(current, timings, most_t_depth, by_load=turn % 4 == 0)[::-1]
            race.offer(current if turn % 2 else current[::-1])
    return race.best


def reschedule(
    operations: Sequence[Operation], timings: Timings, most_t_depth: int, by_load: bool
) -> list[Operation]:
    """List scheduling: of the gates that can start first, take the one with most still to follow.

    What follows a gate is measured in the given order, or `by_load` of the commuting runs after it.
    A gate waits if taking it now could lead to a T-depth above `most_t_depth`.
    """
    timing = list(map(timings.__getitem__, operations))
    legs = list(map(_legs, operations))
    runs = _commuting_runs(legs)
    tails, t_tails = _tails(timing)
    if by_load:
        tails = _load_tails(legs, runs, [each.steps for each in timing])
    blockers = [len(own) for own in legs]
    times, levels = defaultdict[int, int](int), defaultdict[int, int](int)
    heap: list[tuple[int, int, int]] = []
    parked: dict[int, list[int]] = {}
    order: list[Operation] = []

    def open_run(wire: int) -> None:
        for index in runs[wire][-1] if runs[wire] else ():
            blockers[index] -= 1
            if not blockers[index]:
                heapq.heappush(heap, (0, -tails[index], index))

    for wire in runs:
        runs[wire].reverse()
        open_run(wire)
    while heap:
        guess, priority, index = heapq.heappop(heap)
        wires, steps, t_gates = timing[index]
        start = max(map(times.__getitem__, wires)) if wires else 0
        if start > guess:
            heapq.heappush(heap, (start, priority, index))
            continue
        level = t_gates + (max(map(levels.__getitem__, wires)) if wires else 0)
        for wire, _ in legs[index]:
            first = runs[wire][-1][0]
            if first != index and level + t_tails[first] > most_t_depth:
                parked.setdefault(first, []).append(index)
                break
        else:
            checkpoint()
            order.append(operations[index])
            for wire in wires:
                times[wire], levels[wire] = start + steps, level
            for waiting in parked.pop(index, ()):
                heapq.heappush(heap, (0, -tails[waiting], waiting))
            for wire, _ in legs[index]:
                runs[wire][-1].remove(index)
                if not runs[wire][-1]:
                    runs[wire].pop()
                    open_run(wire)
    return order


def _commuting_runs(legs: Sequence[Sequence[tuple[int, str]]]) -> dict[int, list[list[int]]]:
    """For each wire, its gates in runs that may be reordered at will."""
    runs: dict[int, list[list[int]]] = {}
    last_axis: dict[int, str] = {}
    for index, own in enumerate(legs):
        for wire, axis in own:
            if axis != "-" and last_axis.get(wire) == axis and len(runs[wire][-1]) < _REACH:
                runs[wire][-1].append(index)
            else:
                runs.setdefault(wire, []).append([index])
            last_axis[wire] = axis
    return runs


def _tails(timing: Sequence[Timing]) -> tuple[list[int], list[int]]:
    """The depth and the T-depth from the start of each operation to the end."""
    tails, t_tails = [0] * len(timing), [0] * len(timing)
    following: dict[int, tuple[int, int]] = {}
    for index in reversed(range(len(timing))):
        (wires, steps, t_gates), tail, t_tail = timing[index], 0, 0
        for wire in wires:
            later, t_later = following.get(wire, (0, 0))
            tail, t_tail = max(tail, later), max(t_tail, t_later)
        tails[index], t_tails[index] = found = tail + steps, t_tail + t_gates
        for wire in wires:
            following[wire] = found
    return tails, t_tails


def _load_tails(
    legs: Sequence[Sequence[tuple[int, str]]], runs: dict[int, list[list[int]]], steps: list[int]
) -> list[int]:
    """A lower bound on the time from each gate to the end: a run's gates still go one by one."""
    tails = [0] * len(legs)
    place = {wire: len(own) - 1 for wire, own in runs.items()}
    after = dict.fromkeys(runs, 0)
    for index in reversed(range(len(legs))):
        tails[index] = steps[index] + max(after[wire] for wire, _ in legs[index])
        for wire, _ in legs[index]:
            run = runs[wire][place[wire]]
            if run[0] == index:
                longest = sorted((tails[member] for member in run), reverse=True)
                after[wire] = max(tail + wait for wait, tail in enumerate(longest))
                place[wire] -= 1
    return tails
