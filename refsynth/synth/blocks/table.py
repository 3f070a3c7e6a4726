"""A depth-optimal box for every instance of one problem on one local graph (section 4.1).

A table is stored in the format "refsynth-box-table", of docs/specification/stored-formats.md.
"""

import gzip
import json
import sys
import zlib
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from refsynth.errors import InputError
from refsynth.model import Pair
from refsynth.synth.blocks.local_graph import Gates, LocalGraph, layers_of
from refsynth.synth.blocks.problems import Problem, instance_count, instance_number, is_instance

NO_INSTANCE = 255
"""The depth that is stored for the number of a singular matrix."""

FORMAT, VERSION = "refsynth-box-table", 1
_MOST_BYTES = 1 << 24
_MOST_KEPT = 1 << 15
_LOW = int(sys.byteorder == "big")


@dataclass(frozen=True, repr=False, eq=False)
class BoxTable:
    """`depths[i]` is the least depth that solves instance i, and `moves` says how.

    A move is a place in `layers_of(graph)`. Problem 2 has one plane of moves for each layer of a
    box. The others have one plane, of first layers: what a layer leaves is again an instance.
    """

    problem: Problem
    graph: LocalGraph
    depths: bytes
    moves: Sequence[int]

    @cached_property
    def histogram(self) -> tuple[int, ...]:
        """Entry d counts the instances whose optimal depth is d: a row of Table 2."""
        deepest = max(set(self.depths) - {NO_INSTANCE})
        return tuple(self.depths.count(depth) for depth in range(deepest + 1))

    @property
    def worst_depth(self) -> int:
        """The paper's d1, d2 or d*."""
        return len(self.histogram) - 1

    def box(self, rows: Sequence[int]) -> Gates:
        """The (control, target) pairs that solve an instance, in time order."""
        if not is_instance(self.problem, self.graph, rows):
            raise InputError(f"these rows are no instance of Problem {self.problem} on this graph")
        return self.solve(rows)

    def solve(self, rows: Sequence[int]) -> Gates:
        """As `box`, for rows that are known to be an instance."""
        problem, graph, layers = self.problem, self.graph, self._layers
        number = instance_number(problem, graph, rows)
        gates: list[Pair] = []
        if problem == 2:
            for move in self.moves[number :: len(self.depths)]:
                gates += layers[move]
            return tuple(gates)
        state, known = list(rows), self._known_boxes
        passed: list[tuple[int, int]] = []
        for left in reversed(range(self.depths[number])):
            if number in known:
                gates += known[number]
                break
            passed.append((number, len(gates)))
            layer = layers[self.moves[number]]
            gates += layer
            if left:
                for control, target in layer:
                    state[target] ^= state[control]
                number = instance_number(problem, graph, state)
        box = tuple(gates)
        for number, start in passed if len(known) < _MOST_KEPT else ():
            known[number] = box[start:]
        return box

    @cached_property
    def _known_boxes(self) -> dict[int, Gates]:
        """Those of the instances that were met so far. Many boxes end in the same layers."""
        return {}

    @cached_property
    def _layers(self) -> tuple[Gates, ...]:
        return layers_of(self.graph)


def table_name(problem: Problem, graph: LocalGraph) -> str:
    """The name of the file, which spells out the problem and the graph."""
    edges = sum(1 << b * (b - 1) // 2 + a for a, b in graph.edges)
    return f"problem{problem}-{graph.upper}-{graph.lower}-{edges:x}.v{VERSION}.gz"


def _header(problem: Problem, graph: LocalGraph) -> bytes:
    fields = {"format": FORMAT, "version": VERSION, "problem": problem, **graph._asdict()}
    return json.dumps(fields).encode() + b"\n"


def encode_table(table: BoxTable) -> bytes:
    """A header line, the depths, the low bytes of the moves and their high bytes, through gzip."""
    words = array("H", table.moves).tobytes()
    halves = words[_LOW::2] + words[1 - _LOW :: 2]
    content = _header(table.problem, table.graph) + table.depths + halves
    # Problem 4 is never shipped, and the best compression would outlast its search.
    return gzip.compress(content, 6 if table.problem == 4 else 9, mtime=0)


def decode_table(data: bytes, problem: Problem, graph: LocalGraph) -> BoxTable | None:
    """The table, or None if `data` is cut short, damaged, or for another problem or graph."""
    stream = zlib.decompressobj(wbits=31)
    try:
        content = stream.decompress(data, _MOST_BYTES)
    except zlib.error:
        return None
    header, count = _header(problem, graph), instance_count(problem, graph)
    if not stream.eof or stream.unused_data or not content.startswith(header):
        return None
    depths, halves = content[len(header) :][:count], content[len(header) + count :]
    size = count * (max(set(depths), default=1) if problem == 2 else 1)
    if len(halves) != 2 * size:
        return None
    words = bytearray(2 * size)
    words[_LOW::2], words[1 - _LOW :: 2] = halves[:size], halves[size:]
    return BoxTable(problem, graph, depths, array("H", words))
