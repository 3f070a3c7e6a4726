"""The edges in a list or a dictionary, as networkx, rustworkx, Qiskit and Cirq give one.

It may be JSON, or as a program prints it; nothing is evaluated. text.py finds such a value or a
table of edges in plain text, markup.py reads GraphML, GML and DOT, and vendors.py the JSON of
device makers.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from refsynth.errors import InputError, shown
from refsynth.formats.json import as_list, as_whole
from refsynth.formats.source import Source
from refsynth.model.program.angles import MAX_NESTING, NUMBER

Node: TypeAlias = int | str | tuple[float, ...]
"""A qubit as a file calls it: by a number, a name or coordinates."""

_EDGE_KEYS = ("edges", "coupling_map", "links", "qubit_pairs", "couplings", "connectivity")
_INNER_KEYS = ("elements", "nx_graph", "metadata", "configuration", "architecture")
END_NAMES = (("source", "target"), ("control", "target"), ("from", "to"), ("u", "v"))

_TOKEN = re.compile(
    r"""(?P<comment>(?://|\#(?![A-Z/0]+[!?]?[,;\t][0-9])).*)
    |(?P<text>"[^"\n]*"|'[^'\n]*')
    |(?P<name>(?:[^\W0-9][\w.]*\[[0-9]+\]))
    |(?P<open>(?:[^\W0-9][\w.]*)?[\[({])|(?P<close>[\])}])
    |(?P<arrow>->|→|<->|--|(?<=[\w)'"])-|-(?=\s))
    |(?P<number>[-+]?NUMBER(?![\w.]))
    |(?P<word>[^\s\[\](){},;|:='"<>-]+)|(?P<colon>[:=])|(?P<end>\n)|[^\S\n]+|[,;|]|(?P<other>.)
    """.replace("NUMBER", NUMBER),
    re.VERBOSE,
)
_QUBIT = re.compile(r"(?:.*\.)?(?:q|\w*Qubit|\w*Qid|Node)\(")
_WRAPPER = re.compile(r"[\w.]+\(")
_CONSTANTS = {
    "None": None,
    "null": None,
    "True": True,
    "true": True,
    "False": False,
    "false": False,
}


class Edge(NamedTuple):
    """Two qubits. If `one_way`, only `first` can be the control."""

    first: Node
    second: Node
    one_way: bool = False
    line: int | None = None


class Graph(NamedTuple):
    """The edges of a file, and any qubits or count of qubits that it gives besides.

    If it `is_numbered`, its format settles that wires count from 0. One that `is_complete` lists
    no edge.
    """

    edges: Sequence[Edge]
    nodes: Sequence[Node] = ()
    num_qubits: int | None = None
    is_numbered: bool = False
    is_complete: bool = False


def as_node(value: object) -> Node | None:
    """The qubit that a value names, if it can name one."""
    if isinstance(value, dict):
        if "row" in value and "col" in value:
            return as_node((value["row"], value["col"]))
        keys = [key for key in ("id", "x", "name", "data") if key in value]
        return as_node(value[keys[0]]) if keys else None
    if isinstance(value, str):
        if re.fullmatch(rf"\s*(?:[-+]?{NUMBER}|[\w.]*[(\[][-0-9., ]+[)\]])\s*", value):
            inner = printed_items(Source.from_text(value), value)[0].value
            return value if isinstance(inner, str) and inner == value else as_node(inner)
        return value if re.fullmatch(r"[^\W0-9][\w.\[\]() -]*", value) else None
    if isinstance(value, list | tuple):
        numbers = [each for each in value if type(each) in (int, float) and math.isfinite(each)]
        return tuple(numbers) if len(numbers) == len(value) > 1 else None
    if isinstance(value, float):
        return int(value) if value.is_integer() else None
    return value if type(value) is int else None


def graph_from_value(value: object, source: Source) -> Graph:
    """The graph that a JSON value, or a printed one, stands for."""
    if isinstance(value, list):
        return adjacency_matrix(value, source) or Graph(_edges(value, False, source))
    if not isinstance(value, dict):
        raise InputError(f"the file is {shown(value)}, but it must be a list of edges")
    directed = value.get("directed", False)
    if not isinstance(directed, bool):
        raise InputError(f"directed is {shown(directed)}, but it must be true or false")
    listed = next((value[key] for key in ("nodes", "qubits", "all_qubits") if key in value), None)
    named = map(as_node, _unwrapped(listed) if isinstance(_unwrapped(listed), list) else [])
    nodes = [node for node in named if node is not None]
    count = next((value[key] for key in ("num_qubits", "n_qubits", "n") if key in value), None)
    count = None if count is None else as_whole(count, "num_qubits")
    if keys := [key for key in _EDGE_KEYS if key in value]:
        pairs = as_list(_unwrapped(value[keys[0]]), "edges")
        return Graph(_edges(pairs, directed, source), nodes, count)
    if keys := [key for key in _INNER_KEYS if isinstance(value.get(key), dict)]:
        return graph_from_value({"directed": directed, **value[keys[0]]}, source)
    if isinstance(around := value.get("adjacency"), list) and len(around) == len(nodes):
        value = dict(zip(nodes, around, strict=True))
    return _from_dictionary(value, directed, source)


def _unwrapped(value: object) -> Any:
    """Cirq writes a set as an object."""
    return value["vals"] if isinstance(value, dict) and "vals" in value else value


def _from_dictionary(value: dict[Any, object], directed: bool, source: Source) -> Graph:
    """The neighbours of each qubit, edges with their weights, or rustworkx's numbered edges."""
    entries = list(value.values())
    triples = [entry for entry in entries if isinstance(entry, list) and len(entry) == 3]
    if value and len(triples) == len(entries) and all(as_node(t[2]) is None for t in triples):
        return Graph(_edges(triples, False, source))
    if value and not any(isinstance(entry, list | dict) for entry in entries):
        ends = [as_node(key) for key in value]
        if all(isinstance(pair, tuple) for pair in ends):
            return Graph(_edges(list(ends), False, source))
    nodes = [node for node in map(as_node, value) if node is not None]
    lists = [list(entry) for entry in entries if isinstance(entry, list | dict)]
    is_shaped = bool(value) and len(nodes) == len(lists) == len(value) and "nodes" not in value
    around = zip(nodes, lists, strict=True) if is_shaped else ()
    pairs = [[node, other] for node, others in around for other in others]
    if not is_shaped or not _name_qubits(nodes, [as_node(other) for _, other in pairs]):
        raise InputError(
            'this is no known description of a device: the object needs a list "edges", or the'
            " neighbours of each qubit"
        )
    return Graph(_edges(pairs, directed, source), nodes)


def _name_qubits(keys: Sequence[Node], neighbours: Sequence[Node | None]) -> bool:
    """Whether the keys are qubits, and not the fields of some other object.

    Words are qubits if each neighbour is a key too, or if all differ only in their numbers.
    """
    if not any(isinstance(key, str) for key in keys):
        return True
    stems = {re.sub("[0-9]+", "0", str(node)) for node in (*keys, *neighbours)}
    return bool(neighbours) and (len(stems) == 1 or {*neighbours} <= {*keys})


def _edges(entries: Sequence[object], directed: bool, source: Source) -> list[Edge]:
    edges, widths = [], set()
    for index, given in enumerate(entries):
        entry, one_way = _unwrapped(given), directed
        if isinstance(entry, dict):
            entry = entry if "source" in entry else entry.get("data", entry)
            fields = entry if isinstance(entry, dict) else {}
            entry = next(
                ([fields[a], fields[b]] for a, b in END_NAMES if {a, b} <= set(fields)), []
            )
        parts = list(entry) if isinstance(entry, list | tuple) else []
        if Mark("->") in parts[1:2]:
            parts, one_way = [parts[0], *parts[2:]], True
        ends = [node for node in map(as_node, parts[:2]) if node is not None]
        if len(ends) != 2 or len(parts) > 4 or (len(parts) == 4 and type(parts[3]) is int):
            raise InputError(f"edges[{index}] is {shown(given)}, but it must be a pair of qubits")
        edges.append(Edge(ends[0], ends[1], one_way))
        widths.add(len(parts) if parts[2:] and type(parts[2]) is int else 2)
    if widths - {2}:
        source.note("the third number of each edge was taken for a weight, and is not used")
    return edges


def adjacency_matrix(rows: Sequence[object], source: Source) -> Graph | None:
    """The graph of a square table with zeros on its diagonal that is symmetric, or all bits."""
    n = len(rows)
    table = [row for row in rows if isinstance(row, list) and len(row) == n]
    if n < 3 or len(table) < n or any(row[i] != 0 for i, row in enumerate(table)):
        return None
    if not all(isinstance(cell, int | float) for row in table for cell in row):
        return None
    symmetric = all(table[i][j] == table[j][i] for i in range(n) for j in range(i))
    if not symmetric and not all(cell in (0, 1) for row in table for cell in row):
        return None
    way = "" if symmetric else ", with an edge one way from each row to its columns"
    source.note(f"this was read as the adjacency matrix of {n} qubits{way}")
    return Graph([Edge(i, j, True) for i in range(n) for j in range(n) if table[i][j]], range(n))


class Mark(NamedTuple):
    """Punctuation that means something: "->" for a one-way edge, or ":" after a key or a label."""

    text: str

    def __repr__(self) -> str:
        return self.text


class Item(NamedTuple):
    """A value outside all brackets. A qubit with coordinates is a tuple; all else is as in JSON."""

    value: object
    line: int


def printed_items(source: Source, text: str) -> list[Item]:
    """The values in `text`, each with the line on which it starts.

    The name before a bracket is dropped, as in EdgeList[...], unless it is a qubit's.
    """
    items: list[Item] = []
    opened: list[tuple[str, int, list[object]]] = []
    for kind, token, line in _tokens(text):
        if kind == "open":
            if len(opened) == MAX_NESTING:
                raise source.error(f"brackets nest deeper than the limit of {MAX_NESTING}", line)
            opened.append((token, line, []))
            continue
        if kind == "close":
            if not opened or opened[-1][0][-1] + token not in ("()", "[]", "{}"):
                raise source.error(f"the bracket {shown(token)} closes nothing", line)
            opening, line, held = opened.pop()
            value = _bracketed(opening, held)
        else:
            value = _atom(kind, token)
        if opened:
            opened[-1][2].append(value)
        else:
            items.append(Item(value, line))
    if opened:
        raise source.error("a bracket on this line is never closed", opened[-1][1])
    return items


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        line += kind == "end"
        if kind not in (None, "comment", "end") and (kind != "arrow" or match[0] in ("->", "→")):
            yield str(kind), match[0], line


def _atom(kind: str, token: str) -> object:
    if kind in ("arrow", "colon"):
        return Mark("->" if kind == "arrow" else ":")
    if kind == "number":
        return int(token) if re.fullmatch("[-+]?[0-9]{1,18}", token) else float(token)
    return token[1:-1] if kind == "text" else _CONSTANTS.get(token, token)


def _bracketed(opening: str, held: list[object]) -> object:
    colon = Mark(":")
    if opening[-1] == "{" and (not held or any(each == colon for each in held[1:2])):
        places = [index for index, each in enumerate(held[:-1]) if each == colon and index]
        return {_key(held[index - 1]): held[index + 1] for index in places}
    if _QUBIT.fullmatch(opening):
        values = [each for each in held if isinstance(each, int | float)]
        named = held[:1] if colon not in held else []
        return values[0] if len(values) == 1 else tuple(values) if values else (named or [""])[0]
    if _WRAPPER.fullmatch(opening):
        held = held[: held.index(colon) - 1] if colon in held else held
        return held[0] if len(held) == 1 else held
    return held


def _key(value: object) -> object:
    return tuple(map(_key, value)) if isinstance(value, list | dict) else value
