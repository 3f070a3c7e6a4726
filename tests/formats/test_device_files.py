"""Devices as networkx, rustworkx, Qiskit, Cirq and pandas write them."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
import rustworkx
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.transpiler import CouplingMap

from refsynth import InputError, Topology
from refsynth.formats.source import Source, notices_to
from refsynth.formats.topology_file import parse_edges

EDGES = [(0, 1), (1, 3), (3, 2), (3, 4)]
POINTS = [(-1, 9), (2, 9), (2, 10), (3, 9), (10, 0)]
"""In rising order, which is not that of their text."""
PAIRS = [(POINTS[a], POINTS[b]) for a, b in EDGES]


def read(text, name="d"):
    with notices_to((heard := []).append):
        return parse_edges(Source.from_text(text, name)), " ".join(heard)


def lines(shape, edges=EDGES, joint="\n"):
    return joint.join(shape.format(a, b, i) for i, (a, b) in enumerate(edges))


def numbered():
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list([(a, b, 0.5) for a, b in EDGES])
    coupling = CouplingMap(EDGES)
    coupling.make_symmetric()
    yield from (graph.edge_list(), graph.weighted_edge_list(), graph.edge_index_map())
    yield from (rustworkx.node_link_json(graph), graph.to_dot(), coupling, coupling.get_edges())
    yield from (rustworkx.node_link_json(coupling.graph), coupling.graph.to_dot())
    yield from (f"{title}\n" + lines("{} {}") for title in ("n = 5", "q0 q1", "GF(2) device"))
    yield "(0, 1) (1, 3)\n(3, 2) (3, 4)"
    yield from (np.array(EDGES), repr(np.array(EDGES)), set(EDGES), f"edges = {EDGES}  # mine")
    yield from (f"EdgeView({EDGES})", f"CouplingMap({EDGES})", dict.fromkeys(EDGES, 0.01))
    yield from ([(a, b, {"weight": 2}) for a, b in EDGES], [[a, b, 0.1] for a, b in EDGES])
    yield from (lines("{} {} {{'weight': 0.5, 'gate': 'cz'}}"), lines("{} {} 1e-3"))
    yield from (lines("{};{};0,5"), lines("{},{},cz"), lines("({}, {})", joint=", "))
    yield from (",source,target\n" + lines("{2},{0},{1}"), ",0,1\n" + lines("{2},{0},{1}"))
    yield from ("error,control,target\n" + lines("0.1,{},{}"), lines("q({}) q({})"))
    yield "[" + lines("(cirq.LineQubit({}), cirq.LineQubit({}))", joint=",\n") + "]"
    yield from ({0: [1], 1: [0, 3], 3: [1, 2, 4]}, {0: {1: {}}, 3: {1: {}, 2: {}, 4: {}}})
    yield from (json.dumps({0: [1], 3: [1, 2, 4]}), "0: 1\n3: [1, 2, 4]")
    yield json.dumps({"links": [{"source": a, "target": b, "weight": 1} for a, b in EDGES]})
    around = [[{"id": b} for a, b in EDGES if a == k] for k in range(5)]
    yield json.dumps({"nodes": [{"id": k} for k in range(5)], "adjacency": around})
    yield (
        '<graphml><graph edgedefault="undirected">'
        + lines('<edge source="{}" target="{}"/>')
        + "</graph></graphml>"
    )
    yield 'strict graph "g" {\nnode [shape=box];\n0 -- 1 -- 3 [label="a--b"];\n"3" -- 2; 3 -- 4\n}'


def with_coordinates():
    yield from (lines("{} {} {{}}", PAIRS), lines("{} {} 0.5", PAIRS), lines("{} {}", PAIRS))
    yield from (PAIRS, json.dumps(PAIRS), f"EdgeView({PAIRS})", lines("q{}-q{}", PAIRS))
    yield "[" + lines("(cirq.GridQubit{}, cirq.GridQubit{})", PAIRS, ", ") + "]"
    yield (
        "frozenset({"
        + lines("frozenset({{cirq.GridQubit{}, cirq.GridQubit{}}})", PAIRS, ", ")
        + "})"
    )
    yield ",source,target,weight\n" + lines('{2},"{0}","{1}",0.5', PAIRS)
    yield json.dumps({"edges": [{"source": a, "target": b} for a, b in PAIRS]})
    qubits = [[{"cirq_type": "GridQubit", "row": r, "col": c} for r, c in pair] for pair in PAIRS]
    yield json.dumps({"cirq_type": "GridDeviceMetadata", "qubit_pairs": qubits})
    nodes = "".join(f'node [\nid {4 - k}\nlabel "{point}"\n]\n' for k, point in enumerate(POINTS))
    yield (
        f"graph [\n{nodes}"
        + lines("edge [ source {} target {} ]", [(4 - a, 4 - b) for a, b in EDGES])
        + "]"
    )


@pytest.mark.parametrize("text", [*map(str, numbered())], ids=lambda text: text[:25])
def test_numbered_qubits_keep_their_numbers(text):
    assert read(text) == (Topology.from_edges(EDGES), "")


@pytest.mark.parametrize("text", [*map(str, with_coordinates())], ids=lambda text: text[:25])
def test_coordinates_are_numbered_in_rising_order(text):
    device, notice = read(text)
    assert device == Topology.from_edges(EDGES)
    assert "(-1, 9) is 0, (2, 9) is 1, (2, 10) is 2" in notice


ADJACENT = [[int((a, b) in EDGES or (b, a) in EDGES) for b in range(5)] for a in range(5)]


@pytest.mark.parametrize(
    ("text", "name", "notice"),
    [
        (lines("{} {} 7"), "d", "taken for a weight"),
        (lines("Q{} Q{}"), "d", "Q0 is 0"),
        (lines("q[{}], q[{}]"), "d", "q[0] is 0"),
        ("source,target\nann,bo\nbo,di\ndi,cy\ndi,ed", "d", "'cy' is 2"),
        ("0 1\n1 3\n3 2 4\n2\n4", "d.adjlist", ""),
        (str(ADJACENT), "d", "adjacency matrix of 5 qubits"),
        ("\n".join(" ".join(map(str, row)) for row in ADJACENT), "d", "adjacency matrix"),
        (
            ",0,1,2,3,4\n" + "\n".join(f"{k},{str(r)[1:-1]}" for k, r in enumerate(ADJACENT)),
            "d",
            "adjacency",
        ),
        (lines("{},{}"), "d.csv", "warning: d.csv, line 1: '0,1' was read as an edge"),
        ("# first_qubit: 1\n1 2\n2 4\n4 3\n4 5", "d", ""),
    ],
)
def test_a_choice_is_stated(text, name, notice):
    device, heard = read(text, name)
    assert device == Topology.from_edges(EDGES)
    assert notice in heard and bool(heard) == bool(notice)


def test_one_way_edges_and_idle_qubits_are_kept():
    wanted = Topology.from_edges([(1, 0), (1, 2)], 4, directed=True)
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(4))
    graph.add_edges_from_no_data([(1, 0), (1, 2)])
    assert read(rustworkx.node_link_json(graph))[0] == read(graph.to_dot())[0] == wanted


def test_the_command_says_each_notice_once_also_from_a_batch(cli):
    Path("edges").write_text("1 2\n2 3")
    for name in "ab":
        Path(name).write_text("100\n110\n001")
    for arguments in (["a"], ["a", "b", "-o", "out"]):
        run = cli("synth", *arguments, "-t", "edges")
        assert run.status == 2
        assert (
            run.err.count("warning: edges: no edge has qubit 0, so the file seems to count from 1")
            == 1
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 3\n1 2\n2 3\n3", "line 1: .* name the file \\*.adjlist"),
        ("0 0 0 1\n0 1 1 1", "line 1: .* write coordinates in brackets"),
        ("0 1\n1 (2, 3)", "line 2: .* cannot both name qubits"),
        ("(0, 0) (0, 0) {}", "line 1: qubit .* is joined to itself"),
        ("[(0, 1),\n(1, 2]", "line 2: the bracket"),
        ("[[0, 1], [1]]", r"edges\[1\] is \[1\]"),
        ('{"nodes": [0, 1]}', 'needs a list "edges"'),
        ("*vertices 2\n*edges\n1 2", "is not read: write it as GraphML"),
        ("graph { 0 -- {1 2} }", "no subgraph"),
        ("# first_qubit: 1\n0 1", "has a qubit 0"),
        ("0 1\n1 99999", "line 2: .* limit"),
        ("0 1\n1 -2", "line 2"),
        (":", "no edge"),
    ],
)
def test_what_is_not_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@settings(max_examples=300)
@given(st.sampled_from([*map(str, numbered()), *map(str, with_coordinates())]), st.data())
def test_a_damaged_file_never_crashes(text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 4))
        text = (
            text[:at] + data.draw(st.text("019 \n;,:()[]{}'\"->.qe", max_size=2)) + text[at + cut :]
        )
    try:
        with warnings.catch_warnings(action="error"):
            device, _ = read(text, "damaged")
    except InputError as error:
        assert str(error).startswith("damaged")
    else:
        assert len(device.arcs) <= 30
