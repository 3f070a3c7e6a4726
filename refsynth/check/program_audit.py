"""The audit of a program of any gates against another, and against a device."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

from refsynth.check.operations import has_direction, has_symbols, is_remark
from refsynth.check.pairs import Alignment, Pair, aligned
from refsynth.check.program_form import EXACT, ROUNDED, FormVerdict, compare_forms
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import InputError, UndecidedError, shown
from refsynth.model import Topology
from refsynth.model.program import Operation, Program

if TYPE_CHECKING:
    from refsynth.check.simulation.windows import Remainder, Window

_PER_OPERATION, MOST_ROUNDING = 1e-12, 1e-7
"""Without a tolerance, long circuits count as equal up to the first for each operation, since
compilers work out their angles to about that; but never beyond the second."""


class Hints:
    """What a search may offer to the check, which believes none of it. This one offers nothing."""

    def definition(self, operation: Operation) -> Sequence[Operation] | None:
        """Smaller gates that may equal this one, and into which a router may have split it."""
        return None

    def blocks_of(self, operation: Operation) -> Sequence[Operation] | None:
        """Gates that may equal this one, and make good windows."""
        return None

    def windows(
        self, rest: "Remainder", fixed: Collection[int], limit: float
    ) -> Sequence["Window"]:
        """Windows that may cancel. `rest` is a copy to try them on."""
        return ()

    def between(self, part: Pair[Operation], limit: float) -> Sequence[Operation] | None:
        """A program that windows may tie to the new one, and the normal form to the old one."""
        return None

    def explained(
        self, witness: Witness, claim: Alignment, part: Pair[Operation], rest: "Remainder | None"
    ) -> Witness:
        """The witness, with where the programs differ."""
        return witness

    def poll(self) -> None:
        """Raise if the time is up."""


class Equivalence(NamedTuple):
    """What a yes rests on: the programs are at most `distance` apart on inputs that are zero on
    `zero_wires`, which are the circuit's."""

    distance: float
    zero_wires: tuple[int, ...]
    by_simulation: bool


class NearlyEqualError(UndecidedError):
    """The distance of two programs is between `least` and `most`, which does not settle it."""

    def __init__(self, least: float, most: float) -> None:
        super().__init__(least, most)
        self.least, self.most, self.note = least, most, ""

    def __str__(self) -> str:
        least = f"at least {self.least:.2g}" if self.least > EXACT else ""
        most = f"at most {self.most:.2g}" if self.most < math.inf else ""
        both = " and ".join(filter(None, (least, most)))
        bounds = f"{self.most:.2g}" if self.most < 1.01 * self.least else both
        return f"{self.note}the circuits are {bounds} apart; --tolerance sets what counts as equal"


class UnmeasuredDifferenceError(UndecidedError):
    """The gates before the final measurements differ, as `witness` says. Whether the measurements
    hide that is not known: the difference spreads over more wires than can be followed."""

    def __init__(self, witness: Witness) -> None:
        super().__init__(witness)
        self.witness = witness

    def __str__(self) -> str:
        return f"the circuits may differ: {self.witness}"


def check_equivalent(
    new: Program,
    old: Program,
    zero_wires: Sequence[int] = (),
    *,
    simulate: bool = True,
    tolerance: float | None = None,
    hints: Hints | None = None,
) -> Literal["normal form", "simulation"]:
    """`new` does what `old` does, up to a global phase, on inputs that are zero on `zero_wires`.

    Qubits start and end where each program declares, and registers are matched by name. Returns
    what showed it. Raises `CheckError` only if the two truly differ, by more than `tolerance`, and
    `UndecidedError` if neither could be shown. Without `hints`, no window is cancelled.
    """
    check_error_chains(new, old)
    found = check_aligned(aligned(new, old, zero_wires), simulate, tolerance, hints)
    return "simulation" if found.by_simulation else "normal form"


def check_error_chains(new: Program, old: Program) -> None:
    """Stim's ELSE_CORRELATED_ERROR has a meaning only right after another link of its chain."""

    def strays(program: Program) -> list[int]:
        names = pairwise(["", *(operation.name for operation in program.operations)])
        link = "ELSE_CORRELATED_ERROR"
        return [
            k for k, (last, name) in enumerate(names) if name == link and last not in ("E", link)
        ]

    if (found := strays(new)) and not strays(old):
        reason = f"{new.operations[found[0]]} does not directly follow another correlated error"
        raise CheckError(Witness("function", reason, step=found[0], when=f"at gate {found[0]}"))


