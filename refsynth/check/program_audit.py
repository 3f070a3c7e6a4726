"""The audit of a program of any gates against another, and against a device."""

import math
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from refsynth.check.pairs import Alignment, Pair, aligned
from refsynth.check.program_form import EXACT, ROUNDED, FormVerdict, compare_forms
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import InputError, UndecidedError, shown
from refsynth.model import Topology
from refsynth.model.program import Operation, Program
from refsynth.model.program.gates import ANNOTATIONS, NOISE, signature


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
        bounds = " and ".join(filter(None, (least, most)))
        bounds = f"{self.most:.2g}" if self.most < 1.01 * self.least else bounds
        return f"{self.note}the distance of the circuits is {bounds}: --tolerance decides"


def check_equivalent(
    new: Program,
    old: Program,
    zero_wires: Sequence[int] = (),
    *,
    simulate: bool = True,
    tolerance: float | None = None,
) -> Literal["normal form", "simulation"]:
    """`new` does what `old` does, up to a global phase, on inputs that are zero on `zero_wires`.

    Qubits start and end where each program declares, and registers are matched by name. Returns
    what showed it. Raises `CheckError` only if the two truly differ, by more than `tolerance`, and
    `UndecidedError` if neither could be shown.
    """
    found = check_aligned(aligned(new, old, zero_wires), simulate, tolerance)
    return "simulation" if found.by_simulation else "normal form"


def check_aligned(
    claim: Alignment, simulate: bool = True, tolerance: float | None = None
) -> Equivalence:
    """As `check_equivalent`. Each independent part is tried by its normal form, and then run."""
    if tolerance is not None and not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a number, 0 or more, not {shown(tolerance)}")
    limit = max(tolerance or 0, EXACT)
    far = ROUNDED if tolerance is None else limit
    parts = claim.pair.parts()
    forms = [_by_form(part, claim.zeros, limit) for part in parts]
    doubts = [_doubt(form, claim.ends) for form in forms]
    for form, doubt in zip(forms, doubts, strict=True):
        if form.refutes and form.output and far < 0.5:
            raise CheckError(Witness("function", doubt, row=claim.ends.index(form.output[1])))
    bounds, zeros = [form.distance for form in forms], [form.uses_zeros for form in forms]
    least, cause, by_simulation = 0.0, "", False
    if simulate and sum(bounds) > limit:
        from refsynth.check.simulation import distance_of
        from refsynth.check.simulation.steps import Work, in_steps

        work, share = Work(), limit / sum(bound > 0 for bound in bounds)
        for index in (index for index, bound in enumerate(bounds) if bound > share):
            found = distance_of(in_steps(parts[index]), claim.zeros, limit, work)
            is_sample = any(op.symbols for op in {*parts[index].new, *parts[index].old})
            least, cause = max(least, found.least), found.obstacle or cause
            if least > far:
                reason = f"a test state ends differently, by {least:.2g}; {doubts[index]}"
                raise CheckError(Witness("function", reason, found=f"{least:.3g}"))
            if is_sample:
                cause = cause or "sample values of the symbols show no difference"
            elif found.most < bounds[index]:
                bounds[index], zeros[index], by_simulation = found.most, True, True
    if (most := sum(bounds)) <= limit:
        used = (
            wire for part, uses in zip(parts, zeros, strict=True) if uses for wire in part.match
        )
        return Equivalence(most, tuple(sorted(claim.zeros.intersection(used))), by_simulation)
    if least > EXACT or most < 0.1:
        raise NearlyEqualError(least, most)
    doubt = "; ".join(filter(None, (doubts[bounds.index(max(bounds))], cause)))
    raise UndecidedError(f"the circuits may differ, but no input was found to show it: {doubt}")


def _by_form(part: Pair[Operation], zeros: Collection[int], limit: float) -> FormVerdict:
    """Failing an exact match, angles near a quarter turn are taken for rounded."""
    exact = compare_forms(part, zeros)
    if exact.distance <= limit or exact.refutes:
        return exact
    rounded = compare_forms(part, zeros, min(max(2 * limit, ROUNDED / 10), 0.01))
    return rounded if rounded.distance < exact.distance or rounded.refutes else exact


def _doubt(form: FormVerdict, ends: Sequence[int]) -> str:
    if form.output:
        letter, wire = form.output
        return f"{letter} on output {ends.index(wire)} is not what it is in the target"
    if form.unmatched:
        return f"rotations, measurements and other gates without a match: {form.unmatched}"
    return "the angles of rotations differ"


def off_device(program: Program, topology: Topology) -> Operation | None:
    """The first operation that the device does not allow."""
    return next((op for op in program.distinct_operations if not is_allowed(op, topology)), None)


def is_allowed(operation: Operation, topology: Topology) -> bool:
    """Whether all the qubits of an operation exist and are joined, in its direction."""
    name, qubits = operation.name, operation.qubits
    if name == "barrier" or name in NOISE or name in ANNOTATIONS:
        return True
    shape = signature(name)
    for a, b in combinations(qubits, 2):
        ways = topology.allows(a, b), topology.allows(b, a)
        directed = shape is not None and len(set(shape.axes)) > 1
        if not (all(ways) if name == "swap" else ways[0] if directed else any(ways)):
            return False
    return max(qubits, default=-1) < topology.num_qubits


def check_program_connectivity(program: Program, topology: Topology) -> None:
    """Every gate is on the device."""
    if (operation := off_device(program, topology)) is not None:
        device = f"{topology}, {topology.num_qubits} qubits"
        reason = f"{operation} is not allowed on the device ({device})"
        step = program.operations.index(operation)
        raise CheckError(Witness("connectivity", reason, step=step, when=f"at gate {step}"))
