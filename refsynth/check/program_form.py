"""A normal form for programs that does not change when gates are moved or CNOTs are rebuilt.

Follow the Pauli operators X and Z of each wire back through the Clifford gates to the inputs; for
CNOTs alone, these are the wires' parities. Every other gate is then a rotation about such an
operator, or an event (a measurement, say) on a few of them. Their order matters only where the
operators anticommute, so each is filed under its operator and its history: the set of earlier ones
that anticommute with it. Rotations filed together merge (Zhang and Chen, 2019). Each term of an
angle with symbols is a rotation of its own, whose exact multiples only add up.

A set is kept as the sum of a fresh random 192-bit tag for each member. This makes the time linear.
Two different sets, whatever the circuits, have the same sum with probability 2^-192.
"""

import math
import secrets
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from refsynth.check.angles import angle_of, reduced
from refsynth.check.matrices import pauli_images
from refsynth.check.operations import Turn, commuting_axes, is_clifford, pieces
from refsynth.check.pairs import BitOrder, Pair, tested_spans
from refsynth.gf2.rows import echelon_rows, lowest_bit, set_bits
from refsynth.model.program import Operation

Tags: TypeAlias = defaultdict[Hashable, int]
NEGLIGIBLE = 1e-12

EXACT = 1e-9
"""Programs that are no further apart count as equal."""
ROUNDED = 1e-4
"""Without a tolerance, programs that may be this near are not called different: files round their
angles, and compilers drop rotations of this size."""


class Pauli(NamedTuple):
    """i^power X^x Z^z on the inputs, and the sum of the tags of all that it anticommutes with."""

    x: int
    z: int
    power: int = 0
    history: int = 0

    def times(self, other: "Pauli", turns: int = 0) -> "Pauli":
        """The product with `other` on the right, and with i^`turns`."""
        power = self.power + other.power + turns + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, power % 4, self.history ^ other.history)


_ONE, _QUARTER = Pauli(0, 0), math.pi / 2
_SMALL = math.e / 10_000
"""Angles are filed from minus this, which no common one is near, so that small ones stay small."""


@cache
def _products(name: str) -> list[tuple[int, int, list[int], int]]:
    """How a gate changes X and Z of its first qubit and of its second, numbered 0 to 3: which one
    changes, the first and the other factors of what it was before the gate, and the power of i."""
    images, found = pauli_images(name, backwards=True), []
    for place in range(len(images).bit_length() - 1):
        number, negative = images[1 << place]
        first, *others = set_bits(number)
        ys = (number & number >> 1 & 0b101).bit_count()
        if number != 1 << place or negative:
            found.append((place, first, others, (ys + 2 * negative) % 4))
    return found


def fresh_tags() -> Tags:
    """Random tags, to be shared by the forms that will be compared."""
    return defaultdict(partial(secrets.randbits, 192))


