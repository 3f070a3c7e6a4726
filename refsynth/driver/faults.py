"""What it is for a program to tolerate faults, and how `optimize` keeps that or says it may not.

A rewrite of the whole circuit is taken if it passes the check, and so is one of a single run of
gates. A run whose rewrite fails is halved and tried again.

Without faults to tolerate, an `InputWarning` is issued if the gates change in a circuit that has
detectors, noise or a verifying measurement. That is a measurement which is certain to give 0 on a
coupled wire, while other wires go on or read at random.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, groupby
from typing import NamedTuple

from refsynth.check import CheckError
from refsynth.check.fault_effects import Effects, state_left_on
from refsynth.check.faults import Tolerance, check_circuit_distance, check_tolerant_state
from refsynth.check.program_audit import check_equivalent, off_device
from refsynth.driver.result import Optimization
from refsynth.engine.effort import FAULT_WINDOW_HALVINGS
from refsynth.engine.narrower import FREEDOMS, narrower_tasks
from refsynth.engine.race import Budget, Race, Rank
from refsynth.engine.task import Task
from refsynth.errors import InputError, UndecidedError, counted, shown
from refsynth.formats.source import tell
from refsynth.formats.stim import records_result
from refsynth.gf2.rows import set_bits
from refsynth.model.code import Code
from refsynth.model.program import Operation, Program
from refsynth.model.program.gates import ANNOTATIONS, NOISE
from refsynth.model.program.lowering import NO_EFFECT
from refsynth.model.program.timing import Metrics, gate_axes, two_qubit_size

Optimizer = Callable[[Task[Program], Budget], Optimization]


def require_faults(faults: int) -> int:
    """Return `faults` if it is a whole number, 0 or more."""
    if isinstance(faults, bool) or not hasattr(faults, "__index__") or faults < 0:
        raise InputError(f"faults must be a whole number, 0 or more, not {shown(faults)}")
    return int(faults)


class Claim(NamedTuple):
    """That `faults` are tolerated by a state on `qubits`, or with None by the observables."""

    faults: int
    qubits: Sequence[int] | None = None
    stabilizers: Sequence[int] = ()
    negative: Sequence[bool] | None = None

    @staticmethod
    def of_state(state: Code, faults: int) -> Claim:
        """The claim for a given state, signs included."""
        rows = state.generators
        bits, signs = [row.bits for row in rows], [row.negative for row in rows]
        return Claim(faults, range(state.num_qubits), bits, signs)

    @staticmethod
    def of_program(program: Program, faults: int) -> Claim:
        """About its observables, or if it has none the state on the qubits that it leaves alone."""
        if any(op.name == "OBSERVABLE_INCLUDE" for op in program.distinct_operations):
            return Claim(faults)
        ends, measured = program.output_wires(), _measured_last(program)
        count = len(program.input_layout or ends)
        qubits = [qubit for qubit in range(count) if ends[qubit] not in measured]
        if not qubits:
            raise InputError(
                "faults are judged by an observable or by a state, but the circuit has no"
                " OBSERVABLE_INCLUDE, and leaves no qubit unmeasured"
            )
        claim = Claim(faults, qubits, state_left_on(program, [ends[qubit] for qubit in qubits]))
        if len(claim.stabilizers) < len(qubits):
            raise InputError(
                "faults are judged by an observable or by a state, but the circuit has no"
                " OBSERVABLE_INCLUDE, and leaves no fixed stabilizer state on its unmeasured qubits"
            )
        return claim

    def check(self, program: Program) -> Tolerance:
        """Raise unless the claim holds of the program."""
        if self.qubits is None:
            return check_circuit_distance(program, self.faults)
        ends = program.output_wires()
        if len(self.qubits) > len(ends):
            qubits = counted(len(self.qubits), "qubit")
            raise InputError(f"the state has {qubits}, but the circuit has {len(ends)}")
        wires = [ends[qubit] for qubit in self.qubits]
        return check_tolerant_state(program, self.stabilizers, self.negative, wires, self.faults)


def _measured_last(program: Program) -> set[int]:
    """The wires that have no gate after their last measurement."""
    measured: set[int] = set()
    for operation in program:
        name = operation.name
        if name in NOISE or name in ANNOTATIONS or name in NO_EFFECT:
            continue
        if records_result(operation) and len(operation.qubits) == 1:
            measured.update(operation.qubits)
        elif len(operation.qubits) > 1:
            measured.difference_update(operation.qubits)
    return measured


def warn_of_lost_tolerance(given: Program, result: Program) -> None:
    """Warn if the gates changed in a circuit that seems to be built with faults in mind."""
    if given.operations != result.operations and (sign := _sign_of_tolerance(given)):
        tell(
            "warning",
            f"the circuit has {sign}, and its gates were changed: only the noiseless function is"
            " kept, and it may tolerate fewer faults; --faults T keeps a tolerance of T"
            " (in Python, faults=T)",
        )


def _sign_of_tolerance(program: Program) -> str | None:
    names = {operation.name for operation in program.distinct_operations}
    results = [op for op in program.distinct_operations if records_result(op)]
    if names & ANNOTATIONS:
        return "detectors" if "DETECTOR" in names else "observables"
    if names & NOISE or any(op.parameters for op in results):
        return "noise"
    return "verifying measurements" if results and _verifies(program) else None


def _verifies(program: Program) -> bool:
    """Whether a coupled wire is certain to read 0, while another goes on or reads at random."""
    try:
        effects = Effects(program)
    except (UndecidedError, InputError):
        return False
    gates = (op for op in program.distinct_operations if op.name not in NO_EFFECT)
    coupled = {wire for op in gates if len(op.qubits) > 1 for wire in op.qubits}
    zeros = effects.measurements & ~(effects.random | effects.negative)
    read = {wire for k in set_bits(zeros) for wire in program.operations[effects.steps[k]].qubits}
    goes_on = coupled - _measured_last(program) or effects.measurements & effects.random
    return bool(read & coupled and goes_on)


def optimized_tolerantly(
    task: Task[Program], faults: int, budget: Budget, optimized: Optimizer
) -> Optimization:
    """The best that `optimized` makes of the program, or of parts, and that tolerates `faults`."""
    given, claim = task.target, Claim.of_program(task.target, require_faults(faults))
    tolerance = counted(faults, "fault")
    try:
        claim.check(given)
    except CheckError as error:
        reason = error.witness.reason
        raise InputError(f"the circuit does not tolerate {tolerance}: {reason}") from None

    def holds(program: Program) -> bool:
        with suppress(CheckError, UndecidedError, InputError):
            return bool(claim.check(program))
        return False

    def rank(program: Program) -> Rank:
        costs, size = Metrics.of(program), two_qubit_size(program)
        depth = costs.depth if task.counts_all_gates else costs.two_qubit_depth
        rose = task.counts_all_gates and costs.two_qubit_depth > whole.before.two_qubit_depth
        return rose and fits, size if whole.metric == "size" else depth, size, costs.two_qubit_depth

    def rewritten(each: Task[Program]) -> Optimization:
        return optimized(each, Budget(answers_ctrl_c=False))

    whole = optimized(task, budget)
    fits = off_device(given, task.topology) is None
    with budget, Race[tuple[Program, str]](lambda entry: rank(entry[0])) as race:
        known = [(given, "input")] * fits + [(whole.circuit, whole.method)] * holds(whole.circuit)
        for entry in sorted(known, key=race.rank)[:1]:
            race.offer(entry)
        for narrower in list(narrower_tasks(task))[1:]:
            with suppress(InputError):
                if holds((other := rewritten(narrower)).circuit):
                    race.offer((other.circuit, other.method))
        for program in _by_windows(task, rewritten, rank, holds) if fits else ():
            race.offer((program, "rewrite"))
    if not race.leaders:
        raise UndecidedError(
            f"no routing on {task.topology} was found that still tolerates {tolerance}"
        )
    best, method = race.best
    if task.place:
        from refsynth.rewrite.routing.programs import placed_program

        best = placed_program(best, task.n, task.topology.num_qubits)
    check_equivalent(best, given, given.zero_wires if task.use_zero_wires else (), simulate=False)
    claim.check(best)
    found = replace(whole, circuit=best, method=method, interrupted=budget.interrupted)
    return replace(found, after=Metrics.of(best), size=two_qubit_size(best))


def _by_windows(
    task: Task[Program],
    rewritten: Callable[[Task[Program]], Optimization],
    rank: Callable[[Program], Rank],
    holds: Callable[[Program], bool],
) -> Iterator[Program]:
    """Rewrite each run of gates alone. One whose rewrite loses the tolerance is halved."""
    best, plain = task.target, replace(task.without(*FREEDOMS), effort="fast")

    @cache
    def improved(window: tuple[Operation, ...]) -> tuple[Operation, ...]:
        return rewritten(replace(plain, target=Program(best.num_qubits, window))).circuit.operations

    runs = groupby(best.operations, lambda operation: gate_axes(operation) is not None)
    windows = [(tuple(run), is_open) for is_open, run in runs]
    for _ in range(1 + FAULT_WINDOW_HALVINGS[task.effort]):
        for place in reversed(range(len(windows))):
            window, is_open = windows[place]
            if not is_open or len(window) < 2 or (new := improved(window)) == window:
                windows[place] = window, False
                continue
            windows[place] = new, False
            operations = tuple(chain.from_iterable(each for each, _ in windows))
            trial = replace(best, operations=operations, first_lines={})
            if rank(trial) <= rank(best) and holds(trial):
                yield (best := trial)
            else:
                half = len(window) // 2
                windows[place : place + 1] = (window[:half], True), (window[half:], True)
