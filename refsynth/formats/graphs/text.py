"""The edges in plain text: a printed list or dictionary, or a table with one edge a line."""

import math
import re
from itertools import groupby
from statistics import mode
from typing import NamedTuple

from refsynth.errors import shown
from refsynth.formats.graphs import (
    END_NAMES,
    Edge,
    Graph,
    Mark,
    Node,
    adjacency_matrix,
    as_node,
    graph_from_value,
    printed_items,
)
from refsynth.formats.graphs.vendors import vendors_graph
from refsynth.formats.json import as_whole
from refsynth.formats.source import Source

_HEADING = re.compile(
    r"(source|src|control|from|node|qubit|edge|start|first|u|i|q)[ _]?[a1]?", re.I
)


class Line(NamedTuple):
    """A line of the file, and the values that start on it."""

    number: int
    values: list[object]
    text: str

    @property
    def cells(self) -> list[object]:
        """The values without punctuation."""
        return [value for value in self.values if not isinstance(value, Mark)]


def node_on(source: Source, value: object, line: Line) -> Node:
    """The qubit that a value on this line must name."""
    if (node := as_node(value)) is None:
        raise source.error(f"{shown(line.text.strip())} is not a pair of qubits", line.number)
    return node


def edges_of_table(source: Source, lines: list[Line], heading: Line | None) -> list[Edge]:
    """The edges on the lines below `heading`, which is the last title if there is one."""
    in_brackets = all(isinstance(cell, list) for line in lines for cell in line.cells)
    if in_brackets and not _are_coordinates(lines):
        lines = [
            line._replace(values=pair)
            for line in lines
            for pair in line.cells
            if isinstance(pair, list)
        ]
    columns = _end_columns(heading, mode(len(line.cells) for line in lines))
    if columns is None:
        _require_one_reading(source, lines)
    edges = []
    for line in lines:
        cells = line.cells
        a, b = (cells[k] if k < len(cells) else None for k in columns or (0, 1))
        ends = node_on(source, a, line), node_on(source, b, line)
        edges.append(Edge(*ends, Mark("->") in line.values, line.number))
    is_spreadsheet = source.suffix in (".csv", ".tsv") and not heading and len(edges) > 1
    repeated = any({*edge[:2]} == {0, 1} for edge in edges[1:])
    if is_spreadsheet and lines[0].cells == list(range(len(lines[0].cells))) and not repeated:
        source.warn(
            f"{shown(lines[0].text.strip())} was read as an edge, but it is also the header that"
            " pandas writes. If it is one, delete it; if not, put 'source,target' above it",
            lines[0].number,
        )
    return edges


def _are_coordinates(lines: list[Line]) -> bool:
    """Whether `(0, 1) (1, 1)` is one edge on a lattice, as networkx writes it, and not two."""
    pairs = [[as_node(cell) for cell in line.cells] for line in lines]
    points = [point for pair in pairs for point in pair if isinstance(point, tuple)]
    if any(len(pair) != 2 for pair in pairs) or len(points) != 2 * len(pairs):
        return False
    near = all(
        len(p) == len(q) and math.dist(p, q) == 1
        for p, q in zip(points[::2], points[1::2], strict=True)
    )
    spaced = not any(re.search(r"[)\]]\s*,", line.text) for line in lines)
    return (spaced and near and len(lines) > 1) or any(p[0] == p[1] or min(p) < 0 for p in points)


def _end_columns(heading: Line | None, width: int) -> tuple[int, int] | None:
    """The columns of the two ends, if the heading shows them. An index has no name."""
    if heading is None:
        return None
    names = [str(cell).lower() for cell in heading.cells]
    shift = width - len(names)
    has_corner = bool(re.match(r"\s*(\"\")?[,;\t]|\"\"", heading.text))
    for a, b in END_NAMES:
        if a in names and b in names and shift in (0, 1):
            return names.index(a) + shift, names.index(b) + shift
    return (1, 2) if has_corner and width > 2 else None


def _require_one_reading(source: Source, lines: list[Line]) -> None:
    """Fractions and dictionaries after an edge are its data. Whole numbers might be more qubits."""
    longer = [line for line in lines if len(line.cells) > 2]
    extras = [cell for line in longer for cell in line.cells[2:]]
    if not extras or any(isinstance(c, float | dict) or as_node(c) is None for c in extras):
        return
    labelled = all(isinstance(cell, str) for cell in extras) and len(longer) == len(lines)
    if labelled and not isinstance(lines[0].cells[0], str):
        return
    line, widths = longer[0], {len(line.cells) for line in lines}
    if widths == {3} and all(type(cell) is int for cell in extras):
        source.note("the third number of each edge was taken for a weight, and is not used")
        return
    cause = f"{shown(line.text.strip())} is more than a pair of qubits"
    if widths == {4}:
        way = "write coordinates in brackets, as (0, 0) (0, 1), or keep one column of weights"
    else:
        way = "if each line is a qubit and its neighbours, name the file *.adjlist"
    raise source.error(f"{cause}: {way}", line.number)


