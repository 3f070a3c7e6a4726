"""What the entry points return: four classes with the same fields, and a few of their own."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from refsynth.bounds import typical_bound
from refsynth.driver.lower_bounds import confirmed_bound, program_bound
from refsynth.errors import counted
from refsynth.model.code import Code, Encoder
from refsynth.model.problem import Problem
from refsynth.model.target import is_dense

if TYPE_CHECKING:
    from refsynth.driver.tracing import Checked
    from refsynth.engine.task import Task
    from refsynth.model import Circuit, Trace
    from refsynth.model.calibration import Estimate
    from refsynth.model.goal import AnyMetric, Goal
    from refsynth.model.problem import AnyProblem, Certificate, Metric
    from refsynth.model.program import Program
    from refsynth.model.program.timing import Metrics


class BaseResult:
    """A circuit that has passed its check, and the fields that every result has.

    - `circuit`, `method`: the circuit, and the name of what made it.
    - `two_qubit_depth`, `size`: its layers of two-qubit gates, and the number of those gates.
    - `depth`: the same as `two_qubit_depth`, but in an `Optimization` the depth of all gates.
    - `metric`, `cost`: what was minimised first, and its value.
    - `lower_bound`, `optimal`: a cost that every circuit needs, and whether this one meets it. A
      circuit that is not `optimal` may still be the best: that is only not proven.
    - `input_layout`, `output_permutation`: entry k is the wire on which qubit k starts, and ends.
      Each has one entry for each of the target's qubits, and is None if the qubits were not free
      to move. For all the wires of a `Circuit`, call `circuit.output_wires()`.
    - `interrupted`: whether a time-out, Ctrl-C or the solver's limit cut the search short.
    - `success`, `estimate`: with a calibration, the estimated chance of a run without an error, and
      the expected errors behind it. Otherwise None.
    - `written`: the circuit in the gates of `basis`, if that was given.
    - `to_json()`: the figures, as `--json` prints them.
    """

    if TYPE_CHECKING:

        @property
        def circuit(self) -> Circuit | Program: ...
        @property
        def method(self) -> str: ...
        @property
        def metric(self) -> AnyMetric: ...
        @property
        def depth(self) -> int: ...
        @property
        def size(self) -> int: ...
        @property
        def lower_bound(self) -> int: ...
        @property
        def output_permutation(self) -> tuple[int, ...] | None: ...
        @property
        def interrupted(self) -> bool: ...

    @property
    def two_qubit_depth(self) -> int:
        """The number of layers of two-qubit gates."""
        return self.depth

    @property
    def cost(self) -> int:
        """The figure that the `metric` puts first. For "error", the size stands in."""
        depth = self.depth if self.metric == "depth" else self.two_qubit_depth
        return self.size if self.metric in ("size", "error") else depth

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no circuit costs less. No bound on errors is known."""
        return self.success == 1 if self.metric == "error" else self.cost <= self.lower_bound

    @property
    def _task(self) -> Task[Any] | None:
        return getattr(self, "request", None)

    @property
    def written(self) -> Circuit | Program:
        """The circuit in the `basis`, if one was given."""
        return self.circuit

    @cached_property
    def estimate(self) -> Estimate | None:
        """The expected errors of the `written` circuit, if a calibration was given."""
        if self._task is None or self._task.calibration is None:
            return None
        from refsynth.driver.machine import estimate

        return estimate(self.written, self._task.calibration)

    @property
    def success(self) -> float | None:
        """The estimated chance of a run without an error, if a calibration was given."""
        return None if self.estimate is None else self.estimate.success

    @property
    def input_layout(self) -> tuple[int, ...] | None:
        """The wire on which each qubit starts, if the circuit is placed, and otherwise None."""
        return self.circuit.input_layout

    def to_json(self) -> dict[str, object]:
        """The figures of the result, without its circuit."""
        outputs, layout = self.output_permutation, self.input_layout
        return {
            "method": self.method,
            "metric": self.metric,
            "num_qubits": self.circuit.num_qubits,
            "depth": self.depth,
            "two_qubit_depth": self.two_qubit_depth,
            "size": self.size,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "input_layout": None if layout is None else list(layout),
            "output_permutation": None if outputs is None else list(outputs),
            "interrupted": self.interrupted,
        } | (self.estimate.to_json() if self.estimate else {"success": None})


