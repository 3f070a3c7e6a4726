"""A network: a circuit without its one-qubit Clifford gates, its signs and its angles.

What is left are the gates C(p, q) of synth/clifford/pauli_gates.py, and the places of the
rotations among them. This is all that the searches see. `Translation` makes a network of gates,
and gates of any network that is equal to it.
"""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from functools import cache, reduce
from itertools import product
from typing import NamedTuple, TypeAlias

from refsynth.engine.scheduling import cancel, schedule
from refsynth.model import Topology
from refsynth.model.program import Operation
from refsynth.rewrite.pauli_frames import PLAIN, Frame, frame_after
from refsynth.rewrite.rotations.strings import (
    Pullback,
    String,
    after,
    is_rotation,
    negated,
    plain_parts,
)

Step: TypeAlias = tuple[int, int, int, int]
"""(a, b, p, q) is the gate C(p, q). (a, ~r, p, 0) is rotation number r, about p on wire a."""

_INVERSES = {"t": "tdg", "tdg": "t"}
_ANGLES = {"s": "pi/2", "sdg": "-pi/2", "z": "pi"}


class Renaming(NamedTuple):
    """Pauli p on wire w is now called `frames[w][p]` on wire `wires[w]`."""

    wires: Sequence[int]
    frames: Sequence[Frame]

    def of(self, steps: Iterable[Step]) -> list[Step]:
        """The steps under their new names."""
        wires, frames = self
        return [
            (wires[a], wires[b], frames[a][p], frames[b][q])
            if q
            else (wires[a], b, frames[a][p], 0)
            for a, b, p, q in steps
        ]

    def inverse(self) -> "Renaming":
        """The renaming that undoes this one."""
        back = sorted(range(len(self.wires)), key=self.wires.__getitem__)
        return Renaming(back, [tuple(map(self.frames[wire].index, PLAIN)) for wire in back])


class Network(NamedTuple):
    """Steps after which output k is on wire `outputs[k]`."""

    steps: list[Step]
    outputs: list[int]


def gate_count(steps: Iterable[Step]) -> int:
    """The number of two-qubit gates."""
    return len([step for step in steps if step[3]])


def timed(steps: Iterable[Step], ready: Sequence[int]) -> tuple[list[int], list[int]]:
    """When each step ends, and when each wire is free, if wire w is first free at `ready[w]`."""
    free, ends = list(ready), []
    for a, b, _, q in steps:
        if q:
            free[a] = free[b] = (free[a] if free[a] > free[b] else free[b]) + 1
        ends.append(free[a])
    return ends, free


def rescheduled(steps: Sequence[Step], n: int) -> list[Step]:
    """The steps without gates that cancel, and with each gate as early as commutation allows."""
    # A run of commuting steps on a wire is named 4 times its number plus its Pauli.
    runs, gates, result = [0] * n, list[Step](), list[Step]()
    waiting: list[deque[tuple[int, Step]]] = [deque() for _ in range(n)]
    for step in steps:
        a, b, p, q = step
        if runs[a] & 3 != p:
            runs[a] = (runs[a] | 3) + 1 + p
        if not q:
            waiting[a].append((runs[a], step))
            continue
        if runs[b] & 3 != q:
            runs[b] = (runs[b] | 3) + 1 + q
        gates.append((a, b, runs[a], runs[b]))
    if len({(a, b, p, q) if a < b else (b, a, q, p) for a, b, p, q in gates}) < len(gates):
        gates = cancel(gates, n)
    for a, b, first, second in schedule(gates, n):
        on_a, on_b = waiting[a], waiting[b]
        while on_a and on_a[0][0] < first:
            result.append(on_a.popleft()[1])
        while on_b and on_b[0][0] < second:
            result.append(on_b.popleft()[1])
        result.append((a, b, first & 3, second & 3))
    return result + [step for queue in waiting for _, step in queue]


