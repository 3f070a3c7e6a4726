"""`refsynth exact`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from refsynth.cli import code_options as codes
from refsynth.cli import options as shared
from refsynth.cli.batch import require_circuit_destination, require_destinations
from refsynth.cli.console import emit, note, print_json, suffix_of
from refsynth.errors import InputError

if TYPE_CHECKING:
    from refsynth.driver.exact import ExactResult
    from refsynth.model import Circuit, Target
    from refsynth.model.code import Code
    from refsynth.model.problem import AnyProblem, Metric


def command(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[INPUT]",
            help="A matrix, a tableau, a circuit or stabilizers; - is standard input.",
        ),
    ] = None,
    topology: shared.TopologyOption = "full",
    metric: shared.MetricOption = "depth",
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Stop after this long; inf never stops.")
    ] = 600,
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a proof for `audit --certificate`.")
    ] = None,
    dimacs: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write the SAT formula for one layer, or gate, fewer than the circuit has.",
        ),
    ] = None,
    lrat: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Write the LRAT refutation of that formula, for other checkers."
        ),
    ] = None,
    steps: Annotated[
        int | None,
        typer.Option(
            min=0,
            help="With --dimacs: write the formula for so many layers, or gates, and do "
            "not search.",
        ),
    ] = None,
    effort: shared.EffortOption = "default",
    output: shared.OutputOption = None,
    as_json: shared.JsonOption = False,
    place: Annotated[
        bool, typer.Option("--place", help="For a state or a code: its qubits may end anywhere.")
    ] = False,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    state: codes.State = None,
) -> None:
    """Find a circuit of the least depth or size, and prove that there is none better.

    Stabilizers ask for their state, or for an encoder if they leave logical qubits.

    At the time-out or Ctrl-C it gives the best circuit and the proven interval, and exits with 3.

    \b
    Example:
      refsynth exact matrix.txt --topology line --certificate proof.json -o best.qasm
    """
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.exact import solve_exactly
    from refsynth.formats.circuit_file import encoder_fields, format_encoder
    from refsynth.formats.json.certificate import format_certificate
    from refsynth.formats.json.circuit import circuit_to_json
    from refsynth.formats.topology_file import parse_topology
    from refsynth.model.code import Code
    from refsynth.model.problem import CodeProblem, Problem, Unhinted

    if steps is not None and (dimacs is None or certificate or lrat or output or as_json):
        raise InputError("--steps needs --dimacs, and makes no circuit, certificate or JSON")
    prints_result = steps is None and (as_json or output in (None, "-"))
    if [certificate, dimacs, lrat].count("-") + prints_result > 1:
        raise InputError("only one result can go to standard output")
    require_circuit_destination(output)
    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z, state)
    flags.require_one_input(source, topology)
    require_destinations(
        [output, certificate, dimacs, lrat], [source or "-", topology, *flags.paths]
    )
    target, given = _read(source, flags, place)
    device = parse_topology(topology, target.num_qubits + ancillas)
    if steps is not None:
        problem: AnyProblem
        measure: Metric = "size" if metric == "size" else "depth"
        if isinstance(target, Code):
            problem = CodeProblem(target, device, measure, allow_permutation or place)
        else:
            problem = Problem(target, device, measure, ancillas, allow_permutation)
        emit(_dimacs(problem, steps), dimacs)
        return
    wants_proof = certificate is not None or lrat is not None
    with progress_bars() as observer:
        result = solve_exactly(
            target if given is None else given,
            device,
            metric,
            ancillas=ancillas,
            allow_permutation=allow_permutation or place,
            timeout=timeout,
            certify=wants_proof,
            effort=effort,
            observer=observer,
        )
    if not as_json or output not in (None, "-"):
        emit(format_encoder(result.encoder, suffix_of(output)), output)
    if result.certificate and certificate is not None:
        emit(format_certificate(result.certificate), certificate)
    if as_json:
        declared = encoder_fields(result.encoder) if isinstance(target, Code) else {}
        print_json({**result.to_json(), **declared, "circuit": circuit_to_json(result.circuit)})
    _summarise(result, wants_proof)
    if dimacs is not None and not result.cost:
        note("no formula was written: nothing is below a circuit without two-qubit gates")
    elif dimacs is not None:
        emit(_dimacs(result.problem, result.cost - 1), dimacs)
    if result.certificate and lrat is not None:
        if isinstance(proof := result.certificate.proof, str):
            emit(proof + "\n", lrat)
        elif isinstance(proof, Unhinted):
            note("no refutation was written: the time ran out before its hints were found")
            raise typer.Exit(3)
        else:
            note("no refutation was written: a lower bound settles this problem without one")
    raise typer.Exit(3 if result.stopped else 0)


def _read(
    path: str | None, flags: codes.CodeFlags, place: bool
) -> tuple[Target | Code, Circuit | None]:
    from refsynth.formats.source import Source
    from refsynth.formats.target_file import parse_target

    source = None if path is None else Source.read(path)
    if source is None and not flags.paths:
        raise InputError("give an INPUT, or check matrices with --hx and --hz")
    if source is None or flags.ask_for_code(source):
        return flags.read(source), None
    if place:
        raise InputError("exact takes --place for states and codes, but not for an operator")
    return parse_target(source)


def _dimacs(problem: AnyProblem, steps: int) -> str:
    from refsynth.check.formula import formula_of
    from refsynth.check.formula.clauses import format_dimacs

    formula = formula_of(problem, steps)
    comments = [f"satisfiable if and only if a circuit has {problem.metric} at most {steps}"]
    for step, gates in enumerate(formula.gates):
        comments += [f"variable {v}: gate {a},{b} in step {step}" for (a, b), v in gates.items()]
    return format_dimacs(formula.num_variables, formula.clauses, comments)


def _summarise(result: ExactResult, wants_certificate: bool) -> None:
    from refsynth.cli.code_output import note_wires
    from refsynth.model.code import Code

    circuit, metric = result.circuit, result.problem.metric
    figures = f"depth {circuit.depth}, {circuit.size} two-qubit gates"
    if result.optimal:
        note(f"exact: {figures}, topology {result.problem.topology}; the {metric} is optimal")
    else:
        interval = f"the least {metric} is between {result.lower_bound} and {result.cost}"
        note(f"undecided: {interval}, and {result.stopped}; the best circuit has {figures}")
    if isinstance(code := result.problem.target, Code):
        note_wires(result.encoder, with_logicals=not code.logical_x)
    elif circuit.output_permutation:
        note(f"the outputs end on wires {list(circuit.output_permutation)}")
    if wants_certificate and not result.certificate:
        note(f"no certificate was written: {result.stopped}")
