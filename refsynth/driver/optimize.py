"""The front door for circuits of any gates: a circuit in, a checked and shallower one out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from refsynth.check import CheckError, Witness
from refsynth.check.program_audit import check_equivalent, check_program_connectivity, off_device
from refsynth.driver.placement import require_room
from refsynth.driver.synthesize import make_request
from refsynth.engine.race import Budget
from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.model.program import Program
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.measures import PROGRAM_METRICS, ProgramMetric, two_qubit_size
from refsynth.model.program.timing import Metrics

if TYPE_CHECKING:
    from concurrent.futures import Executor


_NEVER_RISE = {
    "depth": ("depth", "two_qubit_depth", "t_count", "t_depth"),
    "two-qubit-depth": ("two_qubit_depth",),
    "size": ("size",),
}


@dataclass(frozen=True)
class Optimization:
    """A checked circuit, and what it and the given one cost."""

    circuit: Program
    before: Metrics
    after: Metrics
    interrupted: bool = False
    """Whether Ctrl-C cut the search short."""
    metric: ProgramMetric = "depth"
    size_before: int = 0
    size: int = 0
    """The two-qubit gates of the given circuit and of the new one."""

    @property
    def depth(self) -> int:
        """The depth of the new circuit, counting all gates."""
        return self.after.depth

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire that holds each output, or None if each ends where it began."""
        return self.circuit.output_permutation

    @property
    def input_layout(self) -> tuple[int, ...] | None:
        """The wire on which each qubit starts, if the circuit is placed, and otherwise None."""
        return self.circuit.input_layout

    def to_json(self) -> dict[str, object]:
        """The fields that `refsynth optimize --json` prints."""
        return {
            "num_qubits": self.circuit.num_qubits,
            **self.after._asdict(),
            "output_permutation": self.output_permutation and list(self.output_permutation),
            "input_layout": self.input_layout and list(self.input_layout),
            "interrupted": self.interrupted,
            "metric": self.metric,
            "size": self.size,
            "size_before": self.size_before,
            "before": self.before._asdict(),
            "after": self.after._asdict(),
        }


def optimize(
    circuit: Program | Circuit,
    topology: Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
    allow_permutation: bool = False,
    use_zero_wires: bool = False,
    *,
    observer: Observer | None = None,
    executor: Executor | None = None,
    route: bool = False,
    place: bool = False,
    metric: ProgramMetric = "depth",
) -> Optimization:
    """The circuit with its gates rebuilt and reordered, to lower the `metric`, which never rises.

    "depth" counts all gates; with it two-qubit depth, T-count and T-depth never rise either.
    "two-qubit-depth" and "size" count two-qubit gates, with those on more qubits written out, and
    may change the global phase. The unitary stays the same, wire for wire, unless
    `allow_permutation` lets outputs end on other wires, or `use_zero_wires` narrows the claim to
    inputs that are zero on the circuit's `zero_wires`. A circuit that respects `topology` still
    does. One that does not is refused, unless `route` or `place` lets it be routed first; the
    promises then hold from the routed circuit on. `place` also chooses the wires. An `executor`
    shares out the work and changes nothing.
    """
    program = Program.from_circuit(circuit) if isinstance(circuit, Circuit) else circuit
    if not isinstance(program, Program):
        raise InputError(f"optimize takes a Program or a Circuit, not {shown(circuit)}")
    if metric not in PROGRAM_METRICS:
        known = ", ".join(PROGRAM_METRICS)
        raise InputError(f"the metric must be one of {known}, not {shown(metric)}")
    identity = BitMatrix.identity(program.num_qubits)
    request = make_request(identity, topology, effort, seed, 0, allow_permutation)
    require_room(program.num_qubits, request.topology)
    from refsynth.driver.optimize_drafts import improving_drafts
    from refsynth.driver.optimize_routes import best_route
    from refsynth.rewrite.rotations.strings import on_cnots
    from refsynth.rewrite.zero_wires import undisturbed

    request = replace(request, observer=observer, executor=executor, place=bool(place))
    given, zero_wires, interrupted = program, program.zero_wires if use_zero_wires else (), False
    stray = off_device(program, request.topology)
    if stray is not None and not (route or place):
        line = program.first_lines.get(stray)
        raise InputError(
            f"{shown(str(stray))}{f' on line {line}' if line else ''} is not allowed on the"
            f" topology ({request.topology}): route the circuit first, or give --route"
        )
    measured = program = program if metric == "depth" else rewritten(program, on_cnots)
    relied_on = zero_wires
    if place or off_device(program, request.topology):
        # The check can follow a zero through a route only if it lasts in the given circuit.
        lasting = undisturbed(given, zero_wires)
        program, interrupted = best_route(program, request, metric, lasting)
        starts = (each.input_layout or range(each.num_qubits) for each in (given, program))
        relied_on = tuple(new for old, new in zip(*starts, strict=False) if old in lasting)
    start, best = Metrics.of(program), None
    drafts = improving_drafts(program, request, metric, relied_on)
    try:
        with Budget() as budget:
            for draft in () if interrupted else drafts:
                best = draft
                if budget.interrupted:
                    raise KeyboardInterrupt
    except KeyboardInterrupt:
        interrupted = True
    interrupted |= budget.interrupted
    result = best.in_place_of(program) if best else replace(program, first_lines={})
    check_equivalent(result, given, zero_wires, simulate=False)
    check_program_connectivity(result, request.topology)
    if not allow_permutation and _moves(result) != _moves(given):
        raise CheckError(Witness("function", "the outputs are permuted, which was not allowed"))
    after, sizes = Metrics.of(result), (two_qubit_size(measured), two_qubit_size(result))
    limits = {**start._asdict(), "size": two_qubit_size(program)}
    for name, found in {**after._asdict(), "size": sizes[1]}.items():
        if name in _NEVER_RISE[metric] and found > (limit := limits[name]):
            raise CheckError(Witness(name, f"it rose from {limit} to {found}", None, None, limit))
    before = start if program is measured else Metrics.of(measured)
    return Optimization(result, before, after, interrupted, metric, *sizes)


def _moves(program: Program) -> dict[int, int | None]:
    """For each output that does not end where it began, the qubit that began there."""
    starts = program.input_layout or range(program.num_qubits)
    began = {wire: qubit for qubit, wire in enumerate(starts)}
    ends = zip(starts, program.output_wires(), strict=False)
    return {began[start]: began.get(end) for start, end in ends if start != end}
