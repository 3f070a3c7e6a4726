"""The part of a trace that only a Clifford circuit has: Maslov and Yang (2023), section III."""

from collections.abc import Sequence

from refsynth.check.cz_basis import MAX_CZ_BASIS_QUBITS, check_cz_basis
from refsynth.check.tableau import conjugate, listing_of, tableau_rows
from refsynth.check.witness import CheckError, Witness
from refsynth.gf2.rows import lowest_bit, transpose_rows
from refsynth.model import Circuit, Clifford, Gate, Trace
from refsynth.model.observer import Phases, Segment
from refsynth.model.phase_polynomial import PHASE_GATES, PhasePolynomial


def check_clifford_trace(trace: Trace) -> None:
    """Each segment gives its tableau. The stages, with their phases, are how the circuit starts.

    The CNOTs of the reversal stage, and those of a segment named "cz-basis", are a CZ basis.
    """
    n = trace.matrix.num_qubits
    columns, signs = [[1 << q, 1 << n + q] for q in range(n)], 0
    for index, segment in enumerate(trace.segments):
        try:
            signs ^= conjugate(columns, Circuit(n, segment.gates).gates)
            halves = [column[half] for half in (0, 1) for column in columns]
            _check_segment(segment, Clifford(tuple(transpose_rows(halves, 2 * n)), signs))
        except CheckError as error:
            when = f"in segment {index} ({segment.name[:40]})"
            raise CheckError(error.witness._replace(step=index, when=when)) from None
    if trace.phases is None and not (trace.segments and trace.stages):
        return
    if trace.phases is None or [stage.name for stage, _ in trace.stages] != [
        "clearing",
        "reversal",
    ]:
        reason = "in a Clifford circuit, the stages are clearing and reversal, with their phases"
        raise CheckError(Witness("replay", reason))
    network = _phased_network(trace, trace.phases)
    _check_basis(n, [Gate("cx", gate) for box in trace.stages[1][1] for gate in box.gates])
    plans = (s.gates if s.unmerged is None else s.unmerged for s in trace.segments)
    named = zip(trace.segments, plans, strict=True)
    plan = gates_by_wire(
        n, [gate for segment, gates in named if segment.name != "signs" for gate in gates]
    )
    for gates in (network, network[::-1]):
        if all(
            own == whole[: len(own)]
            for own, whole in zip(gates_by_wire(n, gates), plan, strict=True)
        ):
            return
    reason = "the segments do not start with the gates of the stages and their phases"
    raise CheckError(Witness("replay", reason))


def _check_segment(segment: Segment, reached: Clifford) -> None:
    n, said = reached.num_qubits, segment.tableau
    if said is None or said.num_qubits != n:
        raise CheckError(Witness("replay", f"it needs a tableau on {n} qubits"))
    for row in range(2 * n if said != reached else 0):
        if (found := said.image_text(row)) != (true := reached.image_text(row)):
            reason = f"the gates so far take {said.generator_name(row)} to {true}, not to {found}"
            raise CheckError(Witness("replay", reason, row, None, true, found))
    if segment.unmerged is not None:
        merged, plain = (listing_of(Circuit(n, g)) for g in (segment.gates, segment.unmerged))
        if [*tableau_rows(merged)[0]] != [*tableau_rows(plain)[0]]:
            raise CheckError(Witness("replay", "its gates and the unmerged ones differ"))
    if segment.name == "signs" and any(gate.name not in ("x", "y", "z") for gate in segment.gates):
        raise CheckError(Witness("replay", "only Pauli gates set signs"))
    if segment.name == "cz-basis":
        _check_basis(n, [gate for gate in segment.gates if gate.name == "cx"])


def _check_basis(n: int, cnots: Sequence[Gate]) -> None:
    if n <= MAX_CZ_BASIS_QUBITS:
        check_cz_basis(Circuit(n, cnots))


def _phased_network(trace: Trace, phases: Phases) -> list[Gate]:
    """The gates of both stages and the phase gates, which must add up to the polynomial."""
    (_, clearing), (stage, boxes) = trace.stages
    gates = [Gate("cx", gate) for box in clearing for gate in box.gates]
    rows, terms, n = list(stage.rows), [], len(stage.rows)
    wanted, schedule = phases
    if set(map(len, (wanted.exponents, wanted.cz_rows, schedule, *schedule))) != {n}:
        raise CheckError(Witness("replay", f"the phases are not those of {n} qubits"))

    def phase(wire: int, i: int, j: int) -> None:
        terms.append((rows[wire], exponent := schedule[i][j]))
        gates.extend([Gate(PHASE_GATES[exponent], (wire,))] if exponent else [])

    for wire, label in enumerate(stage.labels):
        phase(wire, label, label)
    for box in boxes:
        for index, (control, target) in enumerate(box.gates):
            rows[target] ^= rows[control]
            gates.append(Gate("cx", (control, target)))
            if index == 0:
                phase(target, min(box.labels), max(box.labels))
    found = PhasePolynomial.from_terms(n, terms)
    for i, (row, true) in enumerate(zip(found.cz_rows, wanted.cz_rows, strict=True)):
        j = lowest_bit(row ^ true) if row != true else i
        if row != true or found.exponents[i] != wanted.exponents[i]:
            what = f"CZ({i},{j})" if row != true else f"the power of S on qubit {i}"
            reason = f"{what} is not as in the polynomial"
            raise CheckError(Witness("phase schedule", reason, i, j, when="at the end of reversal"))
    return gates


def gates_by_wire(n: int, gates: Sequence[Gate]) -> list[list[Gate]]:
    """The gates that each of n wires sees. Gates on disjoint wires have no order."""
    wires: list[list[Gate]] = [[] for _ in range(n)]
    for gate in gates:
        for qubit in gate.qubits:
            wires[qubit].append(gate)
    return wires
