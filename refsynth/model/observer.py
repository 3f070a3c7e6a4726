"""How an algorithm reports its work. Invariant checks, traces and progress bars all listen here.

A sorting-network algorithm reduces its matrix to the identity; its circuit is those gates
backwards. It calls `start`, then for each stage `begin`, `box` for every box, and `end`. One for
Cliffords then calls `phased`, if it puts phases into those boxes, and `wrote`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refsynth.gf2 import BitMatrix
from refsynth.model.clifford import Clifford
from refsynth.model.gate import Gate, Pair
from refsynth.model.phase_polynomial import PhasePolynomial


class Stage(NamedTuple):
    """The state in which a stage begins.

    The wires hold `rows @ basis`, or `rows` themselves if `basis` is None. `blocks` gives the sizes
    of consecutive blocks of wires, and is empty for single wires. A stage that sorts nothing has
    no `labels`.
    """

    name: str
    rows: tuple[int, ...]
    labels: tuple[int, ...] = ()
    basis: BitMatrix | None = None
    blocks: tuple[int, ...] = ()


class Box(NamedTuple):
    """One box: its `gates` on `wires`, and the `rows` and `labels` that those wires then hold."""

    round: int
    wires: tuple[int, ...]
    gates: tuple[Pair, ...]
    rows: tuple[int, ...]
    labels: tuple[int, ...] = ()


class Phases(NamedTuple):
    """The phase gates in a reversal stage: Maslov and Yang (2023), Algorithm 2.

    S to the power `schedule[i][i]` goes on the wire with label i as the stage begins, and S to the
    power `schedule[i][j]` after the first CNOT of the box of labels i and j, on its target.
    Together they apply `polynomial`.
    """

    polynomial: PhasePolynomial
    schedule: tuple[tuple[int, ...], ...]


class Segment(NamedTuple):
    """Gates that follow one another in a Clifford circuit.

    If they were merged, `unmerged` has those that they replace, up to signs. In a trace, `tableau`
    is the operator of all the gates up to here.
    """

    name: str
    gates: tuple[Gate, ...]
    unmerged: tuple[Gate, ...] | None = None
    tableau: Clifford | None = None


class Observer:
    """Is told of the progress of a synthesis. Subclass it, and override what you want to hear.

    Any search calls `progress`. The other calls come from the sorting networks of the papers, which
    reduce a matrix to the identity in stages. A box is their small circuit on neighbouring wires.
    """

    def placed(self, qubits: Sequence[int]) -> None:
        """Wire i of the reduction that starts next is qubit `qubits[i]` of the device."""

    def start(self, matrix: BitMatrix) -> None:
        """A reduction of `matrix` to the identity starts."""

    def begin(self, stage: Stage) -> None:
        """A stage begins."""

    def box(self, box: Box) -> None:
        """A box has been applied."""

    def end(self) -> None:
        """The stage has reached its goal."""

    def phased(self, phases: Phases) -> None:
        """Phase gates go into the stage that has just ended."""

    def wrote(self, segments: Sequence[Segment]) -> None:
        """The reduction has become this Clifford circuit."""

    def progress(self, task: str, done: int, total: int) -> None:
        """`done` of `total` units of a long task are finished."""


class Observers(Observer):
    """Passes everything on to several observers, in order."""

    def __init__(self, *observers: Observer) -> None:
        self.observers = observers

    def placed(self, qubits: Sequence[int]) -> None:
        for observer in self.observers:
            observer.placed(qubits)

    def start(self, matrix: BitMatrix) -> None:
        for observer in self.observers:
            observer.start(matrix)

    def begin(self, stage: Stage) -> None:
        for observer in self.observers:
            observer.begin(stage)

    def box(self, box: Box) -> None:
        for observer in self.observers:
            observer.box(box)

    def end(self) -> None:
        for observer in self.observers:
            observer.end()

    def phased(self, phases: Phases) -> None:
        for observer in self.observers:
            observer.phased(phases)

    def wrote(self, segments: Sequence[Segment]) -> None:
        for observer in self.observers:
            observer.wrote(segments)

    def progress(self, task: str, done: int, total: int) -> None:
        for observer in self.observers:
            observer.progress(task, done, total)
