"""The claim of function, with a search for outputs that the circuit does not declare.

A Clifford circuit is compared with a matrix or tableau, and any other with another circuit.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from refsynth.check import CheckError, Witness, check_function
from refsynth.check.bits import check_same_bits
from refsynth.check.pairs import Alignment, aligned, qubit_count
from refsynth.check.program_audit import (
    Equivalence,
    NearlyEqualError,
    UnmeasuredDifferenceError,
    check_aligned,
    check_error_chains,
)
from refsynth.driver.audit.verdict import Condition, Report, Terms, UndeclaredPermutationError
from refsynth.errors import InputError, UndecidedError, listed, option
from refsynth.hints.wiring import Matches, outputs_of_circuit
from refsynth.model import Circuit, Target
from refsynth.model.program import Program


def operator_claim(circuit: Circuit, target: Target, terms: Terms) -> Report:
    """The circuit computes the target. Outputs that it does not declare are looked for."""
    try:
        return _with_outputs(circuit, target, terms, circuit.output_permutation)
    except CheckError as error:
        outputs = None if circuit.output_permutation else outputs_of_circuit(circuit, target)
        report = None
        if outputs is not None:
            with suppress(CheckError):
                report = _with_outputs(circuit, target, terms, tuple(outputs), found=True)
        if report is None or outputs is None:
            raise
        if not terms.allow_permutation:
            raise UndeclaredPermutationError(error, outputs) from None
        return report


def _with_outputs(
    circuit: Circuit,
    target: Target,
    terms: Terms,
    outputs: tuple[int, ...] | None,
    found: bool = False,
) -> Report:
    n, width, layout = target.num_qubits, circuit.num_qubits, circuit.input_layout
    stays = layout is None and outputs is not None and outputs[:n] == tuple(range(n))
    moved = None if stays else outputs and outputs[:n]
    conditions = terms.placed(layout, width) + terms.permuted(moved, found)
    used = {wire for gate in circuit.distinct_gates for wire in gate.qubits}
    used.update(wire for k, wire in enumerate(outputs or ()) if wire != k >= n)
    leaves = layout is None and max((outputs or ())[:n], default=-1) >= n
    if leaves:
        circuit = Circuit(width, circuit.gates, (outputs or ())[:n], range(n))
        used.update(outputs or ())
    elif found:
        circuit = Circuit(width, circuit.gates, outputs, layout)
    check_function(circuit, target)
    line, count = "function holds", max(used, default=0) + 1 - n
    if layout is None and width > n:
        for fewer in () if leaves else sorted({0, terms.ancillas}):
            with suppress(CheckError):
                if fewer < count:
                    check_function(circuit, target, ancillas=fewer)
                    count = fewer
        conditions += terms.clean_ancillas([w for w in sorted(used) if n <= w < n + count], count)
        line += f"; wires {n} to {width - 1} end as they began, in any state" * (count <= 0)
    return Report([line], {"output_permutation": outputs and list(outputs)}, conditions)


def program_claim(new: Program, old: Program, terms: Terms) -> Report:
    """Only the target says which wires start at zero. Wires beyond its own are ancillas."""
    n = qubit_count(old)
    check_error_chains(new, old)
    claim = aligned(new, old, old.zero_wires)
    spare = claim.starts[n:]
    claim = claim._replace(zeros=claim.zeros.union(spare))
    found, outputs = False, new.output_permutation
    matches = Matches(claim.pair, claim.zeros, terms.tolerance or 0, terms.search)
    if outputs is None and terms.allow_permutation and (forced := matches.forced()):
        claim = claim._replace(pair=replace(claim.pair, match=forced))
        found = _outputs(claim, n) != claim.starts[:n]
        outputs, proof = (
            _outputs(claim, n) if found else None,
            _on_fewest_zeros(claim, n, new, terms),
        )
        return _program_report(new, claim, n, proof, terms, terms.permuted(outputs, found), outputs)
    try:
        proof = _on_fewest_zeros(claim, n, new, terms)
    except (CheckError, UndecidedError) as error:
        if outputs is not None:
            raise
        found, (claim, proof) = True, _with_found_outputs(claim, matches, n, new, terms, error)
        outputs = _outputs(claim, n)
        if not terms.allow_permutation:
            reason = "the outputs do not end on their own wires"
            if isinstance(error, CheckError | UnmeasuredDifferenceError):
                failure = CheckError(Witness("function", reason))
                raise UndeclaredPermutationError(failure, list(outputs)) from None
            hint = f"it holds with the outputs on wires {list(outputs)}: see --allow-permutation"
            raise UndecidedError(f"{error}; {hint}") from None
    return _program_report(new, claim, n, proof, terms, terms.permuted(outputs, found), outputs)


def _program_report(
    new: Program,
    claim: Alignment,
    n: int,
    proof: Equivalence,
    terms: Terms,
    permuted: list[Condition],
    outputs: tuple[int, ...] | None,
) -> Report:
    spare, conditions = claim.starts[n:], terms.placed(new.input_layout, new.num_qubits) + permuted
    zeros = set(proof.zero_wires)
    conditions += terms.zero_inputs(sorted(zeros.difference(spare)))
    if new.input_layout is None:
        count = max((k for k, wire in enumerate(spare, 1) if wire in zeros), default=0)
        conditions += terms.clean_ancillas(sorted(zeros.intersection(spare)), count)
    conditions += _guessed(claim.guesses) + [terms.simulated()] * proof.by_simulation
    conditions += terms.within(proof.distance)
    fields: dict[str, object] = {
        "output_permutation": outputs and [*outputs],
        "distance": proof.distance,
    }
    return Report(["function holds"], fields, conditions)


def _guessed(names: Sequence[str]) -> list[Condition]:
    text = f"with the target's registers {', '.join(names)} matched by place, not name"
    return [Condition("registers", text, None, False, {"names": names})] if names else []


def bits_claim(new: Program, old: Program, terms: Terms) -> Report:
    """The bits have the same probabilities, from all zeros, as those of equal circuits do."""
    if not any(
        operation.bits for operation in (*new.distinct_operations, *old.distinct_operations)
    ):
        raise InputError(
            f"{option('bits', 'True')} compares measured bits, but neither circuit measures any"
        )
    try:
        distance, by_simulation, guesses = check_same_bits(
            new, old, terms.tolerance, terms.search.silent()
        )
    except UndecidedError as doubt:
        lenient = replace(terms, allow_permutation=True, search=terms.search.silent())
        try:
            conditions = program_claim(new, old, lenient).conditions
        except (CheckError, UndecidedError):
            raise doubt from None
        if new.one_wires or old.one_wires:
            raise
        kept = [
            each for each in conditions if each.kind in ("registers", "simulation", "tolerance")
        ]
    else:
        kept = _guessed(guesses) + [terms.simulated()] * by_simulation + terms.within(distance)
    # The flag asks for a claim about probabilities, which are numbers in floating point.
    kept = [each._replace(granted=True) if each.kind == "simulation" else each for each in kept]
    return Report(
        ["the measured bits have the same probabilities"], {}, [terms.bits_alone(), *kept]
    )


def _outputs(claim: Alignment, n: int) -> tuple[int, ...]:
    return tuple(claim.pair.match[wire] for wire in claim.ends[:n])


def _on_fewest_zeros(claim: Alignment, n: int, new: Program, terms: Terms) -> Equivalence:
    """A yes that leans on zero wires is tried again without those that no flag grants.

    So is a doubt, since a simulation from zeros may be out of reach.
    """
    own, spare = claim.zeros.difference(claim.starts[n:]), claim.starts[n:]
    needed = frozenset(spare if new.input_layout is not None else ())
    granted = needed.union(spare[: terms.ancillas], own if terms.use_zero_wires else ())
    silent = terms.search.silent()
    try:
        proof = check_aligned(claim, True, terms.tolerance, terms.search)
    except UndecidedError:
        if own:
            with suppress(CheckError, UndecidedError):
                return check_aligned(
                    claim._replace(zeros=claim.zeros - own), True, terms.tolerance, silent
                )
        raise
    for fewer in dict.fromkeys((needed, granted)):
        if not fewer.issuperset(proof.zero_wires):
            simulate = proof.by_simulation or terms.allow_simulation
            with suppress(CheckError, UndecidedError):
                return check_aligned(claim._replace(zeros=fewer), simulate, terms.tolerance, silent)
    return proof


def _with_found_outputs(
    claim: Alignment,
    matches: Matches,
    n: int,
    new: Program,
    terms: Terms,
    error: CheckError | UndecidedError,
) -> tuple[Alignment, Equivalence]:
    """Raises `error` if no permutation helps. If one is allowed, a no must hold for them all."""

    def matching(match: Mapping[int, int]) -> Alignment:
        return claim._replace(pair=replace(claim.pair, match=match))

    doubt: UndecidedError | None = error if isinstance(error, UndecidedError) else None
    nearest = error
    for match in matches:
        note = f"with the outputs on wires [{listed(_outputs(matching(match), n), 64)}]"
        try:
            return matching(match), _on_fewest_zeros(matching(match), n, new, terms)
        except CheckError as caught:
            if _extent(caught) < _extent(nearest):
                nearest = CheckError(caught.witness._replace(when=note))
        except NearlyEqualError as caught:
            doubt, caught.note = caught, f"{note}, "
            break
        except UndecidedError as caught:
            doubt = UndecidedError(f"{note}, {caught}")
    if not terms.allow_permutation:
        raise error
    if isinstance(doubt, UnmeasuredDifferenceError):
        doubt = UndecidedError(str(doubt))
    if matches.are_all and not doubt:
        raise nearest
    raise doubt or UndecidedError(f"{nearest}; but other places of the outputs are not ruled out")


def _extent(error: CheckError | UndecidedError) -> tuple[float, float]:
    """The distance that a test state showed, and how many gates are blamed. Unknown is infinite."""
    if not isinstance(error, CheckError):
        return math.inf, math.inf
    found, blamed = error.witness.found, error.witness.operations
    return math.inf if found is None else float(found), len(blamed) or math.inf