class NormalForm:
    """`rotations`, `terms` and `events`, and then the Clifford operator of `xs` and `zs`.

    Bit i of an operator is input `wires[i]`. `zeros` is a basis of parities of the inputs that are
    zero throughout, each under a bit that no other has. `moved` collects the X parts of all
    operators, which such a parity must be even on. Rotations by up to `slack` are left out, and
    `neglected` adds them up. `parameters` has those of the events, which are filed rounded.
    """

    def __init__(
        self,
        operations: Sequence[Operation],
        wires: Sequence[int],
        tags: Tags,
        zeros: Mapping[int, int] | None = None,
        slack: float = NEGLIGIBLE,
    ) -> None:
        self.xs = {wire: Pauli(1 << place, 0) for place, wire in enumerate(wires)}
        self.zs = {wire: Pauli(0, 1 << place) for place, wire in enumerate(wires)}
        self.tags, self.zeros, self.slack = tags, zeros or {}, slack
        self.pivots = sum(1 << pivot for pivot in self.zeros)
        self.rotations: dict[Hashable, float] = {}
        self.terms: dict[Hashable, Fraction] = {}
        self.events: Counter[Hashable] = Counter()
        self.parameters: dict[int, list[float]] = {}
        conditional = (op for op in set(operations) if op.condition or op.bits)
        steps = (s for op in conditional for s in pieces(op) if isinstance(s, Operation))
        self.bit_order = BitOrder(tested_spans(steps))
        self.moved: set[int] = set()
        self.neglected = 0.0
        self.extend(operations)

    def extend(self, operations: Sequence[Operation]) -> None:
        """Go on through more operations."""
        steps = {
            op: [(s, isinstance(s, Operation) and is_clifford(s)) for s in pieces(op)]
            for op in dict.fromkeys(operations)
        }
        for operation in operations:
            for step, is_gate in steps[operation]:
                if isinstance(step, Turn):
                    self._turn(step)
                elif is_gate:
                    self._clifford(step.name, step.qubits)
                else:
                    self._event(step)

    def reduced(self, pauli: Pauli) -> Pauli:
        """The operator without its factors that are 1 on every state that can occur."""
        z = pauli.z
        for pivot in set_bits(z & self.pivots):
            z ^= self.zeros[pivot]
        return Pauli(pauli.x, z, pauli.power, pauli.history)

    def _clifford(self, name: str, wires: tuple[int, ...]) -> None:
        halves, xs, zs = (self.xs, self.zs), self.xs, self.zs
        before = xs[wires[0]], zs[wires[0]], xs[wires[-1]], zs[wires[-1]]
        for place, first, others, turns in _products(name):
            pauli = before[first]
            for other in others:
                pauli = pauli.times(before[other])
            halves[place % 2][wires[place // 2]] = pauli.times(_ONE, turns) if turns else pauli

    def axis(self, letters: Iterable[tuple[int, str]]) -> Pauli:
        """A product of X, Y or Z on some wires, as an operator on the inputs."""
        axis = _ONE
        for wire, letter in letters:
            axis = axis if letter == "Z" else axis.times(self.xs[wire])
            axis = axis if letter == "X" else axis.times(self.zs[wire], letter == "Y")
        return axis

    def _turn(self, turn: Turn) -> None:
        axis = self.axis(zip(turn.qubits, turn.letters, strict=True))
        x, z, power, history = self.reduced(axis)
        sign, tags = 1 - (power - (x & z).bit_count()) % 4, 0
        angle = reduced(turn.angle.constant)
        quarters = round(angle / _QUARTER)
        if (rest := abs(angle - quarters * _QUARTER)) < NEGLIGIBLE:
            self.neglected += rest
        else:
            quarters, tags = self._add_angle((x, z, history), sign * angle)
            quarters *= sign
            self.moved.add(x)
        for term, multiple in turn.angle.terms:
            key = (x, z, history, term)
            before = self.terms.pop(key, Fraction())
            if (total := before + sign * multiple) and (x or z):
                self.terms[key] = total
            tags ^= self.tags[key] if bool(before) != (key in self.terms) else 0
            self.moved.add(x)
        # A quarter turn about P multiplies whatever anticommutes with P by -i P, from the right.
        factor = axis.times(_ONE, -quarters) if quarters % 2 else Pauli(0, 0, quarters % 4)
        factor = Pauli(factor.x, factor.z, factor.power, factor.history ^ tags)
        for wire, letter in zip(turn.qubits, turn.letters, strict=True):
            if letter != "X":
                self.xs[wire] = self.xs[wire].times(factor)
            if letter != "Z":
                self.zs[wire] = self.zs[wire].times(factor)

    def _add_angle(self, key: tuple[int, int, int], angle: float) -> tuple[int, int]:
        """File the angle modulo a quarter turn. Returns the whole quarter turns, and the tag by
        which the history of later operators changes."""
        before = self.rotations.pop(key, 0.0)
        quarters = math.floor((before + angle + max(self.slack, _SMALL)) / _QUARTER)
        left = before + angle - quarters * _QUARTER if key[0] or key[1] else 0.0
        if abs(left) > self.slack:
            self.rotations[key] = left
        else:
            self.neglected += abs(left)
        return quarters, self.tags[key] if bool(before) != (key in self.rotations) else 0

    def _event(self, step: Operation) -> None:
        is_cz = step.name == "cz" and len(step.qubits) == 2
        if is_cz:
            step = step.on(tuple(sorted(step.qubits, key=lambda wire: self.reduced(self.zs[wire]))))
        axes = commuting_axes(step)
        legs = [
            (wire, own, opposite)
            for wire, axis in zip(step.qubits, axes, strict=True)
            for letter, own, opposite in (("z", self.zs, self.xs), ("x", self.xs, self.zs))
            if axis in (letter, "-")
        ]
        paulis = tuple(self.reduced(own[wire]) for wire, own, _ in legs)
        values = [angle_of(text) for text in step.parameters]
        angles = tuple((round(constant, 12), terms) for constant, terms in values)
        what = step._replace(qubits=(), parameters=())
        key = (what, angles, paulis, self.bit_order.before(step))
        tag = self.tags[key, self.events[key]]
        self.events[key] += 1
        self.parameters[tag] = [value.constant for value in values]
        for index, (wire, _, opposite) in enumerate(legs):
            opposite[wire] = opposite[wire].times(Pauli(0, 0, 0, self.tags[tag, index]))
        self.bit_order.add(step, tag)
        self.moved.update(pauli.x for pauli in paulis)


class FormVerdict(NamedTuple):
    """The programs are at most `distance` apart, if need be for zero inputs (`uses_zeros`).

    If the Clifford parts differ, `output` is a Pauli operator and a wire of the target on which
    they do. That `refutes` the claim if nothing else could make up for it.
    """

    distance: float
    uses_zeros: bool = False
    unmatched: int = 0
    output: tuple[str, int] | None = None
    refutes: bool = False


def compare_forms(
    pair: Pair[Operation], zeros: Collection[int], slack: float = NEGLIGIBLE
) -> FormVerdict:
    """Compare on all inputs, and failing that on those that are zero on `zeros`."""
    wires, tags = list(pair.match), fresh_tags()
    if pair.new == pair.old and wires == list(pair.match.values()):
        return FormVerdict(0.0)
    mask = sum(1 << place for place, wire in enumerate(wires) if wire in zeros)
    found, wanted = (NormalForm(side, wires, tags, None, slack) for side in (pair.new, pair.old))
    verdict = _compared(pair, found, wanted)
    if verdict.distance <= EXACT or not mask:
        return verdict
    lasting = _even_parities(mask, found.moved | wanted.moved)
    if lasting:
        found, wanted = (NormalForm(s, wires, tags, lasting, slack) for s in (pair.new, pair.old))
        narrowed = _compared(pair, found, wanted)._replace(uses_zeros=True)
        if narrowed.distance < verdict.distance or verdict.distance == math.inf:
            verdict = narrowed
    return verdict._replace(refutes=verdict.refutes and len(lasting) == mask.bit_count())


def _even_parities(mask: int, directions: Iterable[int]) -> dict[int, int]:
    """A basis of the parities within `mask` that are even on each direction."""
    rows = echelon_rows((direction & mask for direction in directions), reduced=True)
    basis = {free: 1 << free for free in set_bits(mask & ~sum(row & -row for row in rows))}
    for row in rows:
        for free in set_bits(row & row - 1):
            basis[free] |= 1 << lowest_bit(row)
    return basis


def _compared(pair: Pair[Operation], found: NormalForm, wanted: NormalForm) -> FormVerdict:
    """Changing an angle by t moves an operator by at most t / 2."""
    unmatched = (found.events - wanted.events).total() + (wanted.events - found.events).total()
    unmatched += len(found.terms.items() ^ wanted.terms.items())
    # A small rotation that one side lacks is in no history of the others, or those would not match.
    ours, theirs = found.rotations, wanted.rotations
    changes = {key: abs(ours.get(key, 0) - theirs.get(key, 0)) for key in ours | theirs}
    if unmatched := unmatched + sum(changes[key] > _SMALL for key in ours.keys() ^ theirs.keys()):
        return FormVerdict(math.inf, unmatched=unmatched)
    distance = (sum(changes.values()) + found.neglected + wanted.neglected) / 2
    for tag, values in found.parameters.items():
        distance += sum(abs(a - b) for a, b in zip(values, wanted.parameters[tag], strict=True))
    if (output := _first_wrong_output(pair, found, wanted)) is None:
        return FormVerdict(distance)
    return FormVerdict(math.inf, output=output, refutes=not found.events and distance < 0.1)


def _first_wrong_output(
    pair: Pair[Operation], found: NormalForm, wanted: NormalForm
) -> tuple[str, int] | None:
    """Compare the two Clifford parts on every product of outputs that keeps the zeros at zero."""
    touching: dict[int, int] = {}
    for number, parity in enumerate(wanted.zeros.values()):
        for place in set_bits(parity):
            touching[place] = touching.get(place, 0) | 1 << number
    pivots: dict[int, tuple[int, Pauli, Pauli]] = {}
    for letter, new, old in (("X", found.xs, wanted.xs), ("Z", found.zs, wanted.zs)):
        for wire, end in pair.match.items():
            ours, theirs, broken = new[end], old[wire], 0
            for place in set_bits(theirs.x) if touching else ():
                broken ^= touching.get(place, 0)
            while broken.bit_length() in pivots:
                other, left, right = pivots[broken.bit_length()]
                broken, ours, theirs = broken ^ other, ours.times(left), theirs.times(right)
            if broken:
                pivots[broken.bit_length()] = broken, ours, theirs
            elif found.reduced(ours)[:3] != wanted.reduced(theirs)[:3]:
                return letter, wire
    return None
