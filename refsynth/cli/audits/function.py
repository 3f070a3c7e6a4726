"""The claim of function, with a search for outputs that the circuit does not declare.

A Clifford circuit is held to a matrix or tableau, and a circuit of any gates to another circuit.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from refsynth.check import CheckError, Witness, check_function
from refsynth.check.pairs import Alignment, aligned, qubit_count
from refsynth.check.program_audit import Equivalence, NearlyEqualError, check_aligned
from refsynth.check.program_form import EXACT
from refsynth.cli.audits import Condition, Report, Terms
from refsynth.errors import UndecidedError, listed
from refsynth.model import Circuit, Target
from refsynth.model.program import Program
from refsynth.search.wiring import Matches, outputs_of_circuit


class UndeclaredPermutationError(CheckError):
    """The circuit is right only with its outputs on `outputs`, which nothing said or allowed."""

    def __init__(self, error: CheckError, outputs: list[int]) -> None:
        reason = (
            f"{error.witness.reason}; it holds with the outputs on wires {outputs},"
            " which --allow-permutation accepts"
        )
        super().__init__(error.witness._replace(reason=reason))
        self.outputs = outputs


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
    conditions = terms.placed(layout, width) + terms.permuted(outputs and outputs[:n], found)
    used = {wire for gate in circuit.distinct_gates for wire in gate.qubits}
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
    claim = aligned(new, old, old.zero_wires)
    spare = claim.starts[n:]
    claim = claim._replace(zeros=claim.zeros.union(spare))
    found, outputs = False, new.output_permutation
    try:
        proof = _on_fewest_zeros(claim, n, new, terms)
    except (CheckError, UndecidedError) as error:
        if outputs is not None:
            raise
        found, (claim, proof) = True, _with_found_outputs(claim, n, new, terms, error)
        outputs = _outputs(claim, n)
        if not terms.allow_permutation:
            reason = "the outputs do not end on their own wires"
            if isinstance(error, CheckError):
                failure = CheckError(Witness("function", reason))
                raise UndeclaredPermutationError(failure, list(outputs)) from None
            hint = f"it holds with the outputs on wires {list(outputs)}: see --allow-permutation"
            raise UndecidedError(f"{error}; {hint}") from None
    conditions = terms.placed(new.input_layout, new.num_qubits) + terms.permuted(outputs, found)
    zeros = set(proof.zero_wires)
    conditions += terms.zero_inputs(sorted(zeros.difference(spare)))
    if new.input_layout is None:
        count = max((k for k, wire in enumerate(spare, 1) if wire in zeros), default=0)
        conditions += terms.clean_ancillas(sorted(zeros.intersection(spare)), count)
    if claim.guesses:
        text = f"with the target's registers {', '.join(claim.guesses)} matched by place, not name"
        conditions.append(Condition("registers", text, None, False, {"names": claim.guesses}))
    conditions += [terms.simulated()] * proof.by_simulation
    conditions += [terms.within(proof.distance)] if proof.distance > EXACT else []
    return Report(["function holds"], {"output_permutation": outputs and [*outputs]}, conditions)


def _outputs(claim: Alignment, n: int) -> tuple[int, ...]:
    return tuple(claim.pair.match[wire] for wire in claim.ends[:n])


def _on_fewest_zeros(claim: Alignment, n: int, new: Program, terms: Terms) -> Equivalence:
    """A yes that leans on zero wires is tried again without those that no flag grants.

    So is a doubt, since peeling stops at the gates on the target's zero wires.
    """
    own, spare = claim.zeros.difference(claim.starts[n:]), claim.starts[n:]
    needed = frozenset(spare if new.input_layout is not None else ())
    granted = needed.union(spare[: terms.ancillas], own if terms.use_zero_wires else ())
    try:
        proof = check_aligned(claim, True, terms.tolerance)
    except UndecidedError:
        if own:
            with suppress(CheckError, UndecidedError):
                return check_aligned(claim._replace(zeros=claim.zeros - own), True, terms.tolerance)
        raise
    for fewer in dict.fromkeys((needed, granted)):
        if not fewer.issuperset(proof.zero_wires):
            simulate = proof.by_simulation or terms.allow_simulation
            with suppress(CheckError, UndecidedError):
                return check_aligned(claim._replace(zeros=fewer), simulate, terms.tolerance)
    return proof


def _with_found_outputs(
    claim: Alignment, n: int, new: Program, terms: Terms, error: CheckError | UndecidedError
) -> tuple[Alignment, Equivalence]:
    """Raises `error` if no permutation helps. If one is allowed, a no must hold for them all."""

    def matching(match: Mapping[int, int]) -> Alignment:
        return claim._replace(pair=replace(claim.pair, match=match))

    matches = Matches(claim.pair, claim.zeros, terms.tolerance or 0)
    doubt, nearest = error if isinstance(error, UndecidedError) else None, error
    for match in matches:
        note = f"with the outputs on wires [{listed(_outputs(matching(match), n), 64)}]"
        try:
            return matching(match), _on_fewest_zeros(matching(match), n, new, terms)
        except CheckError as caught:
            if _distance(caught) < _distance(nearest):
                nearest = CheckError(caught.witness._replace(when=note))
        except NearlyEqualError as caught:
            doubt, caught.note = caught, f"{note}, "
            break
        except UndecidedError as caught:
            doubt = UndecidedError(f"{note}, {caught}")
    if not terms.allow_permutation:
        raise error
    if matches.are_all and not doubt:
        raise nearest
    raise doubt or UndecidedError(f"{nearest}; but other places of the outputs are not ruled out")


def _distance(error: CheckError | UndecidedError) -> float:
    """What a test state showed, or more than any could."""
    found = error.witness.found if isinstance(error, CheckError) else None
    return math.inf if found is None else float(found)
