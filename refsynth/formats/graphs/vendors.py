"""Devices as their makers and the compilers describe them in JSON.

Each is known by keys that only it has. Its qubits get the numbers that its own tools give them.
"""

import json
from collections.abc import Iterable
from typing import Any

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.graphs import Edge, Graph, Node
from refsynth.formats.json import as_list, as_object, as_text, as_whole, as_wholes
from refsynth.formats.source import Source

_WRAPPERS = (
    *("deviceCapabilities", "paradigm", "quantum_architecture"),
    *("architecture", "configuration", "isa"),
)
"""The keys under which a larger description holds that of the qubits."""


def vendors_graph(fields: dict[str, Any], source: Source) -> Graph | None:
    """The graph, or None if the object is in none of these forms."""
    if "connectivityGraph" in _inner(fields, "connectivity") or "connectivityGraph" in fields:
        return _from_braket(fields, source)
    if "coupling_map" in fields and ("directed" not in fields and "edges" not in fields):
        return _from_ibm(fields, source)
    if "backend_name" in fields and "gates" in fields:
        return _from_ibm(fields, source)
    if {"qubit_connectivity", "computational_resonators"} & fields.keys() or _is_iqms(fields):
        return _from_iqm(fields, source)
    if "2Q" in fields or "node_ids" in _first(fields, "edges"):
        return _from_rigetti(fields)
    if "link" in _first(fields, "links") or _is_fully_connected(fields):
        return _from_pytket(fields, source)
    inner = (_inner(fields, key) for key in _WRAPPERS)
    return next(filter(None, (vendors_graph(each, source) for each in inner if each)), None)


def _inner(fields: dict[str, Any], key: str) -> dict[str, Any]:
    """The object under a key, or an empty one. Braket's service gives its own as a string."""
    value = fields.get(key)
    if key == "deviceCapabilities" and isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise InputError("deviceCapabilities is not valid JSON") from None
    return value if isinstance(value, dict) else {}


def _first(fields: dict[str, Any], key: str) -> dict[str, Any]:
    entries = fields.get(key)
    return entries[0] if isinstance(entries, list) and entries and type(entries[0]) is dict else {}


def _edges(pairs: Iterable[Iterable[Node]], one_way: bool = False) -> list[Edge]:
    edges = []
    for pair in map(list, pairs):
        if len(pair) != 2:
            raise InputError(f"an edge is a pair of qubits, not {shown(pair)}")
        edges.append(Edge(pair[0], pair[1], one_way))
    return edges


def _number(text: object) -> int:
    if not str(text).isascii() or not str(text).isdigit() or len(str(text)) > 12:
        raise InputError(f"{shown(text)} is no number of a qubit")
    return int(str(text))


def _from_ibm(fields: dict[str, Any], source: Source) -> Graph:
    """A backend's configuration, or its properties. Each pair has its control first."""
    count = next((fields[key] for key in ("n_qubits", "num_qubits") if key in fields), None)
    if isinstance(fields.get("qubits"), list) and count is None:
        count = len(fields["qubits"])
    n = None if count is None else as_whole(count, "n_qubits")
    if "coupling_map" not in fields:
        gates = (as_object(gate, "a gate") for gate in as_list(fields["gates"], "gates"))
        every = (as_wholes(gate.get("qubits"), "the qubits of a gate") for gate in gates)
        pairs: list[tuple[int, ...]] = [qubits for qubits in every if len(qubits) == 2]
    elif fields["coupling_map"] is None and n is not None:
        return Graph([], num_qubits=n, is_complete=True)
    else:
        listed = enumerate(as_list(fields["coupling_map"], "coupling_map"))
        pairs = [as_wholes(pair, f"coupling_map[{k}]") for k, pair in listed]
    if "backend_name" not in fields and not _is_symmetric(pairs):
        source.note('a coupling_map is directed, as IBM\'s is; for two ways, add "directed": false')
    return Graph(_edges(pairs, True), num_qubits=n, is_numbered=True)


def _is_symmetric(pairs: Iterable[tuple[Node, ...]]) -> bool:
    return (arcs := set(pairs)) == {arc[::-1] for arc in arcs}


def _from_braket(fields: dict[str, Any], source: Source) -> Graph:
    """Qubit k is `$k`. A listed edge is one-way only if the native gate has a direction."""
    connectivity = _inner(fields, "connectivity") or fields
    if connectivity.get("fullyConnected"):
        count = as_whole(fields.get("qubitCount"), "qubitCount")
        return Graph([], num_qubits=count, is_complete=True)
    around = as_object(connectivity["connectivityGraph"], "connectivityGraph")
    pairs = [
        (_number(qubit), _number(other))
        for qubit, others in around.items()
        for other in as_list(others, f"connectivityGraph[{shown(qubit)}]")
    ]
    natives = {
        str(name).lower() for name in as_list(fields.get("nativeGateSet", []), "nativeGateSet")
    }
    one_way = bool(natives & {"ecr", "cnot"}) and "cz" not in natives
    if not _is_symmetric(pairs):
        way = "one-way, as the native gate is" if one_way else "two-way"
        source.note(f"the edges that are listed in one direction were taken to be {way}")
    return Graph(_edges(pairs, one_way), [*map(_number, around)], is_numbered=True)


