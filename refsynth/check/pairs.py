"""Two programs on common wires, and the independent parts into which they fall.

Which wire and bit of one is which of the other follows from the layouts, and from registers' names.

Where two `.qc` files give a wire different constants, each starts with its own.
"""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Generic, NamedTuple, Protocol, TypeVar

from refsynth.check.operations import NO_EFFECT, is_remark
from refsynth.check.tableau import listed_first
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import UndecidedError
from refsynth.model.program import Condition, Operation, Program, Register

ORDER = -1
"""A made-up bit that keeps noise and annotations in their order."""


class Acting(Protocol):
    """An operation, or a step of a simulation."""

    @property
    def name(self) -> str: ...
    @property
    def qubits(self) -> tuple[int, ...]: ...
    @property
    def bits(self) -> tuple[int, ...]: ...
    @property
    def condition(self) -> Condition | None: ...


S = TypeVar("S", bound=Acting)


def bits_of(step: Acting) -> tuple[int, ...]:
    """The bits that a step writes or looks up, `ORDER` among them, but not its condition's."""
    ordered = is_remark(step.name) or not step.qubits
    return (*step.bits, *[ORDER] * ordered)


def tested_spans(steps: Iterable[Acting]) -> set[range]:
    """The bits of each condition. Many conditions on one register give one span."""
    return {step.condition.bits for step in steps if step.condition and step.condition.bits}


class BitOrder:
    """The order of steps on each bit, at a cost that does not grow with a register's width.

    The bits are cut into runs wherever one of `spans` starts or stops. The conditions on a run
    form one chain, and a step on a single bit names its place in that chain. That fixes the order
    of any two steps that share a bit. A condition on another span holds each run that it meets.
    """

    def __init__(self, spans: Iterable[range]) -> None:
        self.cuts = sorted({end for span in spans for end in (span.start, span.stop)})
        self.last_on_bit: dict[int, int] = {}
        self.last_condition: dict[int, int] = {}
        self.sum_on_run: dict[int, int] = {}

    def before(self, step: Acting) -> tuple[int | None, ...]:
        """The marks of the steps that this one follows. A condition has a sum for a run's bits."""
        bits, tested = bits_of(step), self._tested_runs(step)
        return (
            *map(self.last_on_bit.get, bits),
            *map(self.last_condition.get, (*map(self._run, bits), *tested)),
            *map(self.sum_on_run.get, tested),
        )

    def add(self, step: Acting, mark: int) -> None:
        """Go past a step, under a mark that no other has."""
        for bit in bits_of(step):
            self.last_on_bit[bit], run = mark, self._run(bit)
            self.sum_on_run[run] = self.sum_on_run.get(run, 0) + mark
        self.last_condition.update(dict.fromkeys(self._tested_runs(step), mark))

    def _run(self, bit: int) -> int:
        return bisect_right(self.cuts, bit)

    def _tested_runs(self, step: Acting) -> range:
        if not step.condition or not (span := step.condition.bits):
            return range(0)
        return range(self._run(span[0]), self._run(span[-1]) + 1)


@dataclass(frozen=True)
class Pair(Generic[S]):
    """The claim that `new` leaves on wire `match[w]` what `old` leaves on wire w, for each wire."""

    new: Sequence[S]
    old: Sequence[S]
    match: Mapping[int, int]

    def parts(self) -> list["Pair[S]"]:
        """The claims on sets of wires and bits that never meet, the narrowest first.

        The whole holds just if each of them does. Idle wires are in none.
        """
        leaders: dict[int, int] = {}

        def leader(wire: int) -> int:
            while (above := leaders.setdefault(wire, wire)) != wire:
                leaders[wire] = leaders[above]
                wire = leaders[above]
            return wire

        def join(wires: Iterable[int]) -> None:
            first, *others = map(leader, wires)
            leaders.update(dict.fromkeys(others, first))

        def wires_of(step: S) -> tuple[int, ...]:
            tested = step.condition.bits[:1] if step.condition else ()
            return (*step.qubits, *(-2 - bit for bit in (*bits_of(step), *tested)))

        steps = {id(step): step for side in (self.new, self.old) for step in side}
        for span in tested_spans(steps.values()):  # From here on, its first bit stands for it.
            join(-2 - bit for bit in span)
        for step in steps.values():
            join(wires_of(step))
        for wires in self.match.items():
            if wires[0] != wires[1]:
                join(wires)
        found: dict[int, tuple[list[S], list[S], dict[int, int]]] = {
            top: ([], [], {}) for top in map(leader, sorted(leaders))
        }
        homes = {key: found[leader(wires_of(step)[0])] for key, step in steps.items()}
        for step in self.new:
            homes[id(step)][0].append(step)
        for step in self.old:
            homes[id(step)][1].append(step)
        for wire in sorted(wire for wire in leaders if wire >= 0):
            found[leader(wire)][2][wire] = self.match[wire]
        return sorted((Pair(*part) for part in found.values()), key=lambda part: len(part.match))


class Alignment(NamedTuple):
    """Both programs on the wires of the new one.

    The target's qubit k starts on `starts[k]`, and `pair.old` leaves output k on `ends[k]`. The
    wires that hold no qubit follow in both lists. `guesses` names the registers that could only be
    matched by their place. `pair.new` opens with `added` gates that are not the circuit's.
    """

    pair: Pair[Operation]
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    zeros: frozenset[int]
    guesses: tuple[str, ...]
    added: int = 0


