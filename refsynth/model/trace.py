"""The record of a synthesis: every stage, every box and every intermediate state."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from itertools import chain
from typing import Any, ClassVar, TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import transpose_rows
from refsynth.model.circuit import Circuit
from refsynth.model.clifford import Clifford
from refsynth.model.gate import apply_cnots
from refsynth.model.observer import Box, Observer, Phases, Segment, Stage
from refsynth.model.pauli import conjugate_columns

Stages: TypeAlias = tuple[tuple[Stage, tuple[Box, ...]], ...]

_MOST_TABLEAU_CELLS = 1 << 20


@dataclass(frozen=True, init=False, eq=False)
class Trace(tuple[BitMatrix, Stages, tuple[int, ...]]):
    """How `matrix` was reduced to the identity. Wire i is qubit `qubits[i]` of the device.

    The gates of a Clifford circuit are in `segments`; its `stages`, if it has any, are the CNOTs
    that hold its `phases`. The last three fields are the circuit's own, on the device's wires.
    A trace is also a named tuple of its first three fields.
    """

    matrix: BitMatrix
    stages: Stages
    qubits: tuple[int, ...]
    _: KW_ONLY
    segments: tuple[Segment, ...] = ()
    phases: Phases | None = None
    num_qubits: int | None = None
    """None if the circuit ends with the last of `qubits`."""
    output_permutation: tuple[int, ...] | None = None
    input_layout: tuple[int, ...] | None = None

    _fields: ClassVar[tuple[str, ...]] = ("matrix", "stages", "qubits")
    _field_defaults: ClassVar[dict[str, Any]] = {}

    def __new__(
        cls,
        matrix: BitMatrix,
        stages: Stages,
        qubits: tuple[int, ...],
        *,
        segments: tuple[Segment, ...] = (),
        phases: Phases | None = None,
        num_qubits: int | None = None,
        output_permutation: tuple[int, ...] | None = None,
        input_layout: tuple[int, ...] | None = None,
    ) -> "Trace":
        """A tuple is filled here, before any `__init__` could run."""
        stages, qubits, segments = tuple(stages), tuple(qubits), tuple(segments)
        trace = super().__new__(cls, (matrix, stages, qubits))
        vars(trace).update(matrix=matrix, stages=stages, qubits=qubits)
        vars(trace).update(segments=segments, phases=phases, num_qubits=num_qubits)
        vars(trace).update(output_permutation=output_permutation, input_layout=input_layout)
        return trace

    @property
    def width(self) -> int:
        """The number of the device's wires that the circuit has."""
        return max(self.num_qubits or 0, max(self.qubits, default=-1) + 1)

    def circuit(self) -> Circuit:
        """The gates on the trace's wires: those of the segments, or else the CNOTs backwards."""
        if self.segments:
            return Circuit(self.matrix.num_qubits, chain(*(each.gates for each in self.segments)))
        cnots = [gate for _, boxes in self.stages for box in boxes for gate in box.gates]
        return Circuit.from_cnots(self.matrix.num_qubits, reversed(cnots))

    def written(self) -> Circuit:
        """The whole circuit, on the device's wires and with what it declares."""
        moved = self.circuit().on_wires(self.qubits, self.width)
        if self.output_permutation is None and self.input_layout is None:
            return moved
        return Circuit(self.width, moved.gates, self.output_permutation, self.input_layout)

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> "Trace":
        return cls(*iterable)

    def _replace(self, **changes: Any) -> "Trace":
        return replace(self, **changes)

    def _asdict(self) -> dict[str, Any]:
        """The three entries of the tuple by name, and any other field that is set."""
        return {f.name: value for f in fields(self) if (value := vars(self)[f.name]) != f.default}

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __eq__(self, other: object) -> bool:
        """Two traces are compared in all their fields, and a plain tuple with the first three."""
        return vars(self) == vars(other) if isinstance(other, Trace) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()


class TraceRecorder(Observer):
    """Keeps a trace of each reduction that it hears of."""

    def __init__(self) -> None:
        self.traces: list[Trace] = []
        self._qubits: tuple[int, ...] | None = None
        self._stage = Stage("", ())
        self._boxes: list[Box] = []

    def placed(self, qubits: Sequence[int]) -> None:
        self._qubits = tuple(qubits)

    def start(self, matrix: BitMatrix) -> None:
        self.traces.append(Trace(matrix, (), self._qubits or tuple(range(matrix.num_qubits))))
        self._qubits = None

    def begin(self, stage: Stage) -> None:
        self._stage, self._boxes = stage, []

    def box(self, box: Box) -> None:
        self._boxes.append(box)

    def end(self) -> None:
        trace = self.traces[-1]
        self.traces[-1] = replace(trace, stages=(*trace.stages, (self._stage, tuple(self._boxes))))

    def phased(self, phases: Phases) -> None:
        self.traces[-1] = replace(self.traces[-1], phases=phases)

    def wrote(self, segments: Sequence[Segment]) -> None:
        trace = self.traces[-1]
        self.traces[-1] = replace(trace, segments=_with_tableaux(segments, len(trace.qubits)))


def trace_of_layers(circuit: Circuit) -> Trace:
    """A trace for a circuit that no sorting network made: one round for each layer.

    A Clifford circuit has one segment for each, or for each few if the tableaux grow large.
    """
    n = circuit.num_qubits
    if circuit.is_linear:
        trace = _rounds_of(circuit)
    else:
        layers = circuit.layers()
        step = -(-len(layers) // max(_MOST_TABLEAU_CELLS // (2 * n) ** 2, 1))
        groups = (tuple(chain(*layers[k : k + step])) for k in range(0, len(layers), step))
        segments = _with_tableaux((Segment("layers", gates) for gates in groups), n)
        trace = Trace(BitMatrix.identity(n), (), tuple(range(n)), segments=segments)
    ends, starts = circuit.output_permutation, circuit.input_layout
    return replace(trace, output_permutation=ends, input_layout=starts)


def _rounds_of(circuit: Circuit) -> Trace:
    matrix = circuit.matrix()
    rows, boxes = list(matrix.rows), []
    for number, layer in enumerate(reversed(circuit.layers())):
        for _, (control, target) in layer:
            gates, wires = ((control, target),), (min(control, target), max(control, target))
            apply_cnots(rows, gates)
            boxes.append(Box(number, wires, gates, tuple(rows[wire] for wire in wires)))
    stage = Stage("layers", matrix.rows)
    return Trace(matrix, ((stage, tuple(boxes)),), tuple(range(circuit.num_qubits)))


def _with_tableaux(segments: Iterable[Segment], n: int) -> tuple[Segment, ...]:
    xs, zs, signs, filled = [1 << q for q in range(n)], [1 << n + q for q in range(n)], 0, []
    for segment in segments:
        signs ^= conjugate_columns(xs, zs, segment.gates)
        tableau = Clifford(tuple(transpose_rows(xs + zs, 2 * n)), signs)
        filled.append(segment._replace(tableau=tableau))
    return tuple(filled)