def graph_from_text(source: Source) -> Graph:
    """The graph in a file that is no JSON and no markup."""
    texts = source.text.split("\n")
    # Where semicolons part the cells, a comma between digits is a decimal point.
    plain = (
        re.sub(r"(?<=\d),(?=\d)", ".", t) if re.fullmatch(r"[^(\[;]+;[^;]+;.+", t) else t
        for t in texts
    )
    items = printed_items(source, "\n".join(plain))
    lines = [
        Line(number, [item.value for item in group], texts[number - 1])
        for number, group in groupby(items, lambda item: item.line)
    ]
    lines = [line for line in lines if line.cells]
    if labelled := _labelled_matrix(source, lines):
        return labelled
    named = not lines or all(isinstance(cell, str) for cell in lines[-1].cells[:1])
    titles = next((k for k, line in enumerate(lines) if not _is_title(line, named)), None)
    if titles is None:  # All is names, so only a known heading can be told from an edge.
        titles = int(bool(lines) and bool(_HEADING.fullmatch(str(lines[0].values[0]))))
        if any(len(line.cells) > 3 for line in lines[titles:]):
            titles = len(lines)
    heading, lines = lines[titles - 1] if titles else None, lines[titles:]
    if not lines:
        raise source.error("there is no edge in this file")
    if (
        [*map(type, lines[0].cells)] == [int]
        and {len(line.cells) for line in lines[1:]} == {2}
        and source.suffix != ".adjlist"
        and not _end_columns(heading, 2)
    ):
        return _from_mqt(source, lines)
    held = [cell for cell in lines[0].cells if not isinstance(cell, str)]
    if len(lines) == len(held) == 1 and _holds_edges(held[0]):
        known = vendors_graph(held[0], source) if isinstance(held[0], dict) else None
        return known or graph_from_value(held[0], source)
    if source.suffix == ".adjlist" or all(Mark(":") in line.values[1:2] for line in lines):
        return _from_neighbours(source, lines)
    if not heading and (matrix := adjacency_matrix([_row(line) for line in lines], source)):
        return matrix
    return Graph(edges_of_table(source, lines, heading))


def _from_mqt(source: Source, lines: list[Line]) -> Graph:
    """MQT's .arch files give the number of qubits, and then each control with its target."""
    edges = [edge._replace(one_way=True) for edge in edges_of_table(source, lines[1:], None)]
    if {edge[:2] for edge in edges} != {edge[1::-1] for edge in edges}:
        source.note(
            "a number of qubits and then pairs is MQT's form, so each edge is one-way, control"
            " first; for two-way edges, delete the number",
            lines[0].number,
        )
    return Graph(
        edges, num_qubits=as_whole(lines[0].cells[0], "the number of qubits"), is_numbered=True
    )


def _labelled_matrix(source: Source, lines: list[Line]) -> Graph | None:
    """An adjacency matrix with the same qubits above its columns and before its rows."""
    n = len(lines[-1].cells) - 1 if lines else 0
    if not 2 < n < len(lines) or lines[-n - 1].cells[-n:] != [row.cells[0] for row in lines[-n:]]:
        return None
    nodes = [node for row in lines[-n:] if (node := as_node(row.cells[0])) is not None]
    rows = [row.cells[1:] for row in lines[-n:]]
    if len(set(nodes)) < n or (graph := adjacency_matrix(rows, source)) is None:
        return None
    names = dict(zip(graph.nodes, nodes, strict=True))
    return Graph([Edge(names[a], names[b], True) for a, b, _, _ in graph.edges], nodes)


def _is_title(line: Line, named: bool) -> bool:
    """Words or column names, rather than an edge with a typing error in it.

    If the last qubits of the file are `named`, names such as q0 and q1 are no heading.
    """
    cells = line.cells
    if re.match(r"\s*(\"\")?[,;\t]0[,;\t]1", line.text) and line.text[0] != "\t":
        return True
    words = [c for c in cells if isinstance(c, str) and not isinstance(as_node(c), int | tuple)]
    if not words or any(_holds_edges(cell) and cell for cell in cells[-1:]):
        return False
    if named and all(re.fullmatch(r"[qQ]_?\[?[0-9]+\]?", word) for word in words[:2]):
        return False
    pieces = re.split(r"[,;|\s]+", line.text.strip(" \t,;|"))
    numbers = sum(bool(re.match(r"[\"'(\[]*-?[0-9]", piece)) for piece in pieces)
    return 2 * numbers < len(pieces) and (cells[0] in words or len(cells) < 3 or len(words) > 1)


def _holds_edges(value: object) -> bool:
    held = value if isinstance(value, list) else []
    return isinstance(value, dict) or any(isinstance(each, list | tuple | dict) for each in held)


def _row(line: Line) -> object:
    return line.cells[0] if len(line.cells) == 1 else line.cells


def _from_neighbours(source: Source, lines: list[Line]) -> Graph:
    """Each line is a qubit and then its neighbours, which after a colon may stand in brackets."""
    nodes, edges = [], []
    for line in lines:
        first, *rest = line.cells
        if Mark(":") in line.values and len(rest) == 1 and isinstance(rest[0], list):
            rest = rest[0]
        nodes.append(node_on(source, first, line))
        edges += [Edge(nodes[-1], node_on(source, end, line), False, line.number) for end in rest]
    return Graph(edges, nodes)
