"""Topologies by name, or from a file.

graphs/ finds the edges. This file numbers their qubits.
"""

import os
import re

from refsynth.errors import InputError, refused, shown
from refsynth.formats.foreign import refuse_foreign
from refsynth.formats.graphs import Graph, Node, graph_from_value
from refsynth.formats.graphs.markup import graph_from_markup
from refsynth.formats.graphs.text import graph_from_text
from refsynth.formats.graphs.vendors import vendors_graph
from refsynth.formats.json import load_json
from refsynth.formats.matrices.npy import is_numpy_file
from refsynth.formats.source import FileError, Source
from refsynth.model import Pair, Topology
from refsynth.model.topology import TOPOLOGY_NAMES, named_topology, validated_edge

_LISTED = 16
"""How many qubits a note lists with their numbers."""


def parse_topology(spec: Topology | str, n: int) -> Topology:
    """The device that `--topology` names. A line, ladder or blocks gets n qubits."""
    if isinstance(spec, Topology):
        return spec
    if not isinstance(spec, str):
        raise InputError(f"a topology is a Topology or its name, not {refused(spec, 'topology')}")
    if not _is_file(spec) and (named := named_topology(spec, n)) is not None:
        return named
    if spec != "-" and not os.path.exists(spec):
        raise InputError(
            f"the topology {shown(spec, 200)} is no file, and none of {TOPOLOGY_NAMES}"
        )
    return parse_edges(Source.read(spec))


def device_or_name(spec: str) -> Topology | str:
    """For a batch: a file is read once, here, while a name takes its size from each target."""
    return read_topology(spec) if _is_file(spec) else spec


def _is_file(spec: str) -> bool:
    """A name goes before a file, except for the names under which release 0.1.0 read a file."""
    if spec.strip().lower().startswith(("ring", "heavy-hex")) and os.path.isfile(spec):
        return True
    return spec == "-" or (named_topology(spec, 4) is None and os.path.exists(spec))


def read_topology(path: str | os.PathLike[str]) -> Topology:
    """The device in a file of edges."""
    return parse_edges(Source.read(os.fspath(path)))


def parse_edges(source: Source) -> Topology:
    """The graph in any form of docs/reference/formats.md. Edges are two-way unless marked."""
    with source.blamed():
        graph = _graph_in(source)
        if graph.is_complete:
            return Topology.full(graph.num_qubits or 0)
        numbers = _numbering(source, graph)
        arcs: list[Pair] = []
        for index, (first, second, one_way, line) in enumerate(graph.edges):
            with source.blamed(line, "" if line else f"edge {index}"):
                if first == second and not isinstance(first, int):
                    raise InputError(f"qubit {shown(first)} is joined to itself")
                a, b = validated_edge((numbers[first], numbers[second]), graph.num_qubits)
            arcs += [(a, b)] if one_way else [(a, b), (b, a)]
        count = max(numbers.values(), default=-1) + 1
        return Topology.from_edges(arcs, graph.num_qubits or count, directed=True)


def _graph_in(source: Source) -> Graph:
    if is_numpy_file(source):
        raise source.error("a device is read from text: write its edges with numpy.savetxt")
    refuse_foreign(source)
    if re.match(r"\s*[\[{]", source.text):
        try:
            value = load_json(source)
        except FileError:
            if re.match(r'\s*\{\s*"', source.text) and source.suffix == ".json":
                raise
        else:
            if isinstance(value, dict) and (graph := vendors_graph(value, source)):
                return graph
            if not isinstance(value, list) or not value or isinstance(value[0], list | dict):
                return graph_from_value(value, source)
    return graph_from_markup(source) or graph_from_text(source)


def _numbering(source: Source, graph: Graph) -> dict[Node, int]:
    """Numbers stay as they are. Coordinates and names go in rising order, as in Cirq."""
    nodes = list(dict.fromkeys([*graph.nodes, *(end for edge in graph.edges for end in edge[:2])]))
    for edge in graph.edges:
        if odd := [end for end in edge[:2] if type(end) is not type(nodes[0])]:
            cause = f"{shown(nodes[0])} and {shown(odd[0])} cannot both name qubits"
            raise source.error(f"{cause}: use numbers, coordinates or names throughout", edge.line)
    indices = [_index(node) for node in nodes]
    if len({prefix for prefix, _ in indices}) <= 1 and all(k is not None for _, k in indices):
        numbers = {node: k or 0 for node, (_, k) in zip(nodes, indices, strict=True)}
        if len(set(numbers.values())) == len(numbers):
            return _from_zero(source, graph, numbers)
    ranked = sorted(nodes, key=_natural_order)
    listed = ", ".join(f"{shown(node)} is {k}" for k, node in enumerate(ranked[:_LISTED]))
    listed += f", ..., {shown(ranked[-1])} is {len(ranked) - 1}" * (len(ranked) > _LISTED)
    kind = "coordinates" if isinstance(ranked[0], tuple) else "names"
    source.note(f"the qubits are numbered in rising order of their {kind}: {listed}")
    return {node: number for number, node in enumerate(ranked)}


def _index(node: Node) -> tuple[str, int | None]:
    """The number of 3 or of "Q3", after what stands before it."""
    if isinstance(node, int):
        return "", node
    match = re.fullmatch(r"([^0-9]+)([0-9]{1,12})\]?", node) if isinstance(node, str) else None
    return (match[1], int(match[2])) if match else ("", None)


def _natural_order(node: Node) -> list[tuple[float, str]]:
    if isinstance(node, tuple):
        return [(coordinate, "") for coordinate in node]
    pieces = re.findall("([0-9]{1,12})|([^0-9]+)", str(node))
    return [(int(digits), "") if digits else (-1, word) for digits, word in pieces]


def _from_zero(source: Source, graph: Graph, numbers: dict[Node, int]) -> dict[Node, int]:
    base = source.declared("first_qubit", "0", "1")
    lowest, highest = min(numbers.values(), default=0), max(numbers.values(), default=0)
    counts_from_one = lowest == 1 and graph.num_qubits in (None, highest)
    if base == "1":
        if 0 in numbers.values():
            raise source.error("the file declares that it counts from 1, but has a qubit 0")
        numbers = {node: number - 1 for node, number in numbers.items()}
    elif base is None and counts_from_one and not graph.is_numbered:
        source.warn(
            "no edge has qubit 0, so the file seems to count from 1, but qubits are numbered"
            " from 0: add the line '# first_qubit: 1', or '# first_qubit: 0' if 0 is unused"
        )
    if named := [node for node in numbers if isinstance(node, str)]:
        source.note(f"the qubits are numbered by their names: {named[0]} is {numbers[named[0]]}")
    return numbers
