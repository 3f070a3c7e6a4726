"""`refsynth optimize`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import typer

from refsynth.cli import options as shared
from refsynth.cli.batch import (
    Product,
    is_batch,
    read_machine,
    require_circuit_destination,
    require_destinations,
    run_batch,
)
from refsynth.cli.console import closing_lines, emit, note, print_json, suffix_of, table_text
from refsynth.errors import InputError, counted

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.formats.source import Source
    from refsynth.model import Effort, Observer, Topology
    from refsynth.model.calibration import Calibration
    from refsynth.model.goal import AnyMetric

_ROWS = ("depth", "two-qubit depth", "CNOTs", "T-count", "T-depth")

EPILOG = shared.BATCH_HELP


def command(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="CIRCUIT...", help="OpenQASM, .qc or Stim; - is standard input."),
    ],
    topology: shared.OptionalTopology = None,
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    allow_permutation: shared.PermutationOption = False,
    use_zero_wires: Annotated[
        bool, typer.Option("--use-zero-wires", help="Rely on the wires declared to start at zero.")
    ] = False,
    output: shared.OutputOption = None,
    output_format: Annotated[
        Literal["qasm", "qasm3", "qc", "stim", "json"] | None,
        typer.Option("--format", help="For standard output or a directory. The default is qasm."),
    ] = None,
    as_json: shared.JsonOption = False,
    jobs: shared.JobsOption = 1,
    scheduler: shared.SchedulerOption = None,
    route: Annotated[
        bool, typer.Option("--route", help="Route the circuit if it does not fit --topology.")
    ] = False,
    place: shared.PlaceOption = False,
    metric: Annotated[
        Literal["depth", "two-qubit-depth", "size", "error"],
        typer.Option(
            "--metric",
            help="What to minimise: the depth of all gates, that of two-qubit gates, their"
            " number, or the estimated error.",
        ),
    ] = "depth",
    timeout: shared.TimeoutOption = None,
    faults: shared.FaultsOption = 0,
    calibration: shared.CalibrationOption = None,
    basis: shared.BasisOption = None,
) -> None:
    """Make a circuit of any gates shallower, or give it fewer two-qubit gates.

    Unless it has to be routed, the metric never rises. With the default one, neither does the
    two-qubit depth, the T-count or the T-depth. The result is checked before it is written.

    \b
    Example:
      refsynth optimize adder.qasm --allow-permutation -o shallow.qasm
    """
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.parallel import workers
    from refsynth.formats.source import Source
    from refsynth.formats.topology_file import device_or_name

    suffix = f".{output_format or 'qasm'}"
    freedoms = allow_permutation, use_zero_wires
    kind = suffix if is_batch(inputs, output) else suffix_of(output) or suffix
    machine = read_machine(calibration, basis, kind, *inputs, topology), basis
    job = _Job(
        topology, effort, seed, *freedoms, suffix, route, place, metric, timeout, faults, *machine
    )
    if is_batch(inputs, output):
        job = job._replace(topology=topology and device_or_name(topology))
        with workers(jobs, scheduler, note) as executor:
            raise typer.Exit(run_batch(job.product, inputs, output, suffix, executor, as_json))
    require_circuit_destination(output)
    require_destinations([output], [*inputs, topology or "-", calibration or "-"])
    if (suffix, suffix_of(output)) != (".qasm3", ".qasm"):
        job = job._replace(suffix=suffix_of(output) or suffix)
    if output_format and job.suffix != suffix:
        raise InputError(f"--format {output_format} does not agree with the extension of {output}")
    if inputs[0] == topology == "-":
        raise InputError("only one file can come from standard input")
    source = Source.read(inputs[0])
    if not output_format and not suffix_of(output) and not basis:
        job = job._replace(suffix=_suffix_that_holds(source))
    with workers(jobs, scheduler, note) as executor, progress_bars() as observer:
        product = job.product(source, observer, executor)
    if not as_json or output not in (None, "-"):
        emit(product.text, output)
    if as_json:
        written = "qasm3" if product.text.startswith("OPENQASM 3") else job.suffix[1:]
        print_json({**product.fields, "format": written, "circuit": product.text})
    for line in product.summary:
        note(line)


def _suffix_that_holds(source: Source) -> str:
    """OpenQASM, unless only the circuit's own format can express it."""
    from refsynth.cli.loops import has_long_loops
    from refsynth.formats.circuit_file import circuit_format, format_circuit, parse_program

    if has_long_loops(source):
        return ".stim"
    own = circuit_format(source)
    if own in (".qc", ".stim"):
        program = parse_program(source)
        try:
            format_circuit(program)
        except InputError:
            return own
    return ".qasm"


class _Job(NamedTuple):
    topology: Topology | str | None
    effort: Effort
    seed: int
    allow_permutation: bool
    use_zero_wires: bool
    suffix: str
    route: bool
    place: bool
    metric: AnyMetric
    timeout: float | None
    faults: int
    calibration: Calibration | None
    basis: str | None

    def product(
        self, source: Source, observer: Observer | None = None, executor: Executor | None = None
    ) -> Product:
        from refsynth.cli.loops import LOOPS_NOTE, check_loops, program_for
        from refsynth.driver.optimize import optimize
        from refsynth.formats.circuit_file import format_circuit, translated
        from refsynth.formats.topology_file import parse_topology

        is_free = self.allow_permutation or self.use_zero_wires or self.route or self.place
        program, keeps_loops = program_for(source, self.suffix, is_free or self.faults > 0)
        device = (
            None if self.topology is None else parse_topology(self.topology, program.num_qubits)
        )
        with source.blamed():
            # Translate first: the figures are then those of the file that is written, and a
            # circuit that the format cannot hold is refused before any long work.
            program = translated(program, self.suffix)
            format_circuit(program, self.suffix)
            result = optimize(
                program,
                device,
                *self[1:5],
                observer=observer,
                executor=executor,
                route=self.route,
                place=self.place,
                metric=self.metric,
                timeout=self.timeout,
                faults=self.faults,
                calibration=self.calibration,
                basis=self.basis,
            )
        if keeps_loops:
            check_loops(result.circuit, program)
        rows = list(zip(_ROWS, result.before, result.after, strict=True))
        rows += [("two-qubit gates", result.size_before, result.size)] * (self.metric != "depth")
        summary = table_text(("", "before", "after"), rows).split("\n")
        summary += [str(result.estimate)] * (result.estimate is not None)
        summary += [LOOPS_NOTE] * keeps_loops
        summary += closing_lines(result.circuit, result.interrupted)
        if self.use_zero_wires and not program.zero_wires:
            summary.append("no wire is declared to start at zero, so --use-zero-wires did nothing")
        relies = self.use_zero_wires and program.zero_wires
        summary.append("checked" + " for inputs that are zero on the zero wires" * bool(relies))
        summary += [f"it still tolerates {counted(self.faults, 'fault')}"] * bool(self.faults)
        return Product(format_circuit(result.circuit, self.suffix), summary, result.to_json())