class _CliffordResult(BaseResult):
    """A result whose circuit has CNOTs or Clifford gates."""

    if TYPE_CHECKING:

        @property
        def circuit(self) -> Circuit: ...

    @cached_property
    def written(self) -> Circuit | Program:
        """The circuit in the `basis`, if one was given. That is checked too, and is a `Program`."""
        if self._task is None or self._task.basis is None:
            return self.circuit
        from refsynth.driver.machine import as_program, written

        return written(self._task, as_program(self.circuit))

    @property
    def depth(self) -> int:
        """The two-qubit depth."""
        return self.circuit.depth

    @property
    def size(self) -> int:
        """The number of two-qubit gates."""
        return self.circuit.size


@dataclass(frozen=True, eq=False)
class Result(_CliffordResult):
    """What `synthesize` returns. It has the fields of `BaseResult` too."""

    circuit: Circuit
    method: str
    """The method that made the circuit. Under `auto`, the one that won."""
    guaranteed_depth: int | None
    """A depth that the method keeps for every target of this size, or None if it promises none."""
    request: Task = field(repr=False)
    proven_bound: int = field(default=0, repr=False)
    interrupted: bool = False
    """Whether Ctrl-C or a time limit cut the search short."""
    trace: Trace | None = field(default=None, repr=False)
    """With `trace=True`, every intermediate state of the synthesis."""
    invariants: tuple[Checked, ...] | None = field(default=None, repr=False)
    """With `audit=True`, the invariants checked. Only a sorting network's circuit has any."""

    @property
    def metric(self) -> AnyMetric:
        """Whether depth, size or error came first."""
        return "error" if self.request.by_error else self.request.goal.metric

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire that holds each output, if a permutation was allowed, and otherwise None.

        It has one entry for each of the target's qubits. `circuit.output_wires()` covers all wires.
        """
        task = self.request
        return self.circuit.output_wires()[: task.n] if task.allow_permutation else None

    @cached_property
    def lower_bound(self) -> int:
        """A depth, or for the metric size a size, that every circuit for this request needs.

        It is computed on first use. One that makes the circuit optimal is confirmed by an
        independent checker, unless an exhaustive search proved it. One above the circuit's cost
        raises `CheckError`.
        """
        # What holds for circuits of CNOTs need not hold for one with other gates.
        task = (
            self.request if self.circuit.is_linear else replace(self.request, one_qubit_gates=True)
        )
        return confirmed_bound(task.problem, self.cost, self.proven_bound)

    @cached_property
    def typical_bound(self) -> int | None:
        """For a dense target, what all but 1 in 1,000 of its kind and size need on this device.

        It is no bound for this target, and has no part in `optimal`. It is None for a target that
        is not dense, and for a matrix whose circuit may have one-qubit gates.
        """
        problem, target = self.request.problem, self.request.target
        if isinstance(problem, Problem) and problem.target is target and is_dense(target):
            return typical_bound(problem)
        return None

    def checks_text(self) -> str:
        """In words, what the circuit has passed."""
        if self.invariants is None:
            return "checked"
        if not self.invariants:
            return "checked, but no invariant applies: no sorting network made this circuit"
        return "audited: " + ", ".join(
            name + f" over {counted(boxes, 'box', 'boxes')}" * bool(boxes)
            for name, boxes in self.invariants
        )

    def to_json(self) -> dict[str, object]:
        """The figures of the result, without its circuit."""
        checked = self.invariants
        return super().to_json() | {
            "guaranteed_depth": self.guaranteed_depth,
            "typical_bound": self.typical_bound,
            "max_depth": self.request.goal.max_depth,
            "one_qubit_gates": self.request.one_qubit_gates,
            "invariants": None if checked is None else [each._asdict() for each in checked],
        }


@dataclass(frozen=True, eq=False)
class CodeResult(_CliffordResult):
    """What `prepare` and `encode` return: a `BaseResult`. The encoder of a state has no inputs."""

    encoder: Encoder
    """The circuit with its input wires and logical operators, as `format_encoder` takes it."""
    method: str
    """The search that won."""
    request: Task[Code] = field(repr=False)
    proven_bound: int = field(default=0, repr=False)
    interrupted: bool = False
    """Whether Ctrl-C or a time limit cut the search short."""

    @property
    def circuit(self) -> Circuit:
        """The circuit. All wires but the inputs start at zero."""
        return self.encoder.circuit

    @property
    def code(self) -> Code:
        """The code or the state that was asked for."""
        return self.request.code

    @property
    def goal(self) -> Goal:
        """The metric, and the limit on depth."""
        return self.request.goal

    @property
    def metric(self) -> AnyMetric:
        """Whether depth, size or error came first."""
        return "error" if self.request.by_error else self.goal.metric

    @property
    def input_wires(self) -> tuple[int, ...]:
        """The wire that holds each logical qubit at the start."""
        return self.encoder.input_wires

    @property
    def logical_x(self) -> tuple[str, ...]:
        """What X on each input becomes, as a string on the code's qubits."""
        return self.encoder.logical_x

    @property
    def logical_z(self) -> tuple[str, ...]:
        """What Z on each input becomes."""
        return self.encoder.logical_z

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire on which each qubit of the code ends, if refsynth chose them, or else None."""
        placed = self.request.place
        return self.circuit.output_wires()[: self.code.num_qubits] if placed else None

    @cached_property
    def lower_bound(self) -> int:
        """A depth, or for the metric size a size, that every circuit for this request needs."""
        return confirmed_bound(self.request.problem, self.cost, self.proven_bound)

    def to_json(self) -> dict[str, object]:
        """The figures and declarations of the result, without its circuit."""
        from refsynth.formats.circuit_file import encoder_fields

        return super().to_json() | encoder_fields(self.encoder) | {"max_depth": self.goal.max_depth}


@dataclass(frozen=True)
class ExactResult(_CliffordResult):
    """What `solve_exactly` returns: a `BaseResult`. The optimum is from `lower_bound` to `cost`."""

    problem: AnyProblem = field(repr=False)
    circuit: Circuit
    lower_bound: int
    stopped: str | None = None
    """Why the search, or the making of a certificate, ended early. None if it did not."""
    certificate: Certificate | None = field(default=None, repr=False)
    """With `certify=True`, the proof that no circuit costs less, if the search got that far."""

    @property
    def method(self) -> str:
        """Always "exact"."""
        return "exact"

    @property
    def metric(self) -> Metric:
        """Whether the depth or the size was minimised."""
        return self.problem.metric

    @property
    def interrupted(self) -> bool:
        """Whether the search, or the making of a certificate, ended early."""
        return self.stopped is not None

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire that holds each output, if a permutation was allowed, and otherwise None."""
        problem = self.problem
        return self.circuit.output_wires()[: problem.n] if problem.allow_permutation else None

    @property
    def encoder(self) -> Encoder:
        """The circuit, and for a code its input wires and logical operators."""
        from refsynth.check.encoder import likely_inputs
        from refsynth.search.codes.assembly import declared

        if not isinstance(code := self.problem.target, Code):
            return Encoder(self.circuit)
        return declared(code, self.circuit, likely_inputs(self.circuit, code))

    def to_json(self) -> dict[str, object]:
        """The figures of the result, without its circuit."""
        own = {"guaranteed_depth": None, "upper_bound": self.cost, "stopped": self.stopped}
        return super().to_json() | own


