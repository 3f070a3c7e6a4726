"""Windows of a network: the steps on a few wires that can be brought side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from refsynth.rewrite.pauli_frames import PLAIN
from refsynth.rewrite.rotations.network import Network, Renaming, Step, gate_count

_OTHERS = (0, 0b1100, 0b1010, 0b0110)
"""For each Pauli, the mask of those with which it anticommutes."""
_LONGEST_GAP = 4
"""A window ends when so many steps for each wire of the network have all stayed outside."""
_PASSED_OVER = 48
"""Of 256 wires that a growing window could take, it leaves out so many."""


class Window(NamedTuple):
    """The steps `inside` are on wires 0, 1, ..., which stand for `wires`."""

    before: list[Step]
    inside: list[Step]
    after: list[Step]
    wires: list[int]
    outputs: list[int]

    def filled(self, steps: list[Step], ends: Renaming) -> Network:
        """The network with `steps` inside, after which the wires and Paulis are named by `ends`."""
        outputs = self.outputs
        wires, frames = list(range(len(outputs))), [PLAIN] * len(outputs)
        for wire, end, frame in zip(self.wires, *ends, strict=True):
            wires[wire], frames[wire] = self.wires[end], frame
        inside = Renaming(self.wires, [PLAIN] * len(self.wires)).of(steps)
        after = Renaming(wires, frames).of(self.after)
        return Network(self.before + inside + after, [wires[wire] for wire in outputs])


def window_at(
    network: Network, seed: int, most_wires: int, most_gates: int, random: np.random.RandomState
) -> Window:
    """A window that grows from the gate at place `seed`, first one way and then the other."""
    way, n = 1 - 2 * random.randint(2), len(network.outputs)
    steps, seed = network.steps[::way], seed if way > 0 else len(network.steps) - 1 - seed
    wires, begun = _wires_from(steps[seed:], most_wires, random), [0] * n
    early, inside, after = _split(steps[seed:], wires, [0] * n, most_gates)
    before = steps[:seed] + early
    for a, b, p, q in inside:
        begun[a] |= 1 << p
        if q:
            begun[b] |= 1 << q
    left = most_gates - gate_count(inside)
    late, more, before = (part[::-1] for part in _split(before[::-1], wires, begun, left))
    inside, after = more + inside, late + after
    used = sorted({a for a, _, _, _ in inside} | {b for _, b, _, q in inside if q})
    names = {wire: name for name, wire in enumerate(used)}
    inside = [(names[a], names[b] if q else b, p, q) for a, b, p, q in inside]
    parts = (before, inside, after)[::way]
    return Window(parts[0][::way], parts[1][::way], parts[2][::way], used, network.outputs)


def _wires_from(steps: Sequence[Step], most: int, random: np.random.RandomState) -> set[int]:
    """Those of the first gate, and those that the next gates join to them, but for a few."""
    wires, closed = set(steps[0][:2]), set[int]()
    for (a, b, _, q), coin in zip(steps, random.bytes(len(steps)), strict=True):
        if q and (a in closed or b in closed or (a in wires) != (b in wires)):
            if coin < _PASSED_OVER or a in closed or b in closed:
                closed |= {a, b}
                if wires <= closed:
                    break
            else:
                wires |= {a, b}
                if len(wires) >= most:
                    break
    return wires


def _split(
    steps: Sequence[Step], wires: set[int], begun: list[int], most_gates: int
) -> tuple[list[Step], list[Step], list[Step]]:
    """The steps that go before a window on `wires`, into it, and after it.

    Bit p of `begun[w]` says that Pauli p on wire w is in the window or after it, and likewise
    `closed` has those after it. A step passes only those with its own Paulis.
    """
    before, inside, after = list[Step](), list[Step](), list[Step]()
    closed, last = [0] * len(begun), _LONGEST_GAP * len(begun)
    for place, step in enumerate(steps):
        if place > last or not most_gates:
            after += steps[place:]
            break
        a, b, p, q = step
        if not q:
            b, q = a, p
        if a in wires and b in wires and not (closed[a] & _OTHERS[p] or closed[b] & _OTHERS[q]):
            inside.append(step)
            most_gates -= a != b
            last = place + _LONGEST_GAP * len(begun)
        elif begun[a] & _OTHERS[p] or begun[b] & _OTHERS[q]:
            after.append(step)
            closed[a] |= 1 << p
            closed[b] |= 1 << q
        else:
            before.append(step)
            continue
        begun[a] |= 1 << p
        begun[b] |= 1 << q
    return before, inside, after
