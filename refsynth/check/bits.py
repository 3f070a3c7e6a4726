"""The claim that two programs, started from all zeros, give their bits the same probabilities."""

import math
from collections.abc import Sequence
from itertools import count

from refsynth.check.operations import has_symbols, is_remark
from refsynth.check.pairs import Alignment, Pair, on_common_bits
from refsynth.check.program_audit import Hints, NearlyEqualError, check_aligned, equal_within
from refsynth.check.program_form import EXACT, ROUNDED
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import UndecidedError
from refsynth.model.program import Operation, Program

_WORK = 1 << 26


def for_the_bits(operations: Sequence[Operation], ones: Sequence[int] = ()) -> list[Operation]:
    """A program with the same probabilities that does only what can reach a bit.

    A reset takes a fresh wire, and a SWAP is a change of names. A wire that is measured is then
    numbered 2b, where b is the first bit to which it is the first to write; the others are odd.
    """
    names: dict[int, int] = {}
    fresh, plain = count(), []
    for operation in (*(Operation("x", (wire,)) for wire in ones), *operations):
        for wire in operation.qubits:
            if wire not in names or (operation.name == "reset" and operation.is_bare):
                names[wire] = next(fresh)
        wires = tuple(names[wire] for wire in operation.qubits)
        if operation.name == "swap" and operation.is_bare:
            names.update(zip(operation.qubits, wires[::-1], strict=True))
        elif not (operation.name == "reset" and operation.is_bare):
            plain.append(operation.on(wires))
    seen: set[int] = set()
    kept = []
    for operation in reversed(plain):
        if operation.bits or is_remark(operation.name) or not seen.isdisjoint(operation.qubits):
            seen.update(operation.qubits)
            kept.append(operation)
    kept.reverse()
    numbers: dict[int, int] = {}
    written: set[int] = set()
    for name, wires, _, bits, *_ in kept:
        if name == "measure" and bits and wires[0] not in numbers and bits[0] not in written:
            numbers[wires[0]] = 2 * bits[0]
            written.add(bits[0])
    others = dict.fromkeys(wire for op in kept for wire in op.qubits if wire not in numbers)
    numbers.update(zip(others, count(1, 2)))
    return [op.on(tuple(numbers[wire] for wire in op.qubits)) for op in kept]


def check_same_bits(
    new: Program, old: Program, tolerance: float | None = None, hints: Hints | None = None
) -> tuple[float, bool, list[str]]:
    """No set of results is more likely in one than in the other, by more than `tolerance`.

    Returns a bound on that, whether it took floating point, and the registers that were matched by
    their place. Raises `CheckError` if they differ, and `UndecidedError` if neither is shown.
    """
    (ours, theirs), guesses = on_common_bits(new, old)
    ours, theirs = for_the_bits(ours, new.one_wires), for_the_bits(theirs, old.one_wires)
    wires = sorted({wire for operation in (*ours, *theirs) for wire in operation.qubits})
    pair, hints = Pair(ours, theirs, {wire: wire for wire in wires}), hints or Hints()
    limit = equal_within(pair, tolerance)
    far = ROUNDED if tolerance is None else limit
    least, most, by_simulation, obstacle = 0.0, 0.0, False, ""
    for part in pair.parts():
        claim = Alignment(part, (*part.match,), (*part.match,), frozenset(part.match), ())
        if (bound := _as_states(claim, False, tolerance, hints)) > limit:
            by_simulation = True
            try:
                low, bound, reason = _by_running(part, hints)
            except UndecidedError as error:
                low, bound, obstacle = 0.0, _as_states(claim, True, tolerance, hints), str(error)
            if (least := max(least, low)) > far:
                inputs = "0" * len(old.input_layout or range(old.num_qubits))
                raise CheckError(Witness("bits", reason, found=f"{least:.3g}", inputs=inputs))
        most += bound
    if most <= limit:
        return most, by_simulation, guesses
    if least > EXACT or most < 0.1:
        raise NearlyEqualError(least, most)
    raise UndecidedError(
        f"the probabilities of the bits may differ, and could not be worked out: {obstacle}"
    )


def _as_states(claim: Alignment, simulate: bool, tolerance: float | None, hints: Hints) -> float:
    """Programs that leave the same states give the same probabilities, but not conversely."""
    try:
        return check_aligned(claim, simulate, tolerance, hints).distance
    except (CheckError, UndecidedError):
        return math.inf


def _by_running(part: Pair[Operation], hints: Hints) -> tuple[float, float, str]:
    """Bounds on the total variation distance, from running both, and the result that shows most."""
    import numpy as np

    from refsynth.check.simulation.state import run_both
    from refsynth.check.simulation.steps import OutOfReachError, Work, in_steps

    if has_symbols({*part.new, *part.old}):
        raise UndecidedError("some angles are unbound parameters")
    try:
        states = run_both(in_steps(part), part.match, "every", Work(hints.poll, _WORK))
    except OutOfReachError as obstacle:
        raise UndecidedError(str(obstacle)) from None
    keys = np.concatenate([(s.keys & (1 << s.top) - 1) >> s.low for s in states])
    results, numbers = np.unique(keys, return_inverse=True)
    own = numbers[: len(states[0].keys)], numbers[len(states[0].keys) :]
    ours, theirs = (
        np.bincount(each, abs(state.values) ** 2, len(results))
        for each, state in zip(own, states, strict=True)
    )
    worst, error = int(abs(ours - theirs).argmax()), 2 * sum(state.error for state in states)
    values = (f"{bit} = {int(results[worst]) >> k & 1}" for k, bit in enumerate(states[0].bits))
    reason = (
        f"the result with bit {', '.join(values)} has probability {ours[worst]:.6g},"
        f" not {theirs[worst]:.6g}"
    )
    distance = float(abs(ours - theirs).sum() / 2)
    return distance - error, distance + error, reason
