"""Questions of optimality, and the lower bounds and certificates that answer them."""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.model.circuit import Circuit
from refsynth.model.code import Code
from refsynth.model.target import Target
from refsynth.model.topology import Topology

Metric: TypeAlias = Literal["depth", "size"]
METRICS: tuple[Metric, ...] = ("depth", "size")
TYPICAL_EXCEPTIONS = 1000
"""A typical bound fails for at most one target in this many."""
LIGHT_WEIGHT, MOST_LIGHT_PAIRS = 4, 1 << 18
"""A Pauli on so few qubits is light. Those of a code are listed, by a bound and by its check, if
that takes no more pairs of one-qubit Paulis than this: up to 241 qubits, or 512 in a CSS code."""


class _Question:
    """What every problem has."""

    if TYPE_CHECKING:

        @property
        def target(self) -> Target | Code: ...
        @property
        def topology(self) -> Topology: ...
        @property
        def metric(self) -> Metric: ...

    def __post_init__(self) -> None:
        if self.metric not in METRICS:
            raise InputError(f"the metric must be depth or size, not {shown(self.metric)}")
        if self.width < self.n:
            raise InputError(
                f"the topology ({self.topology}) has {self.width} qubits,"
                f" but the target needs {self.n}"
            )

    @property
    def n(self) -> int:
        """The number of qubits of the target."""
        return self.target.num_qubits

    @property
    def width(self) -> int:
        """The number of qubits of the device."""
        return self.topology.num_qubits

    def cost(self, circuit: Circuit) -> int:
        """The depth or the size of `circuit`."""
        return circuit.depth if self.metric == "depth" else circuit.size


@dataclass(frozen=True)
class Problem(_Question):
    """What is the least depth, or size, of a circuit for `target` on `topology`?

    A matrix asks for a circuit of CNOTs; a Clifford also gets one-qubit gates, which are free. The
    first `ancillas` wires after the target's start and end at zero. Any wire after those may be
    borrowed, but must end as it began. Permuted outputs stay on the target's wires.

    `placed_on` is for lower bounds alone: see `placed`.
    """

    target: Target
    topology: Topology
    metric: Metric = "depth"
    ancillas: int = 0
    allow_permutation: bool = False
    placed_on: Topology | None = None

    def __post_init__(self) -> None:
        require_qubit_count(self.ancillas, "the ancilla budget")
        super().__post_init__()

    def placed(self) -> "Problem":
        """The problem whose bounds hold if the circuit may choose its wires, the others at zero.

        Such a circuit, with its wires renamed, is one for all-to-all. Bounds that hold under any
        layout find the real device in `placed_on`.
        """
        device, everywhere = self.topology.two_way(), Topology.full(self.width)
        # All-to-all every layout is alike, unless the outputs may end on wires that began at zero.
        may_move = self.allow_permutation and self.width > self.n
        placed_on = device if may_move or not device.is_complete else None
        return replace(self, topology=everywhere, ancillas=self.width - self.n, placed_on=placed_on)

    @property
    def clean(self) -> range:
        """The wires that start at zero."""
        return range(self.n, min(self.width, self.n + self.ancillas))


@dataclass(frozen=True)
class CodeProblem(_Question):
    """What is the least depth, or size, of a circuit that prepares a state or encodes a code?

    The inputs may be on any wires. All other wires start at zero, and those that hold no qubit of
    the code end there. Qubit k ends on wire k, or with `place` on any wire.
    """

    target: Code
    topology: Topology
    metric: Metric = "depth"
    place: bool = False

    @property
    def ancillas(self) -> int:
        """The number of wires beyond the code's."""
        return self.width - self.n

    @property
    def allow_permutation(self) -> bool:
        """Whether the qubits may end in any order."""
        return self.place

    @property
    def clean(self) -> range:
        """The wires beyond the code's."""
        return range(self.n, self.width)


AnyProblem: TypeAlias = Problem | CodeProblem


class BoundWitness(NamedTuple):
    """Where to look to confirm a lower bound. A set of wires is a mask.

    "distance": input `wires[0]` must affect the distant output `wires[1]`.
    "input cone", "output cone": input or output `wires[0]` must meet many outputs or inputs.
    "cuts": many gates must leave each set in `cuts`, and each of them uses one of `wires`.
    "ones", "inverse ones": the columns `wires` of the matrix, or of its inverse, hold many ones.
    "input growth", "output growth": the light cones of `wires` outgrow the device.
    The kinds for codes are listed at `check.bound_witness.witnessed_code_bound`.
    """

    kind: str
    wires: tuple[int, ...] = ()
    cuts: tuple[int, ...] = ()


class Hinted(str):
    """The text of a refutation that is known to be LRAT."""


class Unhinted(NamedTuple):
    """The text of a DRAT refutation, which lacks the hints that a check follows."""

    text: str


def told_apart(proof: str | Unhinted) -> Hinted | Unhinted:
    """Bare text is DRAT if its first step has no number and no hints, and otherwise LRAT."""
    if isinstance(proof, Hinted | Unhinted):
        return proof
    step = re.search(r"^[ \t]*[^c\s].*", proof, re.MULTILINE)
    words = step[0].split() if step else []
    return Unhinted(proof) if words.count("0") < 2 and words[1:2] != ["d"] else Hinted(proof)


class Certificate(NamedTuple):
    """A circuit, and a proof that none costs less: a bound's witness, or a refutation.

    A refutation may be bare LRAT or DRAT text. A circuit that costs nothing needs no proof.
    """

    problem: AnyProblem
    circuit: Circuit
    proof: BoundWitness | str | Unhinted | None


class Bound(NamedTuple):
    """A lower bound: no circuit has a depth, or size, below `value`. `reason` says why.

    By its `scope`, that holds for "this" target, for the "worst" target of its size, or for a
    "typical" one: all but one in 1,000. The last two say nothing about the target at hand.
    """

    name: str
    metric: Metric
    value: int
    scope: Literal["this", "worst", "typical"]
    reason: str
    witness: BoundWitness | None = None
