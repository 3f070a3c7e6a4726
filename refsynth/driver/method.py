"""What a method is asked, what it answers, and its entry in the registry."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Effort, Observer, Target, Topology
from refsynth.model.goal import Goal
from refsynth.model.problem import Problem
from refsynth.model.target import as_clifford

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Request:
    """One task. By the time a method sees it, the target is valid, and the topology is connected
    and has exactly `n` + `ancillas` qubits."""

    target: Target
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

    @property
    def n(self) -> int:
        """The number of qubits of the target."""
        return self.target.num_qubits

    @property
    def matrix(self) -> BitMatrix:
        """The target of a method for CNOT circuits."""
        if isinstance(self.target, Clifford):
            raise InputError("this needs a matrix, but the target is a Clifford operator")
        return self.target

    @property
    def clifford(self) -> Clifford:
        """The target as a tableau."""
        return as_clifford(self.target)

    @property
    def takes_cliffords(self) -> bool:
        """Whether the circuit may have other gates than CNOTs."""
        return self.one_qubit_gates or isinstance(self.target, Clifford)

    @property
    def problem(self) -> Problem:
        """A problem whose optimum is at most this request's, so that its lower bounds hold."""
        target = self.clifford if self.one_qubit_gates else self.target
        device, ancillas = self.topology, self.ancillas
        if self.place:
            device, ancillas = Topology.full(device.num_qubits), device.num_qubits - self.n
        return Problem(target, device, self.goal.metric, ancillas, self.allow_permutation)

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


class Outcome(NamedTuple):
    """A circuit with more to say: which method won, a depth that was proven to be needed, and
    whether the search was cut short."""

    circuit: Circuit
    method: str | None = None
    proven_bound: int = 0
    interrupted: bool = False


@dataclass(frozen=True, kw_only=True)
class Method:
    """One entry of the registry."""

    name: str
    summary: str
    source: str
    topologies: str
    """In words, the devices that the method accepts."""
    guarantee_text: str
    run: Callable[[Request], Circuit | Outcome]
    guarantee: Callable[[Request], int | None] = lambda _: None
    """A depth that no target of this size and kind exceeds, or None."""
    refusal: Callable[[Request], str | None] = lambda _: None
    """Why the method does not apply, as words that follow its name ("needs ..."), or None."""
    races: Callable[[Request], bool] = lambda _: True
    """Whether `auto` should spend time on the method at this size and effort."""
    targets: tuple[Literal["linear", "clifford"], ...] = ("linear",)
    options: tuple[str, ...] = ()
    searches: bool = False
    """Whether it is a costly search. `auto` runs one once, and a construction on each variant."""
    uses_ancillas: bool = False
    one_way_edges: bool = False
    """Whether it keeps to them itself. Otherwise gates are turned round with Hadamards."""
    places: bool = False
    """Whether it chooses the wires itself if asked to. Otherwise the driver chooses a region."""
    whole_device: bool = False
    """Whether it takes the device as it is, even if that is larger or in several parts."""


def needs_all_to_all(request: Request) -> str | None:
    """The refusal of a method that ignores connectivity."""
    if request.topology.is_complete:
        return None
    return f"needs all-to-all connectivity, but the topology is {request.topology}"
