"""Where two circuits differ, and an input that shows it. The verdict rests on neither."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, product

import numpy as np

from refsynth.check import Witness
from refsynth.check.pairs import Alignment, Pair
from refsynth.check.program_audit import Hints, in_blocks
from refsynth.check.program_form import EXACT
from refsynth.check.simulation import distance_on
from refsynth.check.simulation.blocks import IDENTITY, Block, as_product, kron
from refsynth.check.simulation.steps import OutOfReachError, Step, Work, in_steps, matrix_of
from refsynth.check.simulation.windows import FRONT, NEW, OLD, Remainder
from refsynth.model.program import Operation

_FEW_WIRES = 8
_VISIBLE = 1e-6
_MOST_INPUTS, _WORK = 40, 1 << 21
"""The inputs that are tried, and the work for them all, which is a fraction of a second."""


def explained(
    witness: Witness, claim: Alignment, part: Pair[Operation], rest: Remainder | None, hints: Hints
) -> Witness:
    """The witness with `wires`, `inputs` and `operations`, counting those with an effect."""
    if rest is None:
        rest = Remainder(in_steps(part, in_blocks(hints)))
        rest = rest.without(hints.windows(rest.copy(), (), EXACT), np.inf)
    steps, suspects = rest.sides[NEW].steps, _suspects(rest, claim.zeros)
    found = [steps[index] for index in _steps_between(rest, suspects)]
    ends = {name: wire for wire, name in rest.sides[NEW].names.items()}
    wires = _wires_of(found) or {ends[name] for name in suspects}
    own = set(map(id, part.new))
    numbers = [k - claim.added for k, op in enumerate(claim.pair.new) if id(op) in own]
    operations = sorted({numbers[step.origin] for step in found if numbers[step.origin] >= 0})
    unshared = _unshared(part)
    if 0 < len(unshared) <= max(len(operations), 1) and numbers[unshared[0]] >= 0:
        operations = [numbers[index] for index in unshared]
        wires = {wire for index in unshared for wire in part.new[index].qubits}
    inputs = _telling_input(claim, part, [rest.frames[FRONT].sources[w] for w in suspects], hints)
    return witness._replace(operations=tuple(operations), wires=tuple(sorted(wires)), inputs=inputs)


def _unshared(part: Pair[Operation]) -> list[int]:
    """The new circuit's operations between the beginning and the end that both have, SWAPs aside.

    Windows cannot place a wrong gate among those that commute with its error, but this can. The
    list is empty unless rewriting these operations alone, on their wires, would mend the circuit,
    and it does not matter from which end one starts, as it does for a gate that is repeated.
    """
    (new, ours), (old, theirs) = (_without_swaps(side, part) for side in (part.new, part.old))
    if any(theirs[wire] != ours[end] for wire, end in part.match.items()):
        return []
    forwards, backwards = (_trimmed(dict(new), dict(old), ends) for ends in ((0, -1), (-1, 0)))
    return forwards if forwards == backwards else []


def _trimmed(
    new: dict[int, Operation], old: dict[int, Operation], ends: Sequence[int]
) -> list[int]:
    """What is left of `new` once equal operations leave both, unless `old` keeps other wires."""
    queues = defaultdict[int, deque[int]](deque), defaultdict[int, deque[int]](deque)
    for side, queue in zip((new, old), queues, strict=True):
        for index, operation in side.items():
            for place in _places(operation):
                queue[place].append(index)
    for end in ends:
        waiting = list(queues[NEW])
        while waiting:
            place = waiting.pop()
            heads = [queue[place] for queue in queues]
            if not all(heads) or new[heads[NEW][end]] != old[heads[OLD][end]]:
                continue
            a, b = heads[NEW][end], heads[OLD][end]
            places = _places(new[a])
            if all(queues[NEW][p][end] == a and queues[OLD][p][end] == b for p in places):
                for queue, place in product(queues, places):
                    del queue[place][end]
                del new[a], old[b]
                waiting += places
    is_local = all(queues[NEW][place] for place, left in queues[OLD].items() if left)
    return list(new) if is_local else []


def _without_swaps(
    operations: Sequence[Operation], part: Pair[Operation]
) -> tuple[dict[int, Operation], dict[int, int]]:
    """The other operations, on the wires where their qubits began; and that of each last wire."""
    starts, kept = {wire: wire for wire in part.match}, {}
    for index, operation in enumerate(operations):
        wires = tuple(starts[wire] for wire in operation.qubits)
        if operation.name == "swap" and operation.is_bare:
            starts.update(zip(operation.qubits, wires[::-1], strict=True))
        else:
            kept[index] = operation.on(wires)
    return kept, starts


def _places(operation: Operation) -> set[int]:
    """Its wires, and its bits as negative numbers."""
    tested = operation.condition.bits if operation.condition else ()
    return {*operation.qubits, *(~bit for bit in (*operation.bits, *tested))}


def _suspects(rest: Remainder, zeros: frozenset[int]) -> list[int]:
    """The new circuit's wires that still have a block in either circuit, or whose ends disagree."""
    front, back = rest.frames
    found = {wire for wire, queue in rest.queues[NEW].items() if queue}
    found |= {front.wires[wire] for wire, queue in rest.queues[OLD].items() if queue}
    gaps = {}
    for wire, start in front.sources.items():
        end = back.sources[wire]
        (a, _), (c, d) = (back.gates[end].conj().T @ front.gates[start]).tolist()
        is_spare = start in zeros and end in zeros
        gaps[wire] = abs(c) + (0 if is_spare else abs(a - d) + (start != end))
    least = max(gaps.values(), default=0) / 100 if not found else 100 * _VISIBLE
    return sorted(found.union(wire for wire, gap in gaps.items() if gap > least))