def qubit_count(program: Program) -> int:
    """The number of qubits, which in a placed program is less than that of its wires."""
    return program.num_qubits if program.input_layout is None else len(program.input_layout)


def aligned(new: Program, old: Program, zero_wires: Sequence[int] = ()) -> Alignment:
    """`zero_wires` are numbered as in `old`. With a layout, the other wires join them."""
    n, count, width = qubit_count(old), qubit_count(new), max(new.num_qubits, old.num_qubits)
    if count < n or (count > n and new.input_layout is not None):
        what = "circuit" if new.input_layout is None else "layout"
        reason = f"the {what} has {count} qubits, but the target has {n}"
        raise CheckError(Witness("function", reason, expected=n, found=count))
    is_placed = new.input_layout is not None or old.input_layout is not None
    named, guesses = (None, []) if is_placed else _named_wires(new, old)
    starts = listed_first(new.input_layout or named, width)
    wires = dict(zip(listed_first(old.input_layout, width), starts, strict=True))
    ends = [wires[w] for w in listed_first(old.output_permutation or old.input_layout, width)]
    reached = listed_first(new.output_permutation or new.input_layout, width)
    if new.input_layout is None:
        reached = tuple(reached[wire] for wire in starts)
    new_bits, old_bits = _common_bits(new, old, guesses)
    match = dict(zip(ends, reached, strict=True))
    zeros = [*(wires[w] for w in zero_wires if w in wires), *(starts[n:] if is_placed else ())]
    # Where the two declare different constants, both start at zero, and a NOT makes each one.
    ancillas = [wire for wire in starts[n:] if wire in new.one_wires]
    ours = [wires[w] for w in old.zero_wires if wires[w] in new.one_wires] + ancillas
    theirs = [wires[w] for w in old.one_wires if wires[w] in new.zero_wires] + ancillas
    before = [[Operation("x", (wire,)) for wire in ones] for ones in (ours, theirs)]
    moved = before[0] + _renamed(new, {}, new_bits), before[1] + _renamed(old, wires, old_bits)
    zeros = [*zeros, *ours, *theirs]
    pair = Pair(*moved, match)
    return Alignment(pair, starts, tuple(ends), frozenset(zeros), tuple(guesses), len(ours))


def on_common_bits(new: Program, old: Program) -> tuple[list[list[Operation]], list[str]]:
    """The operations of both with their bits matched by name, and the registers that were not."""
    guesses: list[str] = []
    numbers = _common_bits(new, old, guesses)
    return [
        _renamed(each, {}, bits) for each, bits in zip((new, old), numbers, strict=True)
    ], guesses


def _spans(registers: Sequence[Register]) -> dict[str, range]:
    stops = accumulate(register.size for register in registers)
    return {name: range(stop - k, stop) for (name, k), stop in zip(registers, stops, strict=True)}


def _named_wires(new: Program, old: Program) -> tuple[list[int] | None, list[str]]:
    """The wire of each of the target's qubits, if the circuit has all its registers."""
    ours, theirs = (
        _spans([Register(name, 1) for name in each.wire_names] or each.quantum_registers)
        for each in (new, old)
    )
    shared = [name for name in theirs if name in ours and len(ours[name]) == len(theirs[name])]
    if len(shared) == len(theirs):
        return [wire for name in theirs for wire in ours[name]], []
    return None, [name for name in shared if ours[name] != theirs[name]]


def _common_bits(new: Program, old: Program, guesses: list[str]) -> list[dict[int, int]]:
    """A number for each bit of either program. Registers without a namesake come last, in order."""
    sides = [_spans(each.classical_registers) for each in (new, old)]
    if sides[0] == sides[1] or not all(sides):
        return [{}, {}]
    sizes = {name: max(len(side[name]) for side in sides) for name in sides[1] if name in sides[0]}
    common = _spans([Register(*entry) for entry in sizes.items()])
    numbers, spare = [], []
    for program, spans in zip((new, old), sides, strict=True):
        used = {bit for operation in program.distinct_operations for bit in operation.bits}
        used |= {bit for span in tested_spans(program.distinct_operations) for bit in span}
        alone = [name for name in spans if name not in common and not used.isdisjoint(spans[name])]
        number = {a: b for name in common for a, b in zip(spans[name], common[name], strict=False)}
        rest = (bit for name in alone for bit in spans[name])
        numbers.append(number | {bit: k for k, bit in enumerate(rest, sum(sizes.values()))})
        spare.append(alone)
    guesses += spare[1] if all(spare) else []
    return numbers


def _renamed(
    program: Program, wires: Mapping[int, int], bits: Mapping[int, int]
) -> list[Operation]:
    """The operations that have an effect, on other wires and bits."""
    moved, spans = {}, {}
    for span in tested_spans(op for op in program.distinct_operations if op.name not in NO_EFFECT):
        first = bits.get(span.start, span.start)
        spans[span] = range(first, first + len(span))
        if bits and [bits.get(bit, bit) for bit in span] != list(spans[span]):
            raise UndecidedError("a condition spans registers that stand in another order")
    for operation in program.distinct_operations:
        if operation.name not in NO_EFFECT:
            name, qubits, parameters, written, condition, *rest = operation
            if condition and condition.bits:
                condition = Condition(spans[condition.bits], condition.value)
            qubits = tuple([wires.get(qubit, qubit) for qubit in qubits])
            written = tuple([bits.get(bit, bit) for bit in written])
            moved[operation] = Operation(name, qubits, parameters, written, condition, *rest)
    return list(filter(None, map(moved.get, program.operations)))
