"""What is asked of a source of candidates, and what it answers."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Generic, NamedTuple, Self

from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Effort, Observer, Target, Topology
from refsynth.model.code import Code, Encoder
from refsynth.model.goal import Goal
from refsynth.model.problem import AnyProblem, CodeProblem, Problem
from refsynth.model.target import as_clifford

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from dataclasses import replace as changed

    from typing_extensions import TypeVar

    from refsynth.model.calibration import Calibration
    from refsynth.model.program import Program
    from refsynth.model.program.timing import ProgramMetric

    Subject = TypeVar("Subject", Target, Code, Program, default=Target)
    Made = TypeVar("Made", Circuit, Encoder, Program, default=Circuit)
else:
    from typing import TypeVar

    Subject, Made = TypeVar("Subject"), TypeVar("Made")

    def changed(task, /, **changes):
        """`dataclasses.replace` for a task, in a sixth of the time. Every call makes a dozen."""
        copy = object.__new__(Task)
        copy.__dict__.update(task.__dict__, **changes)
        copy.__dict__.pop("device", None)
        return copy


__all__ = ["Made", "Outcome", "Subject", "Task", "changed"]


@dataclass(frozen=True)
class Task(Generic[Subject]):
    """A target, a device, the freedoms, the goal, the effort and the seed.

    The target is an operator for `synthesize`, a `Code` for `prepare` and `encode`, and a `Program`
    for `optimize`. By the time a method sees a task, the target is valid, and the topology is
    connected and has exactly `n` + `ancillas` qubits.
    """

    target: Subject
    topology: Topology
    effort: Effort = "default"
    seed: int = 0
    ancillas: int = 0
    allow_permutation: bool = False
    audit: bool = False
    options: Mapping[str, int | str] = field(default_factory=dict)
    observer: Observer | None = None
    executor: Executor | None = None
    given: Circuit | None = None
    """The circuit that the target came from, if there was one. It may be off the device."""
    goal: Goal = field(default_factory=Goal)
    one_qubit_gates: bool = False
    """Whether the circuit for a matrix may have Clifford gates too."""
    place: bool = False
    """Whether refsynth chooses the wires. Only a method that `places` sees this set."""
    to_beat: int | None = None
    """The depth of the best circuit in a race so far. A search may give up well past it."""
    is_small_request: bool = False
    """Whether all that the caller asked for is on a few wires, and not just this step of it."""
    topology_grows: bool = False
    """Whether the topology was named without a size, so that each ancilla added a wire to it."""
    given_operator: Clifford | None = None
    """The operator that a state came from, if there was one."""
    use_zero_wires: bool = False
    """Whether a program's wires that are declared to start at zero may be relied on."""
    counts_all_gates: bool = False
    """Whether the depth of a program counts its one-qubit gates too."""
    calibration: Calibration | None = None
    """The machine's error rates. Every edge of the topology is one of its working couplers."""
    by_error: bool = False
    """Whether the fewest expected errors come first. The goal's metric is then "size"."""
    basis: tuple[str, ...] | None = None
    """The gates in which the answer is written."""

    @property
    def n(self) -> int:
        """The number of qubits of the target."""
        return self.target.num_qubits

    @property
    def key(self) -> Hashable:
        """All that can change the answer, for `once`."""
        return _deciding_fields(self), frozenset(self.options.items())

    def without(self, *names: str) -> Self:
        """The task with the named fields back at their defaults."""
        defaults = {
            each.name: each.default if each.default_factory is MISSING else each.default_factory()
            for each in map(_FIELDS.__getitem__, names)
        }
        return changed(self, **defaults)  # type: ignore[arg-type]

    @property
    def matrix(self: Task) -> BitMatrix:
        """The target of a method for CNOT circuits."""
        if isinstance(self.target, Clifford):
            raise InputError("this needs a matrix, but the target is a Clifford operator")
        return self.target

    @property
    def clifford(self: Task) -> Clifford:
        """The target as a tableau."""
        return as_clifford(self.target)

    @property
    def takes_cliffords(self) -> bool:
        """Whether the circuit may have other gates than CNOTs."""
        return self.one_qubit_gates or not isinstance(self.target, BitMatrix)

    @property
    def problem(self: Task[Target] | Task[Code]) -> AnyProblem:
        """A problem whose optimum is at most this task's, so that its lower bounds hold."""
        if isinstance(target := self.target, Code):
            return CodeProblem(target, self.topology, self.goal.metric, self.place)
        target = as_clifford(target) if self.one_qubit_gates else target
        fixed = Problem(
            target, self.topology, self.goal.metric, self.ancillas, self.allow_permutation
        )
        return fixed.placed() if self.place else fixed

    @property
    def code(self: Task[Code]) -> Code:
        """The code, or the state."""
        return self.target

    @cached_property
    def device(self) -> Topology:
        """The topology with all its edges both ways. One-qubit gates turn a CNOT round for free."""
        return self.topology.two_way()

    @property
    def program_metric(self) -> ProgramMetric:
        """The metric, under the name that it has for a circuit of any gates."""
        if self.goal.metric == "size":
            return "size"
        return "depth" if self.counts_all_gates else "two-qubit-depth"

    def whole_option(self, name: str, default: int, least: int = 0) -> int:
        """The value of a numeric option."""
        value = self.options.get(name, default)
        if isinstance(value, bool | str) or not hasattr(value, "__index__") or value < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {shown(value)}")
        return int(value)

    def choice_option(self, name: str, *choices: str) -> str:
        """The value of an option with named choices. The first is the default."""
        value = self.options.get(name, choices[0])
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")
        return value


_FIELDS = {each.name: each for each in fields(Task)}
_deciding_fields = attrgetter(
    *(name for name in _FIELDS if name not in ("options", "observer", "executor", "topology_grows"))
)


class Outcome(NamedTuple, Generic[Made]):
    """A candidate: a circuit that is not yet checked, and the method that made it."""

    circuit: Made
    method: str | None = None
    proven_bound: int = 0
    """A cost that an exhaustive search has shown every circuit for the task to need."""
    interrupted: bool = False
    """Whether the solver stopped at a limit of its own. The `Budget` knows of all other stops."""
