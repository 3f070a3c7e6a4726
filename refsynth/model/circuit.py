"""The immutable circuit of CNOT and Clifford gates, and where its qubits start and end."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import TypeAlias

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.gf2.matrix import BitMatrix, inverse_permutation, require_permutation
from refsynth.model.gate import Gate, Pair, apply_cnots, cnot_depth, validated_gate
from refsynth.notebook import Pictured

Wires: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, init=False, repr=False)
class Circuit(Pictured):
    """CNOT or Clifford gates in time order on wires 0 to `num_qubits` - 1.

    If `output_permutation` is not None, output k ends on wire `output_permutation[k]`.
    If `input_layout` is not None, the circuit is placed: qubit k starts on wire `input_layout[k]`,
    by default ends there, and all other wires start and end at zero.
    Equal gates share one object, so a gate costs one pointer and is validated once.
    """

    num_qubits: int
    gates: tuple[Gate, ...]
    output_permutation: tuple[int, ...] | None
    input_layout: tuple[int, ...] | None = None

    def __init__(
        self,
        num_qubits: int,
        gates: Iterable[tuple[str, tuple[int, ...]]] = (),
        output_permutation: Sequence[int] | None = None,
        input_layout: Sequence[int] | None = None,
    ) -> None:
        width = require_qubit_count(num_qubits, "the circuit")
        known = _SharedGates(width)
        try:
            shared = tuple(map(known.__getitem__, gates))
        except TypeError:
            raise InputError('a gate is a name and a tuple of qubits, as ("cx", (0, 1))') from None
        self.__dict__["distinct_gates"] = frozenset(known.values())
        self._fill(width, shared, output_permutation, input_layout)

    def _fill(
        self,
        width: int,
        gates: tuple[Gate, ...],
        outputs: Sequence[int] | None,
        layout: Sequence[int] | None = None,
    ) -> Circuit:
        ends, starts = declared_ends(width, outputs, layout)
        self.__dict__.update(
            num_qubits=width, gates=gates, output_permutation=ends, input_layout=starts
        )
        return self

    @staticmethod
    def from_cnots(
        num_qubits: int, cnots: Iterable[Pair], output_permutation: Sequence[int] | None = None
    ) -> Circuit:
        """A circuit from (control, target) pairs."""
        width = require_qubit_count(num_qubits, "the circuit")
        circuit, known = object.__new__(Circuit), _SharedCnots(width)
        pairs = list(cnots)
        try:
            gates = tuple(map(known.__getitem__, pairs))
        except TypeError:  # Pairs may be lists, which are no keys.
            gates = tuple(map(known.__getitem__, map(tuple, pairs)))
        circuit.__dict__["distinct_gates"] = frozenset(known.values())
        return circuit._fill(width, gates, output_permutation)

    def __len__(self) -> int:
        """The number of gates, one-qubit gates included."""
        return len(self.gates)

    def __bool__(self) -> bool:
        """A circuit without gates is still a circuit, unlike None."""
        return True

    def __iter__(self) -> Iterator[Gate]:
        return iter(self.gates)

    @cached_property
    def distinct_gates(self) -> frozenset[Gate]:
        """Each gate that occurs, once."""
        return frozenset(self.gates)

    @property
    def is_linear(self) -> bool:
        """Whether the circuit holds only CNOTs and SWAPs."""
        return all(gate.name in ("cx", "swap") for gate in self.distinct_gates)

    @cached_property
    def depth(self) -> int:
        """The number of layers of two-qubit gates, each as early as its wires allow."""
        return cnot_depth(self._pairs, self.num_qubits)

    @cached_property
    def size(self) -> int:
        """The number of two-qubit gates. A SWAP counts as three."""
        return len(self._pairs)

    @cached_property
    def _pairs(self) -> list[Pair]:
        """The wires of each two-qubit gate, three times for a SWAP."""
        wires = list(map(itemgetter(1), self.without_swaps().gates))
        return wires if self.is_linear else [pair for pair in wires if len(pair) == 2]

    def layers(self) -> tuple[tuple[Gate, ...], ...]:
        """The gates in `depth` layers, with SWAPs written as CNOTs.

        The two-qubit gates of a layer share no wire. A one-qubit gate joins the layer of the last
        two-qubit gate on its wire, or the first layer; a circuit of those alone has one layer.
        """
        layers: list[list[Gate]] = [[] for _ in range(max(self.depth, 1 if self.gates else 0))]
        times = [0] * self.num_qubits
        for gate in self.without_swaps().gates:
            if len(gate.qubits) == 2:
                a, b = gate.qubits
                times[a] = times[b] = max(times[a], times[b]) + 1
            layers[max(times[gate.qubits[0]] - 1, 0)].append(gate)
        return tuple(map(tuple, layers))

    def without_swaps(self) -> Circuit:
        """The same circuit with each SWAP written as three CNOTs."""
        if all(gate.name != "swap" for gate in self.distinct_gates):
            return self
        gates: list[tuple[str, tuple[int, ...]]] = []
        for name, qubits in self.gates:
            swap = [("cx", qubits), ("cx", qubits[::-1]), ("cx", qubits)]
            gates += swap if name == "swap" else [(name, qubits)]
        return Circuit(self.num_qubits, gates, self.output_permutation, self.input_layout)

    def cnots(self) -> list[Pair]:
        """The (control, target) pairs of a linear circuit."""
        self._require_linear()
        return list(self._pairs)

    def matrix(self) -> BitMatrix:
        """Row i is the parity that ends on wire i, whatever output is declared to be there."""
        rows = [1 << wire for wire in range(self.num_qubits)]
        apply_cnots(rows, self.cnots())
        return BitMatrix(rows)

    def output_wires(self) -> tuple[int, ...]:
        """The wire that holds each output, for all `num_qubits` wires."""
        return then_the_rest(self.output_permutation or self.input_layout, self.num_qubits)

    def busy_wires(self) -> list[int]:
        """The wires that have a gate or another's output, in rising order."""
        moved = {wire for k, wire in enumerate(self.output_permutation or ()) if k != wire}
        return sorted(moved.union(*(gate.qubits for gate in self.distinct_gates)))

    def restricted(self, wires: Sequence[int]) -> Circuit:
        """A circuit without a layout on `wires` alone, which hold all that are busy."""
        name, outputs = {wire: k for k, wire in enumerate(wires)}, self.output_wires()
        return Circuit(len(wires), self._gates_on(name), [name[outputs[wire]] for wire in wires])

    def unplaced(self) -> Circuit:
        """The circuit with its wires renamed so that qubit k starts on wire k, and no layout."""
        if self.input_layout is None:
            return self
        name = inverse_permutation(then_the_rest(self.input_layout, self.num_qubits))
        outputs = [name[wire] for wire in self.output_wires()]
        return Circuit(self.num_qubits, self._gates_on(name), outputs)

    def _gates_on(
        self, wires: Sequence[int] | dict[int, int]
    ) -> Iterator[tuple[str, tuple[int, ...]]]:
        moved = {g: (g.name, tuple(wires[q] for q in g.qubits)) for g in self.distinct_gates}
        return map(moved.__getitem__, self.gates)

    def inverse(self) -> Circuit:
        """The circuit of the inverse operator, with its own declared outputs."""
        if (starts := self.input_layout) is not None:
            backwards = (gate.inverse() for gate in reversed(self.gates))
            return Circuit(self.num_qubits, backwards, starts, self.output_permutation or starts)
        place = inverse_permutation(self.output_wires())
        undo = {
            gate: (gate.inverse().name, tuple(place[qubit] for qubit in gate.qubits))
            for gate in self.distinct_gates
        }
        outputs = place[: len(self.output_permutation or ())]
        return Circuit(self.num_qubits, map(undo.__getitem__, reversed(self.gates)), outputs)

    def then(self, later: Circuit) -> Circuit:
        """This circuit followed by `later`, which is moved to wherever the outputs are."""
        if self.input_layout is not None or later.input_layout is not None:
            raise InputError("a placed circuit cannot be composed: use its unplaced()")
        width = max(self.num_qubits, later.num_qubits)
        place = (*self.output_wires(), *range(self.num_qubits, width))
        moved = later.on_wires(place[: later.num_qubits], width, keep_outputs=False)
        declared = max(len(self.output_permutation or ()), len(later.output_permutation or ()))
        order = (*later.output_wires(), *range(later.num_qubits, width))
        return Circuit(width, self.gates + moved.gates, [place[w] for w in order[:declared]])

    def on_wires(
        self, wires: Sequence[int], num_qubits: int, *, keep_outputs: bool = True
    ) -> Circuit:
        """The circuit placed on a device of `num_qubits`, with wire i renamed `wires[i]`."""
        if len(set(wires)) != len(wires) or len(wires) < self.num_qubits:
            raise InputError(f"a circuit on {self.num_qubits} wires needs as many distinct places")
        if num_qubits == self.num_qubits and keep_outputs and list(wires) == [*range(num_qubits)]:
            return self
        if self.input_layout is not None and keep_outputs:
            starts = [wires[wire] for wire in self.input_layout]
            ends = [wires[wire] for wire in self.output_wires()[: len(starts)]]
            return Circuit(num_qubits, self._gates_on(wires), ends, starts)
        declared = (self.output_permutation or ()) if keep_outputs else ()
        outputs = list(range(max(wires[: len(declared)], default=-1) + 1))
        for output, wire in enumerate(declared):
            outputs[wires[output]] = wires[wire]
        return Circuit(num_qubits, self._gates_on(wires), outputs)

    def _require_linear(self) -> None:
        if not self.is_linear:
            index = next(i for i, g in enumerate(self.gates) if g.name not in ("cx", "swap"))
            raise InputError(f"gate {index} is {self.gates[index]}, so this is no CNOT circuit")

    def __repr__(self) -> str:
        return f"<Circuit on {self.num_qubits} qubits: depth {self.depth}, {len(self)} gates>"