def check_aligned(
    claim: Alignment,
    simulate: bool = True,
    tolerance: float | None = None,
    hints: Hints | None = None,
) -> Equivalence:
    """As `check_equivalent`. Each independent part is tried by its normal form, and then run."""
    if tolerance is not None and not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a number, 0 or more, not {shown(tolerance)}")
    hints, limit = hints or Hints(), equal_within(claim.pair, tolerance)
    far = max(ROUNDED, limit) if tolerance is None else limit
    parts_of = _confirmed(hints.definition)
    parts = claim.pair.parts()
    forms = [_by_form(_conditionals_split(p, parts_of), claim.zeros, limit, hints) for p in parts]
    doubts = [_doubt(form, claim.ends) for form in forms]
    for part, form, doubt in zip(parts, forms, doubts, strict=True):
        if form.refutes and form.output and far < 0.5:
            witness = Witness("function", doubt, row=claim.ends.index(form.output[1]))
            raise CheckError(hints.explained(witness, claim, part, None))
    bounds, zeros = [form.distance for form in forms], [form.uses_zeros for form in forms]
    least, cause, by_simulation, unmeasured = 0.0, "", False, None
    if simulate and sum(bounds) > limit:
        from refsynth.check.simulation import distance_of
        from refsynth.check.simulation.steps import Work, in_steps

        work, blocks = Work(hints.poll), in_blocks(hints)
        share = limit / sum(bound > 0 for bound in bounds)
        for index in (index for index, bound in enumerate(bounds) if bound > share):
            part = parts[index]
            is_sample = has_symbols({*part.new, *part.old})
            if not is_sample and (near := _by_way_of_another(part, claim.zeros, limit, hints)):
                if near.distance < bounds[index]:
                    bounds[index], zeros[index], by_simulation = (
                        near.distance,
                        near.uses_zeros,
                        True,
                    )
                if near.distance <= (far if tolerance is None else share):
                    continue
            found = distance_of(in_steps(part, blocks), claim.zeros, limit, work, hints.windows)
            least, cause = max(least, found.least), found.obstacle or cause
            if least > far:
                reason = f"a test input gives states at least {least:.2g} apart; {doubts[index]}"
                witness = Witness("function", reason, found=f"{least:.3g}")
                raise CheckError(hints.explained(witness, claim, part, found.rest))
            if found.unmeasured > far and found.most > far and not unmeasured:
                reason = f"the gates differ by {found.unmeasured:.2g}"
                when, size = "before the final measurements", f"{found.unmeasured:.3g}"
                witness = Witness("function", reason, found=size, when=when)
                unmeasured = hints.explained(witness, claim, part, found.rest)
            if is_sample:
                cause = cause or "sample values of the parameters show no difference"
            elif found.most < bounds[index]:
                bounds[index], zeros[index], by_simulation = found.most, True, True
    if (most := sum(bounds)) <= limit:
        used = (
            wire for part, uses in zip(parts, zeros, strict=True) if uses for wire in part.match
        )
        return Equivalence(most, tuple(sorted(claim.zeros.intersection(used))), by_simulation)
    if unmeasured:
        raise UnmeasuredDifferenceError(unmeasured)
    if least > EXACT or most < 0.1:
        raise NearlyEqualError(least, most)
    doubt = "; ".join(filter(None, (doubts[bounds.index(max(bounds))], cause)))
    raise UndecidedError(f"the circuits may differ, but no input was found to show it: {doubt}")


def _by_way_of_another(
    part: Pair[Operation], zeros: Collection[int], limit: float, hints: Hints
) -> FormVerdict | None:
    """The distance is at most the sum of those to a third program, which the hints offer."""
    from refsynth.check.simulation import distance_of
    from refsynth.check.simulation.steps import Work, in_steps

    if (middle := hints.between(part, limit)) is None:
        return None
    form = _by_form(Pair(middle, part.old, part.match), zeros, limit, hints)
    if form.distance == math.inf:
        return None
    local = in_steps(Pair(part.new, middle, {wire: wire for wire in part.match}), in_blocks(hints))
    found = distance_of(local, (), limit, Work(hints.poll), hints.windows)
    return form._replace(distance=form.distance + found.most)


