"""Coupling graphs: which CNOTs a device allows, devices by name, and circuits on one-way edges."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count, pairwise
from typing import Literal

from refsynth.errors import InputError, counted, require_qubit_count, shown
from refsynth.gf2.masks import joined_sets, shells_within
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model.circuit import Circuit
from refsynth.model.gate import Pair

TOPOLOGY_NAMES = "full, line, ring, ladder:W, grid:RxC (either with +diag), blocks:P, heavy-hex:D"
_NAMED = re.compile(r"(ladder|blocks|grid|heavy-hex):([0-9]{1,12})(?:x([0-9]{1,12}))?(\+diag)?")


@dataclass(frozen=True, repr=False)
class Topology:
    """A device. Build one with `full`, `line`, `ladder`, `grid`, `from_edges` or the like.

    `width` is the length of a rung or a grid row, or the size of a block. Only a "graph" lists
    its `arcs`; the other kinds follow from their numbers, so they cost nothing until used.
    """

    num_qubits: int
    kind: Literal["full", "line", "ladder", "grid", "blocks", "graph"]
    width: int = 1
    diagonals: bool = False
    arcs: frozenset[Pair] = frozenset()

    def __post_init__(self) -> None:
        require_qubit_count(self.num_qubits, "the topology")
        if self.kind not in ("full", "line", "ladder", "grid", "blocks", "graph"):
            raise InputError(f"unknown kind of topology {shown(self.kind)}: use from_edges")
        if require_qubit_count(self.width, f"a row of the {self.kind}") < 1:
            raise InputError(f"the width of the {self.kind} must be 1 or more, not {self.width}")
        if type(self.arcs) is not frozenset:
            object.__setattr__(self, "arcs", frozenset((a, b) for a, b in self.arcs))

    @staticmethod
    def full(n: int) -> Topology:
        """All-to-all connectivity."""
        return Topology(n, "full")

    @staticmethod
    def line(n: int) -> Topology:
        """Qubit i is joined to qubit i + 1."""
        return Topology(n, "line")

    @staticmethod
    def ladder(n: int, width: int = 2, diagonals: bool = False) -> Topology:
        """n qubits in rungs of `width`: qubit i sits on rung i // width. The last may be short."""
        return Topology(n, "ladder", width, diagonals)

    @staticmethod
    def grid(rows: int, columns: int, diagonals: bool = False) -> Topology:
        """A grid on which qubit (r, c) is r * columns + c."""
        if min(require_qubit_count(side, "a side of the grid") for side in (rows, columns)) < 1:
            raise InputError(f"a grid needs at least 1 row and 1 column, not {rows}x{columns}")
        return Topology(rows * columns, "grid", columns, diagonals)

    @staticmethod
    def blocks(n: int, size: int) -> Topology:
        """A line of blocks of `size` qubits, all joined within a block and to its neighbours."""
        return Topology(n, "blocks", size)

    @staticmethod
    def ring(n: int) -> Topology:
        """A line whose ends are joined."""
        if require_qubit_count(n, "the ring") < 3:
            return Topology.line(n)
        return Topology.from_edges((qubit, (qubit + 1) % n) for qubit in range(n))

    @staticmethod
    def heavy_hex(distance: int) -> Topology:
        """The lattice of the heavy-hexagon code (Chamberland et al., 2020), of odd distance d.

        It is numbered as in Qiskit: d rows of d data qubits, then the qubits between the rows,
        then those between neighbours in a row.
        """
        if require_qubit_count(d := distance, "a side of the heavy-hex lattice") % 2 == 0:
            raise InputError(f"the distance of a heavy-hex lattice must be odd, not {d}")
        n = require_qubit_count((5 * d * d - 2 * d - 1) // 2, "the heavy-hex lattice")
        links = iter(range(n - d * (d - 1), n))
        rows = [
            [next(links) if place % 2 else row * d + place // 2 for place in range(2 * d - 1)]
            for row in range(d)
        ]
        edges, bridges = [edge for row in rows for edge in pairwise(row)], count(d * d)
        for row, (upper, lower) in enumerate(pairwise(rows)):
            places = [*range(1, 2 * d - 2, 4), -1] if row % 2 else [0, *range(3, 2 * d - 1, 4)]
            for place, bridge in zip(places, bridges, strict=False):
                edges += [(upper[place], bridge), (lower[place], bridge)]
        return Topology.from_edges(edges, n)

    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[int]], num_qubits: int | None = None, *, directed: bool = False
    ) -> Topology:
        """Any graph. If `directed`, the pair (a, b) allows only the CNOT with control a."""
        arcs: set[Pair] = set()
        for index, edge in enumerate(edges):
            try:
                a, b = validated_edge(edge, num_qubits)
            except InputError as error:
                raise InputError(f"edge {index}: {error}") from None
            arcs.update([(a, b)] if directed else [(a, b), (b, a)])
        n = max(map(max, arcs), default=-1) + 1 if num_qubits is None else num_qubits
        return Topology(n, "graph", arcs=frozenset(arcs))

    @cached_property
    def target_masks(self) -> tuple[int, ...]:
        """Bit t of entry c is set if the CNOT from c to t is allowed."""
        n, width = self.num_qubits, self.width
        masks = [0] * n
        for control, target in self.arcs:
            masks[control] |= 1 << target
        for qubit in range(0 if self.kind == "graph" else n):
            rung, place = divmod(qubit, width)
            if self.kind == "full":
                near = -1
            elif self.kind == "blocks":
                near = ((1 << 3 * width) - 1) << rung * width >> width
            else:
                beside = (7 << place >> 1) % (1 << width)
                across = beside if self.diagonals else 1 << place
                near = (across | beside << width | across << 2 * width) << rung * width >> width
            masks[qubit] = near & ((1 << n) - 1) & ~(1 << qubit)
        return tuple(masks)

    @cached_property
    def neighbour_masks(self) -> tuple[int, ...]:
        """Bit b of entry a is set if a CNOT in at least one direction joins a and b."""
        if not self.has_one_way_edges:
            return self.target_masks
        sources = transpose_rows(self.target_masks, self.num_qubits)
        return tuple(a | b for a, b in zip(self.target_masks, sources, strict=True))

    @cached_property
    def has_one_way_edges(self) -> bool:
        """Whether some CNOT is allowed while its opposite is not."""
        return any((b, a) not in self.arcs for a, b in self.arcs)

    @property
    def is_complete(self) -> bool:
        """Whether every CNOT is allowed."""
        others = self.num_qubits - 1
        return self.kind == "full" or all(m.bit_count() == others for m in self.target_masks)

    def two_way(self) -> Topology:
        """The device with every edge usable in both directions."""
        if not self.has_one_way_edges:
            return self
        return Topology(self.num_qubits, "graph", arcs=self.arcs | {(b, a) for a, b in self.arcs})

    def allows(self, control: int, target: int) -> bool:
        """Whether the CNOT from `control` to `target` is on the device."""
        exist = 0 <= control < self.num_qubits and target >= 0
        return exist and bool(self.target_masks[control] >> target & 1)

    def neighbours(self, qubit: int) -> list[int]:
        """The qubits joined to `qubit`, in rising order."""
        return list(set_bits(self.neighbour_masks[qubit]))

    @cached_property
    def edges(self) -> tuple[Pair, ...]:
        """Each joined pair once, lower qubit first, in rising order."""
        return tuple((a, b) for a in range(self.num_qubits) for b in self.neighbours(a) if a < b)

    def shells(self, start: int) -> list[int]:
        """Masks of the qubits at distance 0, 1, 2... from the qubits in the mask `start`."""
        return list(shells_within(self.neighbour_masks, start, -1))

    def components(self) -> list[list[int]]:
        """The connected parts, each in rising order."""
        if self.kind != "graph":
            return [list(range(self.num_qubits))] if self.num_qubits else []
        return list(map(list, self._components))

    @cached_property
    def _components(self) -> list[list[int]]:
        return joined_sets(self.num_qubits, self.arcs)

    def induced(self, qubits: Sequence[int]) -> Topology:
        """The device on `qubits` alone, with `qubits[i]` renamed i."""
        size = len(qubits)
        is_prefix = list(qubits) == list(range(size))
        if is_prefix and size == self.num_qubits:
            return self
        if self.kind == "full" or (is_prefix and self.kind != "graph"):
            ragged = self.kind == "grid" and (size % self.width or not size)
            return Topology(size, "ladder" if ragged else self.kind, self.width, self.diagonals)
        if self.kind == "line" and all(b == a + 1 for a, b in pairwise(qubits)):
            return Topology.line(size)
        place = {qubit: index for index, qubit in enumerate(qubits)}
        arcs = [(a, b) for a in qubits for b in set_bits(self.target_masks[a]) if b in place]
        return Topology(size, "graph", arcs=frozenset((place[a], place[b]) for a, b in arcs))

    def __str__(self) -> str:
        """The name that `--topology` takes, or a description of a graph."""
        if self.kind == "graph":
            return f"a graph of {counted(len(self.edges), 'edge')}"
        if self.kind in ("full", "line"):
            return self.kind
        rows = f"{self.num_qubits // self.width}x" if self.kind == "grid" else ""
        return f"{self.kind}:{rows}{self.width}{'+diag' * self.diagonals}"

    def __repr__(self) -> str:
        return f"<Topology on {self.num_qubits} qubits: {self}>"


