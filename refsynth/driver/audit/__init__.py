"""The entry point of the audit: claims about anyone's circuit in, a `Verdict` out.

Each kind of claim has a module, which gives a `Report` or raises. A new kind is one more `yield` in
`reports`, and what it is told is a field of `Claims`. check/ decides, with the help of hints/.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from refsynth.driver.audit.circuit import circuit_report, cz_basis_report
from refsynth.driver.audit.verdict import Report, Terms, Verdict, verdict_of
from refsynth.driver.result import BaseResult, CodeResult, ExactResult
from refsynth.errors import InputError, option, refused, shown, way_out
from refsynth.formats.circuit_file import is_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.gf2 import BitMatrix
from refsynth.hints import Search
from refsynth.model import Circuit, Clifford, Target, Topology, Trace
from refsynth.model.code import Code, Encoder
from refsynth.model.problem import Certificate
from refsynth.model.program import Program
from refsynth.model.program.timing import ProgramMetric

__all__ = ["Claims", "Verdict", "audit", "reports", "target_in", "with_file"]

Path: TypeAlias = str | os.PathLike[str]
Wanted: TypeAlias = Target | Program | Code


@dataclass(frozen=True)
class Claims:
    """What is to be checked. Each field that is given adds a claim."""

    circuit: Program | None = None
    target: Wanted | None = None
    topology: Topology | str | None = None
    max_depth: int | None = None
    cz_basis: bool = False
    certificate: Certificate | None = None
    trace: Trace | None = None
    input_wires: Sequence[int] | None = None
    logicals: Sequence[Sequence[str]] = ((), ())
    """The logical Xs and Zs that an encoder declares."""
    source: Source | None = None
    """The circuit's file, for messages."""
    progress: Callable[[int, int], None] | None = None
    faults: int | None = None


def reports(claims: Claims, terms: Terms) -> Iterator[Report]:
    """Check the claims one by one."""
    circuit, target = claims.circuit, claims.target
    topology, depth = claims.topology, claims.max_depth
    if terms.bits and not (circuit is not None and isinstance(target, Program)):
        raise InputError(
            f"{option('bits', 'True')} compares two circuits: give one, and another as the target"
        )
    if claims.certificate is not None:
        from refsynth.driver.audit.certificate import certificate_report

        yield certificate_report(claims.certificate, target, topology, terms, claims.progress)
    if claims.trace is not None:
        from refsynth.driver.audit.trace import Record, trace_report

        yield trace_report(Record(claims.trace), circuit, target, topology, depth, terms)
    if claims.faults is not None:
        from refsynth.driver.audit.faults import faults_reports

        if circuit is None:
            raise InputError(f"{option('faults')} is about a circuit: give one")
        yield from faults_reports(circuit, target, claims.faults, topology, depth, terms)
    elif circuit is not None and isinstance(target, Code):
        from refsynth.driver.audit.states import Declared, code_report

        declared = Declared(claims.input_wires, claims.logicals, claims.source)
        yield code_report(circuit, target, declared, topology, depth, terms)
    elif circuit is not None and any(each is not None for each in (target, topology, depth)):
        operator = None if isinstance(target, Code) else target
        yield circuit_report(circuit, operator, topology, depth, terms)
    if circuit is not None and claims.cz_basis:
        yield cz_basis_report(circuit, claims.source)


def audit(
    circuit: Circuit | Program | BaseResult | Encoder | Certificate | Trace | Path,
    target: Wanted | Circuit | Path | Iterable[Iterable[object]] | None = None,
    topology: Topology | str | None = None,
    max_depth: int | None = None,
    *,
    bits: bool = False,
    tolerance: float | None = None,
    timeout: float | None = None,
    input_layout: Sequence[int] | None = None,
    output_permutation: Sequence[int] | None = None,
    input_wires: Sequence[int] | None = None,
    state: Literal["zero", "plus"] | None = None,
    cz_basis: bool = False,
    trace: Trace | None = None,
    certificate: Certificate | None = None,
    strict: bool = False,
    allow_permutation: bool = False,
    place: bool = False,
    ancillas: int = 0,
    use_zero_wires: bool = False,
    allow_simulation: bool = False,
    metric: ProgramMetric | None = None,
    faults: int | None = None,
) -> Verdict:
    """Whether a circuit does what `target` does, fits `topology`, and keeps within `max_depth`.

    Each claim is checked only if you make it. One that fails or stays open gives a `Verdict` that
    is false; only bad input raises.

    - `circuit`: a circuit of any gates, an encoder, a trace, a certificate, or the path of a
      circuit. A result serves too, and brings its own target, device and freedoms.
    - `target`: a matrix, a tableau, a circuit of any gates, a code, Pauli strings, or a path.
    - `topology`, `max_depth`: the device, and the greatest two-qubit depth to accept.
    - `input_layout`, `output_permutation`: the wires on which the target's qubits start and end, if
      the circuit does not declare them.
    - `input_wires`: the wires on which an encoder's logical qubits start.
    - `state`: checks only a state: the logical "zero" or "plus" of a code, or with "zero" the state
      that an operator makes from all zeros.
    - `bits`: asks only that two circuits give their measured bits with the same probabilities, when
      all qubits start at zero.
    - `tolerance`: the distance between final state vectors up to which the answer is yes.
    - `faults`: checks that the circuit tolerates so many faults.
    - `cz_basis`: checks that phase gates inside the circuit could make any layer of CZ gates.
    - `trace`, `certificate`: also replays this trace, or checks this proof of optimality.
    - `timeout`: the seconds after which the answer is "undecided".
    - `strict`: answers no if a yes would rest on a condition that no argument accepts.

    A yes lists the `conditions` on which it rests. These arguments accept them:

    - `allow_permutation`: outputs on other wires. The audit also looks for an undeclared
      permutation.
    - `place`: a layout that the circuit declares.
    - `ancillas`: so many wires beyond the target's, which must start at zero.
    - `use_zero_wires`: inputs that are zero wherever the target declares so.
    - `allow_simulation`: a yes that comes from simulation in floating point.
    - `metric`: the metric in which a certificate proves the optimum; by default the depth.
    """
    terms = Terms(
        strict=strict,
        allow_permutation=allow_permutation,
        place=place,
        ancillas=ancillas,
        use_zero_wires=use_zero_wires,
        metric="depth" if metric == "two-qubit-depth" else metric,
        tolerance=tolerance,
        allow_simulation=allow_simulation,
        input_layout=None if input_layout is None else tuple(input_layout),
        output_permutation=None if output_permutation is None else tuple(output_permutation),
        bits=bits,
        search=Search(timeout),
    )
    if not isinstance(topology, Topology | str | None):
        device = refused(topology, "topology")
        raise InputError(f"the topology is a Topology, a name or a file, not {device}")
    claims = Claims(None, _wanted(target, state), topology, max_depth, cz_basis, certificate, trace)
    if isinstance(circuit, BaseResult):
        claims, terms = _as_asked(circuit, claims, terms)
        own = getattr(circuit, "faults", None)
        faults = own if faults is None else faults
        circuit = (
            circuit.encoder if isinstance(circuit, CodeResult) and not own else circuit.circuit
        )
    claims = replace(_with_subject(claims, circuit), faults=faults)
    if input_wires is not None:
        claims = replace(claims, input_wires=input_wires)
    given = claims.target, claims.topology, max_depth, claims.certificate, claims.trace, faults
    if not cz_basis and all(claim is None for claim in given):
        raise InputError("say what to check: a target, a topology, max_depth, faults or cz_basis")
    return verdict_of(reports(claims, terms), terms)