def _steps_between(rest: Remainder, suspects: Sequence[int]) -> list[int]:
    """The blocks that are left, and the steps around them that no block which cancelled has."""
    new, left = rest.sides[NEW], rest.left(NEW)
    core = [index for block in left for index in block.own]
    around: list[int] = []
    for wire in suspects:
        leads = [block.leads[block.step.qubits.index(wire)] for block in _blocks_on(rest, wire)]
        first, count = rest.taken[wire], len(rest.queues[NEW][wire]) + 1
        around += chain.from_iterable([*leads, new.waiting[wire]][first : first + count])
        if not left and not rest.left(OLD):
            around += _passed_by_stray_gate(rest, wire)
    if not core and not around:
        return _neighbours(rest, suspects)
    # A qubit may cross the device between two blocks. A broken block tells more than its way there.
    if core and len(_wires_of([new.steps[k] for k in core + around])) > _FEW_WIRES:
        near = _wires_of([new.steps[k] for k in core])
        around = [index for index in around if near.issuperset(new.steps[index].qubits)]
    return sorted({*core, *around})


def _blocks_on(rest: Remainder, wire: int) -> list[Block]:
    return [block for block in rest.sides[NEW].blocks if wire in block.step.qubits]


def _passed_by_stray_gate(rest: Remainder, wire: int) -> Iterator[int]:
    """Windows carry a stray gate past each block that leaves it on one wire. It may be in any."""
    front, back = rest.frames
    gate = front.gates[front.sources[wire]] @ back.gates[back.sources[wire]].conj().T
    earlier = _blocks_on(rest, wire)[: rest.taken[wire]]
    while earlier and (matrix := (block := earlier[-1]).step.gate) is not None:
        wires = block.step.qubits
        wide = kron([gate if each == wire else IDENTITY for each in wires])
        size = float(np.linalg.norm(gate - gate.trace() / 2 * IDENTITY))
        if (product := as_product(matrix.conj().T @ wide @ matrix, size / 100)) is None:
            return
        sizes = [np.linalg.norm(each - each.trace() / 2 * IDENTITY) for each in product.gates]
        place = int(np.argmax(sizes))
        wire, gate = wires[place], product.gates[place]
        yield from (*block.own, *block.leads[place])
        earlier = (earlier := _blocks_on(rest, wire))[: earlier.index(block)]


def _neighbours(rest: Remainder, suspects: Sequence[int]) -> list[int]:
    """Where something is missing, the steps between which it would stand."""
    found = []
    for wire in suspects:
        blocks, k = _blocks_on(rest, wire), rest.taken[wire]
        found += [b.own[-1] for b in blocks[:k][-1:] if b.own] + [
            b.own[0] for b in blocks[k:][:1] if b.own
        ]
    return sorted(set(found))


def _wires_of(steps: Sequence[Step]) -> set[int]:
    return {wire for step in steps for wire in step.qubits}


def _telling_input(
    claim: Alignment, part: Pair[Operation], suspects: Sequence[int], hints: Hints
) -> str | None:
    """A product of 0, 1 and + on which the two were run and ended differently."""
    if len(part.new) + len(part.old) > _WORK // 500:
        return None
    steps, work = in_steps(part), Work(hints.poll, _WORK)
    free = [wire for wire in dict.fromkeys([*suspects, *part.match]) if wire not in claim.zeros]
    gates = {"1": matrix_of(Operation("x", (0,))), "+": matrix_of(Operation("h", (0,)))}
    with suppress(OutOfReachError):
        for states in islice(_inputs(free), _MOST_INPUTS):
            start = [Step((wire,), gates[state]) for wire, state in states.items()]
            pair = Pair([*start, *steps.new], [*start, *steps.old], steps.match)
            if distance_on(pair, steps.match, "every", work).least > _VISIBLE:
                return "".join(states.get(wire, "0") for wire in claim.starts)
    return None


def _inputs(free: Sequence[int]) -> Iterator[dict[int, str]]:
    """All zeros, then one wire changed, then more."""
    yield {}
    yield from ({wire: state} for wire, state in product(free[:4], "1+"))
    yield from (dict.fromkeys(free[:count], state) for count in (2, 3, 6) for state in "1+")
    yield dict.fromkeys(free, "1")
    yield from ({wire: state} for wire, state in product(free[4:], "1+"))