def equal_within(pair: Pair[Operation], tolerance: float | None) -> float:
    """The distance up to which the answer is yes."""
    rounding = min(_PER_OPERATION * (len(pair.new) + len(pair.old)), MOST_ROUNDING)
    return max(rounding if tolerance is None else tolerance, EXACT)


def in_blocks(hints: Hints) -> Callable[[Operation], Sequence[Operation]]:
    """Writes a gate on three qubits or more as the hints would have it, if they are right."""
    return _confirmed(hints.blocks_of)


def _confirmed(
    offer: Callable[[Operation], Sequence[Operation] | None],
) -> Callable[[Operation], Sequence[Operation]]:
    """Writes a gate in the smaller ones that are offered, if they have the same normal form."""

    @cache
    def local(gate: Operation) -> Sequence[Operation]:
        parts, match = offer(gate), {wire: wire for wire in gate.qubits}
        if parts is None or not all(p.is_bare and match.keys() >= {*p.qubits} for p in parts):
            return [gate]
        return parts if compare_forms(Pair(parts, [gate], match), ()).distance < 1e-14 else [gate]

    def parts_of(operation: Operation) -> Sequence[Operation]:
        name, qubits, parameters, bits, condition, targets, _ = operation
        if bits or targets or len(qubits) < (2 if condition else 3) or name == "cz":
            return [operation]
        parts = local(Operation(name, tuple(range(len(qubits))), parameters))
        return [
            p._replace(qubits=tuple(qubits[q] for q in p.qubits), condition=condition)
            for p in parts
        ]

    return parts_of


def _conditionals_split(
    part: Pair[Operation], parts_of: Callable[[Operation], Sequence[Operation]]
) -> Pair[Operation]:
    """The normal form does not look into a gate under a condition, but a router takes it apart."""
    new, old = (
        [each for op in side for each in (parts_of(op) if op.condition else (op,))]
        for side in (part.new, part.old)
    )
    return Pair(new, old, part.match)


def _by_form(
    part: Pair[Operation], zeros: Collection[int], limit: float, hints: Hints
) -> FormVerdict:
    """Failing an exact match, angles near a quarter turn are taken for rounded."""
    hints.poll()
    exact = compare_forms(part, zeros)
    if exact.distance <= limit or exact.refutes:
        return exact
    hints.poll()
    rounded = compare_forms(part, zeros, min(max(2 * limit, ROUNDED / 10), 0.01))
    return rounded if rounded.distance < exact.distance or rounded.refutes else exact


def _doubt(form: FormVerdict, ends: Sequence[int]) -> str:
    if form.output:
        pauli = f"Pauli {form.output[0]} of output qubit {ends.index(form.output[1])}"
        return f"the {'circuits' if form.refutes else 'Clifford parts'} differ on the {pauli}"
    if form.unmatched:
        return (
            "the two circuits' measurements and non-Clifford gates could not all be paired up,"
            " as happens after a wrong or missing gate"
        )
    return "the angles of rotations differ"


def off_device(program: Program, topology: Topology) -> Operation | None:
    """The first operation that the device does not allow."""
    return next(
        (op for op in dict.fromkeys(program.operations) if not is_allowed(op, topology)), None
    )


def is_allowed(operation: Operation, topology: Topology) -> bool:
    """Whether all the qubits of an operation exist and are joined, in its direction."""
    name, qubits = operation.name, operation.qubits
    if name == "barrier" or is_remark(name):
        return True
    directed = has_direction(name)
    for a, b in combinations(qubits, 2):
        ways = topology.allows(a, b), topology.allows(b, a)
        if not (all(ways) if name == "swap" else ways[0] if directed else any(ways)):
            return False
    return max(qubits, default=-1) < topology.num_qubits


def check_program_connectivity(program: Program, topology: Topology) -> None:
    """Every gate is on the device."""
    if (operation := off_device(program, topology)) is not None:
        device = f"{topology}, {topology.num_qubits} qubits"
        reason = f"{operation} is not allowed on the device ({device})"
        k, gate = program.operations.index(operation), str(operation)
        raise CheckError(Witness("connectivity", reason, found=gate, step=k, when=f"at gate {k}"))