@dataclass(frozen=True)
class Optimization(BaseResult):
    """What `optimize` returns: a `BaseResult`, with the costs before and after."""

    circuit: Program
    before: Metrics
    """The depths, CNOT count and T-count of the given circuit."""
    after: Metrics
    """The same figures for the new circuit."""
    interrupted: bool = False
    """Whether Ctrl-C or a time limit cut the search short."""
    metric: AnyMetric = "depth"
    size_before: int = 0
    """The number of two-qubit gates in the given circuit."""
    size: int = 0
    """The number of two-qubit gates in the new circuit."""
    method: str = "rewrite"
    """It is "route" if the circuit was routed, "input" if nothing beat it, "prepare" if its leading
    state was rebuilt, or else "rewrite"."""
    request: Task[Program] | None = field(default=None, repr=False, compare=False)

    @property
    def depth(self) -> int:
        """The depth of the new circuit, counting all gates."""
        return self.after.depth

    @property
    def two_qubit_depth(self) -> int:
        """The number of layers of two-qubit gates."""
        return self.after.two_qubit_depth

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire that holds each output, or None if each ends where it began."""
        return self.circuit.output_permutation

    @cached_property
    def lower_bound(self) -> int:
        """For a circuit of Clifford gates, a cost that every such circuit needs. Otherwise 0."""
        return program_bound(self.request, self.circuit, self.cost) if self.request else 0

    def to_json(self) -> dict[str, object]:
        """The fields that `refsynth optimize --json` prints."""
        before, after = self.before._asdict(), self.after._asdict()
        own = {"size_before": self.size_before, "before": before, "after": after}
        return super().to_json() | after | own