def _is_iqms(fields: dict[str, Any]) -> bool:
    qubits = fields.get("qubits")
    is_named = isinstance(qubits, list) and bool(qubits) and str(qubits[0]).startswith("QB")
    return is_named and ("connectivity" in fields or "gates" in fields)


def _from_iqm(fields: dict[str, Any], source: Source) -> Graph:
    """A static or a dynamic architecture. As in IQM's adapter for Qiskit, QB1 is wire 0."""
    names = [as_text(name, "a qubit") for name in as_list(fields.get("qubits"), "qubits")]
    if fields.get("computational_resonators") or any("COMP" in name for name in names):
        raise InputError(
            "the qubits of this IQM device meet through a resonator, which needs its MOVE gate:"
            " list the pairs that can meet, one a line"
        )
    if (listed := fields.get("qubit_connectivity", fields.get("connectivity"))) is None:
        ways = _inner(_inner(_inner(fields, "gates"), "cz"), "implementations").values()
        listed = [
            pair for way in ways for pair in as_list(as_object(way, "cz").get("loci"), "loci")
        ]
    wires = {name: wire for wire, name in enumerate(names)}
    pairs = [
        [as_text(end, "a qubit") for end in as_list(p, "an edge")]
        for p in as_list(listed, "the edges")
    ]
    if unknown := [end for pair in pairs for end in pair if end not in wires]:
        raise InputError(f"an edge has {shown(unknown[0])}, which is not among the qubits")
    if names:
        source.note(f"the qubits are numbered from 0 in the order listed: {names[0]} is 0")
    edges = _edges(map(wires.__getitem__, pair) for pair in pairs)
    return Graph(edges, num_qubits=len(names), is_numbered=True)


def _from_rigetti(fields: dict[str, Any]) -> Graph:
    """The architecture from Rigetti's service, or the compiler's, which marks what is dead."""
    if "2Q" not in fields:
        edges, nodes = (
            [as_object(each, key) for each in as_list(fields.get(key, []), key)]
            for key in ("edges", "nodes")
        )
        pairs = [as_wholes(edge.get("node_ids"), "node_ids") for edge in edges]
        qubits = [as_whole(node.get("node_id"), "node_id") for node in nodes]
        return Graph(_edges(pairs), qubits, is_numbered=True)
    singles, doubles = as_object(fields.get("1Q", {}), "1Q"), as_object(fields["2Q"], "2Q")
    dead = {_number(qubit) for qubit in singles if _inner(singles, qubit).get("dead")}
    live = (key for key in doubles if not _inner(doubles, key).get("dead"))
    pairs = [pair for key in live if dead.isdisjoint(pair := tuple(map(_number, key.split("-"))))]
    return Graph(_edges(pairs), [*map(_number, singles)], is_numbered=True)


def _is_fully_connected(fields: dict[str, Any]) -> bool:
    nodes = fields.get("nodes")
    is_listed = fields.keys() == {"nodes"} and isinstance(nodes, list) and bool(nodes)
    return is_listed and all(isinstance(node, list) and len(node) == 2 for node in nodes or ())


def _from_pytket(fields: dict[str, Any], source: Source) -> Graph:
    """An `Architecture`, whose router uses each link both ways, or a `FullyConnected`."""
    listed = as_list(fields.get("nodes", []), "nodes")
    if "links" not in fields:
        return Graph([], num_qubits=require_qubit_count(len(listed), "it"), is_complete=True)
    registers = set()

    def node(value: object) -> Node:
        register, index, *_ = *as_list(value, "a node"), None, None
        registers.add(as_text(register, "the name of a node"))
        if len(registers) > 1:
            raise InputError(f"the nodes are in several registers, {shown(sorted(registers))}")
        numbers = as_wholes(index, "the index of a node")
        return numbers[0] if len(numbers) == 1 else numbers

    links = (as_object(link, "a link").get("link") for link in as_list(fields["links"], "links"))
    pairs = [tuple(map(node, as_list(link, "link"))) for link in links]
    if not _is_symmetric(pairs):
        source.note("each link was taken to be two-way, as pytket's router takes it")
    return Graph(_edges(pairs), [*map(node, listed)], is_numbered=True)