def validated_edge(edge: Sequence[int], num_qubits: int | None) -> Pair:
    """The two distinct qubits of an edge."""
    ends = list(edge) if isinstance(edge, Iterable) else []
    whole = all(hasattr(end, "__index__") and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not whole or min(ends) < 0:
        raise InputError(f"an edge is a pair of qubit numbers from 0, not {shown(edge)}")
    a, b = map(int, ends)
    if a == b:
        raise InputError(f"qubit {shown(a)} is joined to itself")
    require_qubit_count(max(a, b) + 1, "the topology")
    if num_qubits is not None and max(a, b) >= num_qubits:
        raise InputError(f"qubit {max(a, b)} is not among the {num_qubits} of the device")
    return a, b


@lru_cache(maxsize=16, typed=True)
def named_topology(spec: str, n: int) -> Topology | None:
    """The device of that name, or None. One whose name gives no size gets n qubits."""
    name = spec.strip().lower()
    if name in ("full", "line", "ring"):
        return {"full": Topology.full, "line": Topology.line, "ring": Topology.ring}[name](n)
    if match := _NAMED.fullmatch(name):
        kind, first, second, diagonals = match.groups()
        if kind == "grid" and second:
            return Topology.grid(int(first), int(second), bool(diagonals))
        if kind == "ladder" and not second:
            return Topology.ladder(n, int(first), bool(diagonals))
        if kind == "blocks" and not second and not diagonals:
            return Topology.blocks(n, int(first))
        if kind == "heavy-hex" and not second and not diagonals:
            return Topology.heavy_hex(int(first))
    return None


def along_arcs(circuit: Circuit, device: Topology) -> Circuit:
    """The same unitary, with each gate that opposes a one-way edge turned round by Hadamards."""
    gates: list[tuple[str, tuple[int, ...]]] = []
    for name, qubits in circuit.without_swaps():
        if len(qubits) == 1 or device.allows(*qubits):
            gates.append((name, qubits))
        elif name == "cz":
            gates.append((name, qubits[::-1]))
        else:
            hadamards = [("h", qubits[:1]), ("h", qubits[1:])]
            turned = [*hadamards, ("cx", qubits[::-1]), *hadamards]
            gates += turned if name == "cx" else [("sdg", qubits[1:]), *turned, ("s", qubits[1:])]
    return Circuit(circuit.num_qubits, gates, circuit.output_permutation, circuit.input_layout)