class Translation:
    """`network` is that of the gates, each of which must have `plain_parts`.

    Writing follows the signed strings of the wires. They give the sign of each angle, and the
    one-qubit gates that are still missing at the end.
    """

    def __init__(self, operations: Sequence[Operation], n: int) -> None:
        self.end, frames, steps = Pullback(n), [PLAIN] * n, list[Step]()
        self.rotations: list[tuple[Operation, int]] = []
        for part in (part for operation in operations for part in plain_parts(operation) or ()):
            a, b = part.qubits[0], part.qubits[-1]
            if is_rotation(part):
                steps.append((a, ~len(self.rotations), frames[a][2], 0))
                self.rotations.append((part, self.end.zs[a][2]))
                continue
            self.end.apply(*part[:2])
            if a == b:
                frames[a] = frame_after(frames[a], part.name)
            else:
                steps.append((a, b, frames[a][2], frames[b][1]))
        self.network = Network(steps, list(range(n)))

    def written(
        self, network: Network, device: Topology, names: Collection[str]
    ) -> list[Operation]:
        """The gates, along the device's edges. They keep to the gate `names` where that is easy."""
        n, result = len(network.outputs), list[Operation]()
        state, frames = Pullback(n), [PLAIN] * n
        joint, target = ("cz", 2) if "cz" in names and "cx" not in names else ("cx", 1)

        def write(word: Sequence[str], wire: int) -> None:
            for name in word:
                state.apply(name, (wire,))
                frames[wire] = frame_after(frames[wire], name)
                as_angle = name in _ANGLES and name not in names and "rz" in names
                gate, angles = ("rz", (_ANGLES[name],)) if as_angle else (name, ())
                result.append(Operation(gate, (wire,), angles))

        def basis_change(wire: int, pauli: int, onto: int) -> tuple[str, ...]:
            return _basis_change(frames[wire].index(pauli), onto, "sx" in names)

        for a, b, p, q in network.steps:
            if not q:
                write(basis_change(a, p, 2), a)
                rotation, power = self.rotations[~b]
                signed = rotation if state.zs[a][2] == power else inverse_rotation(rotation)
                result.append(signed.on((a,)))
                continue
            ways = [(a, b, basis_change(a, p, 2), basis_change(b, q, target))] * device.allows(a, b)
            ways += [(b, a, basis_change(b, q, 2), basis_change(a, p, target))] * device.allows(
                b, a
            )
            a, b, first, second = min(ways, key=lambda way: len(way[2] + way[3]))
            write(first, a)
            write(second, b)
            result.append(Operation(joint, (a, b)))
            hadamard = [("h", (b,))] * (joint == "cz")
            for name, qubits in (*hadamard, ("cx", (a, b)), *hadamard):
                state.apply(name, qubits)
        for output, wire in enumerate(network.outputs):
            wanted = self.end.xs[output], self.end.zs[output]
            write(word_between((state.xs[wire], state.zs[wire]), wanted, "sx" in names), wire)
        return result


def inverse_rotation(rotation: Operation) -> Operation:
    """The opposite rotation about Z."""
    if rotation.name in _INVERSES:
        return rotation._replace(name=_INVERSES[rotation.name])
    return rotation._replace(parameters=(negated(rotation.parameters[0]),))


def word_between(
    now: tuple[String, String], wanted: tuple[String, String], with_sx: bool
) -> tuple[str, ...]:
    """The fewest one-qubit gates after which a wire's X and Z have the `wanted` strings."""
    return next((word for word in _words(with_sx) if _after(word, *now) == wanted), ())


def _after(word: Sequence[str], x: String, z: String) -> tuple[String, String]:
    for name in word:
        x, z = after(name, x, z)
    return x, z


@cache
def _words(with_sx: bool) -> list[tuple[str, ...]]:
    """A shortest word for each of the 24 one-qubit Cliffords, the shortest first."""
    letters, found = ("h", "s", "sdg", "x", "z", *["sx"] * with_sx), dict[object, tuple[str, ...]]()
    for word in (word for length in range(5) for word in product(letters, repeat=length)):
        found.setdefault(_after(word, (1, 0, 0), (0, 1, 0)), word)
    return list(found.values())


@cache
def _basis_change(pauli: int, onto: int, with_sx: bool) -> tuple[str, ...]:
    """A shortest word that takes one Pauli to another, up to its sign."""
    return next(w for w in _words(with_sx) if reduce(frame_after, w, PLAIN)[onto] == pauli)