def target_in(source: Source) -> Program | Target:
    """The circuit, matrix or tableau in a file."""
    return parse_program(source) if is_circuit(source) else parse_target(source).target


def _with_subject(claims: Claims, subject: object) -> Claims:
    match subject:
        case Certificate():
            return replace(claims, certificate=subject)
        case Trace():
            return replace(claims, trace=subject)
        case Encoder(circuit, inputs, xs, zs):
            return replace(_with_subject(claims, circuit), input_wires=inputs, logicals=(xs, zs))
        case Circuit():
            return replace(claims, circuit=Program.from_circuit(subject))
        case Program():
            return replace(claims, circuit=subject)
        case str() | os.PathLike():
            return with_file(claims, Source.read(subject))
    given = refused(subject, "program", "circuit")
    raise InputError(f"an audit takes a circuit, a program, a result or a path, not {given}")


def with_file(claims: Claims, source: Source) -> Claims:
    """The claims about the circuit in a file, with what that declares if it is an encoder."""
    from refsynth.formats.circuit_file import declared_inputs, declared_logicals

    claims = replace(claims, circuit=parse_program(source), source=source)
    if not isinstance(code := claims.target, Code):
        return claims
    inputs = declared_inputs(source) if claims.input_wires is None else claims.input_wires
    is_open = code.num_logical and not code.logical_x
    return replace(
        claims, input_wires=inputs, logicals=declared_logicals(source) if is_open else ()
    )


def _wanted(target: object, state: Literal["zero", "plus"] | None) -> Wanted | None:
    from refsynth.formats.code_file import CodeFiles, lists_paulis, parse_code
    from refsynth.model.stabilizers import code_of_strings

    if isinstance(target, str | os.PathLike):
        source = Source.read(target)
        is_code = lists_paulis(source)
        target = (
            parse_code(CodeFiles(source, None, None, None, None)) if is_code else target_in(source)
        )
    elif isinstance(target, BaseResult | Encoder):
        target = target.circuit
    if isinstance(target, Circuit):
        target = Program.from_circuit(target)
    if not isinstance(target, BitMatrix | Clifford | Program | Code | None):
        advice = way_out(target, "matrix", "clifford", "program", "circuit")
        if advice or not isinstance(target, Iterable):
            given = advice or shown(target)
            raise InputError(f"a target is an operator, a circuit or a code, not {given}")
        rows = list(target)
        is_code = any(isinstance(row, str) and row.strip("01 ") for row in rows)
        target = code_of_strings(rows) if is_code else BitMatrix.from_rows(rows)
    if state is None or target is None:
        return target
    from refsynth.driver.audit.states import state_of

    return state_of(target, state)


def _as_asked(result: BaseResult, claims: Claims, terms: Terms) -> tuple[Claims, Terms]:
    """What a result was asked for, wherever the caller has not said otherwise."""
    asked = result.problem if isinstance(result, ExactResult) else getattr(result, "request", None)
    if asked is None:
        return claims, terms
    target = asked.target if claims.target is None else claims.target
    topology = asked.topology if claims.topology is None else claims.topology
    grants: dict[str, Any] = {
        name: max(getattr(terms, name), getattr(asked, name, False))
        for name in ("allow_permutation", "place", "ancillas", "use_zero_wires")
    }
    return replace(claims, target=target, topology=topology), replace(terms, **grants)
