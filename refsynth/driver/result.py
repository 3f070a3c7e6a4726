"""What `synthesize` returns."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from refsynth.bounds import typical_bound
from refsynth.driver.confirmed_bound import confirmed_bound
from refsynth.driver.method import Request
from refsynth.driver.tracing import Checked
from refsynth.errors import counted
from refsynth.model import Circuit, Trace
from refsynth.model.target import is_dense


@dataclass(frozen=True, eq=False)
class Result:
    """A circuit that has passed the audit, and what is known about it."""

    circuit: Circuit
    method: str
    """The method that made the circuit. Under `auto`, the one that won."""
    guaranteed_depth: int | None
    request: Request = field(repr=False)
    proven_bound: int = field(default=0, repr=False)
    interrupted: bool = False
    """Whether Ctrl-C or a time limit cut the search short."""
    trace: Trace | None = field(default=None, repr=False)
    invariants: tuple[Checked, ...] | None = field(default=None, repr=False)
    """Under `audit`, what was checked on the boxes of this very circuit. It may have none."""

    @property
    def depth(self) -> int:
        """The two-qubit depth."""
        return self.circuit.depth

    @property
    def size(self) -> int:
        """The number of two-qubit gates."""
        return self.circuit.size

    @property
    def output_permutation(self) -> tuple[int, ...] | None:
        """The wire that holds each output, if a permutation was allowed, and otherwise None."""
        return (
            self.circuit.output_wires()[: self.request.n]
            if self.request.allow_permutation
            else None
        )

    @property
    def input_layout(self) -> tuple[int, ...] | None:
        """The wire on which each qubit starts, if refsynth chose them, and otherwise None."""
        return self.circuit.input_layout

    @cached_property
    def lower_bound(self) -> int:
        """A depth, or for the metric size a size, that every circuit for this request needs.

        It is computed on first use. One that makes the circuit optimal is confirmed by `check/`,
        unless an exhaustive search proved it, and one above the circuit raises `CheckError`.
        """
        problem, proven = self.request.problem, self.proven_bound
        if not self.circuit.is_linear:
            # What holds for circuits of CNOTs need not hold for this one.
            problem = replace(problem, target=self.request.clifford)
        return confirmed_bound(problem, problem.cost(self.circuit), proven)

    @cached_property
    def typical_bound(self) -> int | None:
        """For a dense target, what all but 1 in 1,000 of its kind and size need on this device.

        It is no bound for this target, and has no part in `optimal`. It is None for a target that
        is not dense, and for a matrix whose circuit may have one-qubit gates.
        """
        problem, target = self.request.problem, self.request.target
        return typical_bound(problem) if problem.target is target and is_dense(target) else None

    @property
    def optimal(self) -> bool:
        """Whether the depth, or the size, is proven to be the least possible."""
        return self.request.problem.cost(self.circuit) <= self.lower_bound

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
        permutation, checked = self.output_permutation, self.invariants
        return {
            "method": self.method,
            "num_qubits": self.circuit.num_qubits,
            "depth": self.depth,
            "size": self.size,
            "guaranteed_depth": self.guaranteed_depth,
            "lower_bound": self.lower_bound,
            "typical_bound": self.typical_bound,
            "optimal": self.optimal,
            "output_permutation": None if permutation is None else list(permutation),
            "input_layout": None if self.input_layout is None else list(self.input_layout),
            "metric": self.request.goal.metric,
            "max_depth": self.request.goal.max_depth,
            "one_qubit_gates": self.request.one_qubit_gates,
            "interrupted": self.interrupted,
            "invariants": None if checked is None else [each._asdict() for each in checked],
        }
