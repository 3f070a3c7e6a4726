"""`refsynth synth`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, NamedTuple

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
from refsynth.cli.console import closing_lines, emit, note, print_json, suffix_of
from refsynth.errors import InputError, counted

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.driver.result import Result
    from refsynth.formats.source import Source
    from refsynth.model import Effort, Observer, Topology
    from refsynth.model.calibration import Calibration
    from refsynth.model.goal import AnyMetric

EPILOG = shared.BATCH_HELP


def command(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INPUT...", help="Matrices, tableaux or circuits; - is standard input."
        ),
    ],
    topology: shared.OptionalTopology = None,
    method: Annotated[str, typer.Option("--method", "-m", help="See `refsynth methods`.")] = "auto",
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    audit: Annotated[
        bool,
        typer.Option(
            "--audit",
            help="Also check the paper's invariants after every step of a sorting network.",
        ),
    ] = False,
    trace: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write every intermediate state here, for `audit --trace` and `draw`.",
        ),
    ] = None,
    option: shared.MethodOptions = None,
    output: shared.OutputOption = None,
    as_json: shared.JsonOption = False,
    jobs: shared.JobsOption = 1,
    scheduler: shared.SchedulerOption = None,
    metric: shared.MachineMetricOption = "depth",
    max_depth: shared.MaxDepthOption = None,
    place: shared.PlaceOption = False,
    one_qubit_gates: Annotated[
        bool,
        typer.Option(
            "--one-qubit-gates",
            help="Let the circuit for a matrix have one-qubit Clifford gates, which can "
            "save depth.",
        ),
    ] = False,
    timeout: shared.TimeoutOption = None,
    calibration: shared.CalibrationOption = None,
    basis: shared.BasisOption = None,
) -> None:
    """Synthesise a circuit for a matrix, a tableau or a circuit.

    The default topology is all-to-all, or for a request that the oracle saved, its edges.
    In a batch, each input gives one .qasm file.

    \b
    Example:
      refsynth synth matrix.txt --topology line --audit -o line.qasm
    """
    from refsynth.cli.code_output import result_fields
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.parallel import workers
    from refsynth.formats.circuit_file import format_circuit
    from refsynth.formats.json.trace import format_trace
    from refsynth.formats.source import Source
    from refsynth.formats.topology_file import device_or_name

    job = _Job(
        topology,
        method,
        effort,
        seed,
        ancillas,
        allow_permutation,
        audit,
        shared.parse_options(option),
        metric,
        max_depth,
        place,
        one_qubit_gates,
        timeout,
        read_machine(
            calibration,
            basis,
            "" if is_batch(inputs, output) else suffix_of(output),
            *inputs,
            topology,
        ),
        basis,
    )
    if is_batch(inputs, output):
        if trace:
            raise InputError("--trace follows one input, not a batch")
        job = job._replace(topology=topology and device_or_name(topology))
        with workers(jobs, scheduler, note) as executor:
            raise typer.Exit(run_batch(job.product, inputs, output, ".qasm", executor, as_json))
    require_circuit_destination(output)
    require_destinations([output, trace], [*inputs, topology or "-", calibration or "-"])
    if trace == "-" and (as_json or output in (None, "-")):
        raise InputError("the trace and the result cannot both go to standard output")
    source = Source.read(inputs[0])
    with workers(jobs, scheduler, note) as executor, progress_bars() as observer:
        result = job.solve(source, observer, trace is not None, executor)
    if not as_json or output not in (None, "-"):
        emit(format_circuit(result.written, suffix_of(output)), output)
    if result.trace is not None:
        emit(format_trace(result.trace), trace)
    if as_json:
        print_json(result_fields(result))
    for line in _summary(result):
        note(line)
    if _is_undecided(result, method):
        raise typer.Exit(3)


class _Job(NamedTuple):
    topology: Topology | str | None
    method: str
    effort: Effort
    seed: int
    ancillas: int
    allow_permutation: bool
    audit: bool
    options: dict[str, int | str]
    metric: AnyMetric
    max_depth: int | None
    place: bool
    one_qubit_gates: bool
    timeout: float | None
    calibration: Calibration | None
    basis: str | None

    def solve(
        self,
        source: Source,
        observer: Observer | None = None,
        trace: bool = False,
        executor: Executor | None = None,
    ) -> Result:
        from refsynth.cli.saved_failure import saved_case
        from refsynth.driver.audit.circuit import subject_in
        from refsynth.driver.synthesize import synthesize

        job = self
        if self.topology is None and (case := saved_case(source)):
            job = self._replace(topology=case.topology, ancillas=self.ancillas or case.ancillas)
        return synthesize(
            subject_in(source),
            **job._asdict(),
            observer=observer,
            trace=trace,
            executor=executor,
        )

    def product(self, source: Source, observer: Observer | None = None) -> Product:
        from refsynth.formats.circuit_file import format_circuit

        result = self.solve(source, observer)
        status = 3 if _is_undecided(result, self.method) else 0
        return Product(format_circuit(result.written), _summary(result), result.to_json(), status)


def _is_undecided(result: Result, method: str) -> bool:
    """Whether a proven optimum was asked for and not reached."""
    return method == "exact" and not result.optimal


def _summary(result: Result) -> list[str]:
    request = result.request
    promise = f", guaranteed {result.guaranteed_depth}"
    promise *= result.guaranteed_depth is not None and request.goal.metric == "depth"
    bound = "optimal" if result.optimal else f"lower bound {result.lower_bound}"
    if not result.optimal and (result.typical_bound or 0) > result.lower_bound:
        bound += f", for a typical target {result.typical_bound}"
    depth, size = f"depth {result.depth}", counted(result.size, "two-qubit gate")
    first, second = (depth, size) if request.goal.metric == "depth" else (size, depth)
    lines = [
        f"{result.method}: {first} ({bound}{promise}), {second},"
        f" {counted(result.circuit.num_qubits, 'qubit')}, topology {request.topology};"
        f" {result.checks_text()}"
    ]
    lines += [str(result.estimate)] * (result.estimate is not None)
    return lines + closing_lines(result.circuit, result.interrupted)