def shallowest(circuits: Iterable[Circuit]) -> Circuit:
    """The first circuit of least depth, and of those of least size."""
    return min(circuits, key=lambda circuit: (circuit.depth, circuit.size))


class _SharedGates(dict[tuple[str, tuple[int, ...]], Gate]):
    """Validates a gate when it is first seen, and gives the same object ever after."""

    def __init__(self, num_qubits: int) -> None:
        self.num_qubits = num_qubits

    def __missing__(self, key: tuple[str, tuple[int, ...]]) -> Gate:
        if len(key) != 2:
            raise TypeError(key)
        gate = self[key] = validated_gate(key[0], key[1], self.num_qubits)
        return gate


class _SharedCnots(dict[tuple[int, ...], Gate]):
    """As `_SharedGates`, for bare pairs."""

    def __init__(self, num_qubits: int) -> None:
        self.num_qubits = num_qubits

    def __missing__(self, pair: tuple[int, ...]) -> Gate:
        gate = self[pair] = validated_gate("cx", tuple(pair), self.num_qubits)
        return gate


def declared_ends(
    width: int, outputs: Sequence[int] | None, layout: Sequence[int] | None
) -> tuple[Wires | None, Wires | None]:
    """The valid output permutation and input layout. The first is None if no qubit moves.

    Without a layout the outputs permute the first wires. With one, each qubit may end on any wire.
    """
    if layout is None:
        ends = require_permutation(() if outputs is None else outputs)
        if len(ends) > width:
            raise InputError(f"{len(ends)} outputs are declared on {width} wires")
        return None if ends == tuple(range(len(ends))) else ends, None
    starts = distinct_wires(layout, width, "input_layout")
    ends = starts if outputs is None else distinct_wires(outputs, width, "output_permutation")
    if len(ends) != len(starts):
        raise InputError(f"input_layout has {len(starts)} qubits, but {len(ends)} are outputs")
    return None if ends == starts else ends, starts


def distinct_wires(wires: Sequence[int], width: int, what: str) -> Wires:
    """`wires` as a tuple, if each is one of `width` and none comes twice."""
    seen: set[int] = set()
    for place, wire in enumerate(wires):
        if isinstance(wire, bool) or not hasattr(wire, "__index__") or not 0 <= wire < width:
            raise InputError(f"{what}: entry {place} is {shown(wire)}, but there are {width} wires")
        if wire in seen:
            raise InputError(f"{what}: wire {wire} is named twice")
        seen.add(wire)
    return tuple(map(int, wires))


def then_the_rest(wires: Sequence[int] | None, width: int) -> Wires:
    """`wires`, and after them all the others in rising order."""
    named = set(wires or ())
    return (*(wires or ()), *(wire for wire in range(width) if wire not in named))
