"""`refsynth bounds`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from refsynth.cli import code_options as codes
from refsynth.cli import options as shared
from refsynth.cli.console import print_json, table_text
from refsynth.errors import InputError

if TYPE_CHECKING:
    from refsynth.model import Target, Topology
    from refsynth.model.code import Code
    from refsynth.model.problem import Bound

_CLAIMS = {
    "this": "this target needs {} {}",
    "typical": "all but 1 in 1,000 targets of its kind and size need {}; a given one may need less",
    "worst": "the worst target of its kind and size needs {}; a given one may need less",
}


def command(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[INPUT]",
            help="A matrix, a tableau, a circuit or stabilizers; - is standard input.",
        ),
    ] = None,
    topology: shared.TopologyOption = "full",
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    formulas: Annotated[
        bool, typer.Option("--formulas", help="Print the closed forms instead; takes no INPUT.")
    ] = False,
    as_json: shared.JsonOption = False,
    place: Annotated[
        bool, typer.Option("--place", help="Bounds that hold on whichever wires are chosen.")
    ] = False,
    epsilon: Annotated[
        float | None,
        typer.Option(
            "--epsilon", help="Bounds for any two-qubit gates that come this close to a matrix."
        ),
    ] = None,
    qubits: Annotated[
        int | None,
        typer.Option("--qubits", help="With --epsilon: a number of qubits, in place of an INPUT."),
    ] = None,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    state: codes.State = None,
) -> None:
    """List the lower bounds on depth and size, each with its reason.

    Only those for "this target" count towards the result. The others hold for all but 1 in 1,000
    targets of its size, or for the worst one. Stabilizers ask for their state, or for an encoder
    if they leave logical qubits.

    In a reason, an input is "tied to" the wires of its light cone: the outputs that it affects, and
    its own wire unless outputs may be permuted. An output is tied to inputs in the same way.

    \b
    Example:
      refsynth bounds matrix.txt --topology line
    """
    from refsynth.bounds import lower_bounds
    from refsynth.formats.topology_file import parse_topology

    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z, state)
    if qubits is not None and (epsilon is None or source or formulas or flags.ask_for_code(None)):
        raise InputError("--qubits needs --epsilon, and stands in place of an INPUT")
    if formulas == (source is not None or bool(flags.paths) or qubits is not None):
        raise InputError("give either an INPUT or --formulas")
    if formulas:
        _print_formulas(as_json)
        return
    flags.require_one_input(source, topology)
    if epsilon is not None:
        if topology != "full" or allow_permutation or place:
            raise InputError("--epsilon takes no --topology, --allow-permutation or --place")
        subject = _read(source, flags) if qubits is None else qubits
        _print_approximate(subject, epsilon, ancillas, as_json)
        return
    target = _read(source, flags)
    device = parse_topology(topology, target.num_qubits + ancillas)
    _require_a_circuit(target, device, allow_permutation, place)
    bounds = lower_bounds(
        target, device, ancillas=ancillas, allow_permutation=allow_permutation, place=place
    )
    _print_bounds(bounds, f"on {device}", as_json)


def _read(path: str | None, flags: codes.CodeFlags) -> Target | Code:
    from refsynth.formats.source import Source
    from refsynth.formats.target_file import parse_target

    source = None if path is None else Source.read(path)
    if source is None or flags.ask_for_code(source):
        return flags.read(source)
    return parse_target(source).target


def _require_a_circuit(target: Target | Code, device: Topology, permute: bool, place: bool) -> None:
    """Refuse a device that is too small, or that keeps apart fixed qubits that must interact."""
    from refsynth.driver.placement import require_connection, require_room, with_outputs_in_reach
    from refsynth.engine.task import Task
    from refsynth.model.code import Code

    require_room(target.num_qubits, device)
    if isinstance(target, Code):
        home = {wire: part[0] for part in device.components() for wire in part}
        for first, *others in () if place or permute else target.parts:
            if apart := [qubit for qubit in others if home[qubit] != home[first]]:
                raise InputError(
                    f"qubits {first} and {apart[0]} must interact, but no path joins them"
                )
    elif not place:
        task = Task(target, device, allow_permutation=permute)
        require_connection(with_outputs_in_reach(task)[0].target, device)


def _print_approximate(
    target: Target | Code | int, epsilon: float, ancillas: int, as_json: bool
) -> None:
    from refsynth.bounds.approximate import approximate_bounds
    from refsynth.gf2 import BitMatrix

    if not isinstance(target, BitMatrix | int):
        raise InputError(
            "--epsilon is for a matrix or a circuit of CNOTs, not a Clifford or a code"
        )
    where = f"in any two-qubit gates, to come within {epsilon}"
    _print_bounds(approximate_bounds(target, epsilon, ancillas), where, as_json)


def _print_bounds(bounds: list[Bound], where: str, as_json: bool) -> None:
    """The table, and a sentence for each scope. No circuit has fewer gates than layers."""
    from refsynth.bounds.scopes import SCOPES

    fields: dict[str, int] = {}
    lines = []
    for scope, claim in _CLAIMS.items():
        if own := [bound for bound in bounds if bound.scope == scope]:
            depth = max(bound.value for bound in own if bound.metric == "depth")
            size = max(bound.value for bound in own)
            needs = f"depth at least {depth}"
            if any(bound.metric == "size" for bound in own):
                needs += f" and size at least {size}"
            lines.append(claim.format(needs, where))
            prefix = "" if scope == "this" else f"{scope}_"
            fields |= {f"{prefix}lower_bound": depth, f"{prefix}size_lower_bound": size}
    if as_json:
        entries = [{k: v for k, v in b._asdict().items() if k != "witness"} for b in bounds]
        print_json({**fields, "bounds": entries})
        return
    rows = [(b.name, b.metric, b.value, SCOPES[b.scope], b.reason) for b in bounds]
    print(table_text(("bound", "metric", "at least", "holds for", "reason"), rows))
    print("", *reversed(lines), sep="\n")


def _print_formulas(as_json: bool) -> None:
    from refsynth.bounds.closed_forms import closed_forms

    forms = {name: str(form) for name, form in closed_forms().items()}
    if as_json:
        print_json({"formulas": forms})
    else:
        print(table_text(("for n qubits and m ancillas", "formula"), list(forms.items())))
