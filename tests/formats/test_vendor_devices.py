"""Devices as IBM, IQM, Braket, Rigetti, pytket and MQT describe them."""

import json

import pytest

from refsynth import InputError
from refsynth.formats.source import Source, notices_to
from refsynth.formats.topology_file import parse_edges

PAIRS = [(1, 0), (1, 2), (3, 1)]
ONE_WAY, BOTH = set(PAIRS), {*PAIRS, *(pair[::-1] for pair in PAIRS)}
NAMES = [f"QB{k + 1}" for k in range(5)]
NAMED = [[NAMES[a], NAMES[b]] for a, b in PAIRS]
GRAPH = {"fullyConnected": False, "connectivityGraph": {"1": ["0", "2"], "3": ["1"], "4": []}}
LINKS = [{"link": [["node", [a]], ["node", [b]]], "weight": 1} for a, b in PAIRS]
TKET = {"links": LINKS, "nodes": [["node", [k]] for k in range(5)]}
GATES = [{"gate": "ecr", "qubits": pair} for pair in PAIRS] + [{"gate": "x", "qubits": [0]}]


def read(value):
    text = value if isinstance(value, str) else json.dumps(value)
    with notices_to((heard := []).append):
        return parse_edges(Source.from_text(text)), " ".join(heard)


def braket(*natives):
    return {"paradigm": {"qubitCount": 5, "nativeGateSet": natives, "connectivity": GRAPH}}


@pytest.mark.parametrize(
    ("value", "arcs", "notice"),
    [
        ({"backend_name": "b", "n_qubits": 5, "coupling_map": PAIRS}, ONE_WAY, ""),
        ({"configuration": {"n_qubits": 5, "coupling_map": PAIRS}}, ONE_WAY, "is directed"),
        ({"n_qubits": 5, "coupling_map": PAIRS, "directed": False}, BOTH, ""),
        ({"backend_name": "b", "qubits": [[]] * 5, "gates": GATES}, ONE_WAY, ""),
        (
            {"quantum_architecture": {"qubits": NAMES, "qubit_connectivity": NAMED}},
            BOTH,
            "QB1 is 0",
        ),
        ({"qubits": NAMES, "computational_resonators": [], "connectivity": NAMED}, BOTH, "QB1"),
        (
            {"qubits": NAMES, "gates": {"cz": {"implementations": {"a": {"loci": NAMED}}}}},
            BOTH,
            "QB1",
        ),
        (braket("cz", "prx"), BOTH, "two-way"),
        ({"deviceCapabilities": json.dumps(braket("ecr", "rz"))}, ONE_WAY, "one-way"),
        (GRAPH, BOTH, "two-way"),
        (
            f"# printed\n{ {'backend_name': 'b', 'n_qubits': 5, 'coupling_map': PAIRS} }",
            ONE_WAY,
            "",
        ),
        (
            {
                "name": "r",
                "architecture": {
                    "nodes": [{"node_id": k} for k in range(5)],
                    "edges": [{"node_ids": pair} for pair in PAIRS],
                },
            },
            BOTH,
            "",
        ),
        (
            {
                "isa": {
                    "1Q": {"0": {}, "4": {"dead": True}},
                    "2Q": {"0-1": {}, "1-2": {}, "1-3": {}, "3-4": {}, "0-2": {"dead": True}},
                }
            },
            BOTH,
            "",
        ),
        (TKET, BOTH, "two-way"),
        ({"name": "backend", "architecture": TKET}, BOTH, "two-way"),
        ("5\n1 0\n1 2\n3 1\n", ONE_WAY, "one-way"),
        ("5\n" + "\n".join(f"{a} {b}" for a, b in BOTH), BOTH, ""),
    ],
)
def test_each_makers_file_gives_its_graph(value, arcs, notice):
    device, heard = read(value)
    assert (device.num_qubits, device.arcs) == (5, arcs)
    assert notice in heard
    assert bool(notice) == bool(heard)


def test_complete_devices_grids_and_numbers_from_one():
    everywhere = {"fullyConnected": True, "connectivityGraph": {}}
    for value in (
        {"paradigm": {"qubitCount": 3, "connectivity": everywhere}},
        {"backend_name": "simulator", "n_qubits": 3, "coupling_map": None},
        {"nodes": [["fcNode", [k]] for k in range(3)]},
    ):
        device = read(value)[0]
        assert (device.num_qubits, device.is_complete) == (3, True)
    grid = {"links": [{"link": [["g", [1, 0, 0]], ["g", [0, 1, 0]]]}], "nodes": [["g", [0, 0, 0]]]}
    assert read(grid)[0].edges == ((1, 2),)
    assert read({"connectivityGraph": {"1": ["2"], "2": ["1"]}})[0].edges == ((1, 2),)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ({"machine": {"name": "m", "pairs": [[0, 1]]}}, "no known description"),
        ({"gates": ["cz", "rx"], "sites": ["left", "right"]}, "no known description"),
        ({"Q0": {"T1": 1, "T2": 2}, "Q1": {"T1": 1, "T2": 2}}, "no known description"),
        ({"qubits": NAMES, "computational_resonators": ["R"], "connectivity": []}, "resonator"),
        ({"qubits": NAMES[:2], "connectivity": NAMED}, "'QB3', which is not among"),
        ({"connectivityGraph": {"a": ["b"]}}, "no number"),
        ({"n_qubits": 2, "coupling_map": [[0, 1, 2]]}, "pair"),
        ("3\n0 3\n", "not among the 3"),
    ],
)
def test_what_is_no_known_device_is_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        read(value)
