"""Whether a circuit tolerates faults: as the preparation of a state, or by its circuit distance.

A fault is any Pauli on the qubits of a gate or reset just after it, a Pauli on one qubit at the
start or after a measurement, or a flipped result. A Pauli on an idle qubit is one of those.

A set of faults is unseen if it flips no check. If a harmful set splits into two unseen ones, one of
those is harmful too. So the search grows a set only while it is seen, and only by a fault that
flips its first flipped check. That misses no smallest harmful set.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import count
from operator import or_
from typing import NamedTuple

from refsynth.check.fault_effects import START, Effects, Site
from refsynth.check.tableau import string_text
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import InputError, UndecidedError, counted, shown
from refsynth.gf2.rows import lowest_bit, rank_of, set_bits
from refsynth.model.program import Program

MOST_STEPS = 3_000_000
"""The most sets of faults, and errors, that one search looks at. Past it there is no answer."""
MOST_GATE_QUBITS = 4
_INVARIANT = "fault tolerance"


class Fault(NamedTuple):
    """The Pauli `letters` on `qubits` after operation `step`, or with none its flipped result.

    The step is -1 at the start. `line` is that of the operation in its file, if there is one.
    """

    step: int
    qubits: tuple[int, ...]
    letters: str
    line: int | None = None


class NotTolerantError(CheckError):
    """A check failed, and `faults` is a smallest set that shows it."""

    faults: tuple[Fault, ...] = ()


class Tolerance(NamedTuple):
    """What a yes rests on: how errors were weighed, and what was taken to reject a run."""

    is_css: bool
    by_detectors: bool
    checks: int


def check_tolerant_state(
    program: Program,
    stabilizers: Sequence[int],
    negative: Sequence[bool] | None,
    wires: Sequence[int],
    most: int,
) -> Tolerance:
    """The program makes the state on `wires`, and s <= `most` unseen faults leave weight <= s.

    Weights are up to stabilizers. For a CSS state the X error and the Z error are weighed apart.
    `negative` has the signs; None accepts any. A run is kept if every measurement gives 0. If some
    do not even without faults, the detectors take their place.
    """
    n, m = len(wires), len(stabilizers)
    xs, zs = [row % (1 << n) for row in stabilizers], [row >> n << n for row in stabilizers]
    is_css = rank_of(xs) + rank_of(zs) == n
    strings = [*stabilizers, *zs, *xs] if is_css else [*stabilizers]
    effects = _clifford_effects(program, strings, wires)
    unsound = effects.measurements & (effects.random | effects.negative)
    by_detectors = bool(unsound and effects.detectors)
    checks = effects.detectors if by_detectors else effects.measurements
    _require_fixed(program, effects, checks, 0 if by_detectors else effects.negative)
    for k, row in enumerate(stabilizers):
        sign = effects.negative >> k & 1
        if (is_random := effects.random >> k & 1) or (negative and sign != negative[k]):
            text = string_text(row, negative[k] if negative else 0, n)
            fate = ("is random" if is_random else "has the wrong sign") + " in the output"
            raise CheckError(Witness("state", f"without faults, stabilizer {text} {fate}", k))
    every = (1 << m) - 1
    kinds = {"an X error": every << m, "a Z error": every << 2 * m}
    for kind, syndrome in (kinds if is_css else {"an error": every}).items():
        steps = _Steps(most)
        weights = _Weights(strings, n, syndrome, steps)
        if found := _harmful_set(effects.sites, checks, syndrome, most, weights.exceeds, steps):
            unseen = "detector" if by_detectors else "measurement"
            harm = f"no {unseen} flips, and {kind} of weight over {len(found)} is left"
            raise _not_tolerant(program, found, harm)
    return Tolerance(is_css, by_detectors, checks.bit_count())


def check_circuit_distance(program: Program, most: int) -> Tolerance:
    """No 2 `most` or fewer faults flip an observable and no detector."""
    effects = _clifford_effects(program, (), ())
    checks, observables = effects.detectors, effects.observables
    if not observables:
        raise InputError("the circuit has no observable, so it has no circuit distance")
    _require_fixed(program, effects, checks | observables, 0)
    sites, steps = effects.sites, _Steps(most)
    if found := _harmful_set(sites, checks, observables, 2 * most, lambda _, __: True, steps):
        harm = f"an observable flips and no detector does, so the circuit distance is {len(found)}"
        raise _not_tolerant(program, found, harm)
    return Tolerance(False, True, checks.bit_count())


def _clifford_effects(program: Program, strings: Sequence[int], wires: Sequence[int]) -> Effects:
    effects = Effects(program, strings, wires)
    if (step := effects.not_clifford) is not None:
        raise InputError(
            "a check of faults takes Clifford gates, measurements, resets and Paulis conditioned on"
            f" one bit, but not {_named(program, step)}"
        )
    return effects


def _require_fixed(program: Program, effects: Effects, claims: int, ones: int) -> None:
    for wrong, fate in ((effects.random, "is random"), (ones, "gives 1")):
        if claims & wrong:
            step = min(effects.steps[claim] for claim in set_bits(claims & wrong))
            reason = f"without faults, {_named(program, step)} {fate}"
            raise CheckError(Witness(_INVARIANT, reason, step=step))


class _Steps:
    """Counts the work of one search."""

    def __init__(self, most_faults: int) -> None:
        self.left, self.most_faults = MOST_STEPS, most_faults

    def take(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise UndecidedError(
                f"the tolerance of {counted(self.most_faults, 'fault')} is undecided: it takes more"
                f" than the limit of {MOST_STEPS:,} sets of faults"
            )


class _Weights:
    """How heavy the lightest error is that has a given syndrome, among the claims `syndrome`."""

    def __init__(self, strings: Sequence[int], n: int, syndrome: int, steps: _Steps) -> None:
        flips = [0] * 2 * n
        for claim in set_bits(syndrome):
            for bit in set_bits(strings[claim]):
                flips[bit] |= 1 << claim
        pairs = zip(flips[:n], flips[n:], strict=True)
        self.single = {mask for z, x in pairs for mask in (x, z, x ^ z)}
        self.flipping, self.steps = _by_claim(self.single, syndrome), steps
        self.known: dict[tuple[int, int], bool] = {}

    def exceeds(self, syndrome: int, weight: int) -> bool:
        """Whether no error on `weight` qubits, 1 or more, has the syndrome."""
        if not syndrome or syndrome in self.single:
            return False
        if weight > 1 and (syndrome, weight) not in self.known:
            options = self.flipping[lowest_bit(syndrome)]
            self.steps.take(len(options))
            rests = (self.exceeds(syndrome ^ each, weight - 1) for each in options)
            self.known[syndrome, weight] = all(rests)
        return weight == 1 or self.known[syndrome, weight]


def _by_claim(masks: Iterable[int], claims: int) -> dict[int, list[int]]:
    flipping = defaultdict(list)
    for mask in masks:
        for claim in set_bits(mask & claims):
            flipping[claim].append(mask)
    return flipping


def _harmful_set(
    sites: Sequence[Site],
    checks: int,
    payload: int,
    most: int,
    is_harmful: Callable[[int, int], bool],
    steps: _Steps,
) -> list[Fault]:
    """A smallest set of `most` or fewer faults that flips no check, and some of the `payload` in a
    way that `is_harmful` for a set of its size. It is empty if there is none."""
    faults = _distinct_faults(sites, checks, payload, steps) if most else {}
    flipping, with_checks = _by_claim(faults, checks), defaultdict(list)
    for effect in faults:
        with_checks[effect & checks].append(effect)
    level = [effect for effect in faults if effect & payload]
    last_added = {0: 0} | {effect: effect for effect in level}
    for size in count(1):
        for total in level:
            if not total & checks and is_harmful(total, size):
                found = []
                while total:
                    found.append(faults[last_added[total]])
                    total ^= last_added[total]
                return sorted(found)
        if size >= most or not level:
            break
        seen = [total for total in level if total & checks]
        if size + 1 == most:
            options = [with_checks.get(total & checks, []) for total in seen]
        else:
            options = [flipping[lowest_bit(total & checks)] for total in seen]
        steps.take(sum(map(len, options)))
        level = []
        for total, added in zip(seen, options, strict=True):
            for effect in added:
                if (grown := total ^ effect) not in last_added:
                    last_added[grown] = effect
                    level.append(grown)
    return []


def _distinct_faults(
    sites: Sequence[Site], checks: int, payload: int, steps: _Steps
) -> dict[int, Fault]:
    """One fault for each effect on the payload and on the checks that are linked to it.

    The faults of a site are the products of two Paulis on each qubit. Claims are linked if one such
    factor flips both. Dropping the unlinked factors from an unseen set leaves it unseen, and as
    harmful. In a CSS circuit this parts the X faults from the Z faults.
    """
    factors = [_factors(site, checks | payload) for site in sites]
    masks = {mask for own in factors for mask, _, _ in own}
    steps.take(sum((mask & checks).bit_count() for mask in masks))
    flipping = _by_claim(masks, checks)
    linked = reduce(or_, (mask for mask in masks if mask & payload), payload)
    waiting = list(set_bits(linked & checks))
    while waiting:
        for mask in flipping[waiting.pop()]:
            waiting += set_bits(mask & ~linked)
            linked |= mask
    faults: dict[int, Fault] = {}
    for site, own in zip(sites, factors, strict=True):
        if len(site.qubits) > MOST_GATE_QUBITS:
            raise UndecidedError(f"faults are listed for gates on up to {MOST_GATE_QUBITS} qubits")
        products = [(0, 0)]
        for mask, place, pauli in own:
            if mask & linked:
                products += [
                    (effect ^ mask, word ^ pauli << 2 * place) for effect, word in products
                ]
        for effect, word in products:
            if effect and effect not in faults:
                letters = "".join("IXZY"[word >> 2 * k & 3] for k in range(len(site.qubits)))
                faults[effect] = Fault(site.step, site.qubits, letters)
    return faults


def _factors(site: Site, claims: int) -> list[tuple[int, int, int]]:
    """For each qubit the two Paulis that flip fewest `claims`: those, its place, and the Pauli."""
    if not site.qubits:
        return [(site.flips[0] & claims, 0, 0)]
    factors = []
    for place in range(len(site.qubits)):
        x, z = (mask & claims for mask in site.flips[2 * place : 2 * place + 2])
        three = [(x, place, 1), (z, place, 2), (x ^ z, place, 3)]
        factors += sorted(three, key=lambda factor: factor[0].bit_count())[:2]
    return factors


def _line(program: Program, step: int) -> int | None:
    return None if step == START else program.line_of(step)


def _named(program: Program, step: int) -> str:
    line = _line(program, step)
    place = f"on line {line}" if line else f"(operation {step})"
    return f"{shown(str(program.operations[step]))} {place}"


def _not_tolerant(program: Program, faults: Sequence[Fault], harm: str) -> NotTolerantError:
    texts = []
    for step, qubits, letters, _ in faults:
        pauli = "*".join(f"{p}{wire}" for p, wire in zip(letters, qubits, strict=True) if p != "I")
        if step == START:
            texts.append(f"{pauli} at the start")
        else:
            texts.append(f"{f'{pauli} after' if pauli else 'a flip of'} {_named(program, step)}")
    reason = f"with {counted(len(faults), 'fault')}, {harm}: {'; '.join(texts)}"
    steps = tuple(fault.step for fault in faults if fault.step != START)
    lines = tuple(sorted({line for step in steps if (line := _line(program, step))}))
    witness = Witness(_INVARIANT, reason, found=len(faults), operations=steps, lines=lines)
    error = NotTolerantError(witness)
    error.faults = tuple(fault._replace(line=_line(program, fault.step)) for fault in faults)
    return error
