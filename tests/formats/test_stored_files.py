import json
import os
from pathlib import Path

import pytest

import refsynth as rs
from refsynth.formats.circuit_file import read_circuit
from refsynth.formats.json.circuit import circuit_from_json
from refsynth.formats.json.trace import format_trace, parse_trace, trace_from_json
from refsynth.formats.source import Source, write_whole
from refsynth.formats.target_file import read_target
from refsynth.formats.topology_file import parse_edges, parse_topology

SAMPLES = Path(__file__).parents[1] / "samples"
MATRIX = rs.BitMatrix.from_rows(["110", "011", "100"])


def test_version_1_samples_open_whole():
    assert read_target(SAMPLES / "target-v1.json").target == MATRIX
    circuit = read_circuit(SAMPLES / "circuit-v1.json")
    assert circuit == rs.Circuit(3, [("cx", (0, 1)), ("h", (2,)), ("swap", (1, 2))], [2, 0, 1])
    trace = parse_trace(Source.read(SAMPLES / "trace-v1.json"))
    assert trace == rs.synthesize(MATRIX, "line", "kms", trace=True).trace
    assert parse_trace(Source.from_text(format_trace(trace))) == trace


def test_a_trace_of_version_2_opens_whole():
    path = SAMPLES / "trace-v2.json"
    trace = parse_trace(Source.read(path))
    assert trace == rs.synthesize(rs.random_clifford(3, 1), "line", "maslov-yang", trace=True).trace
    assert format_trace(trace) == path.read_text()


def nodes(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from nodes(value[key])


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("circuit-v1", circuit_from_json),
        ("trace-v1", lambda v: rs.replay_trace(trace_from_json(v))),
        ("trace-v2", lambda v: rs.replay_trace(trace_from_json(v))),
    ],
)
def test_a_wrong_value_anywhere_is_refused_cleanly(name, use):
    document = json.loads((SAMPLES / f"{name}.json").read_text())
    for parent, key in list(nodes(document)):
        kept = parent[key]
        for wrong in (-1, 1.5, "zz", {"a": 1}, [[[]]]):
            if (key, wrong) == ("name", "zz") and "tableau" in parent:
                continue
            parent[key] = wrong
            with pytest.raises(rs.RefsynthError):
                use(document)
        parent[key] = kept
    newest = 2
    with pytest.raises(rs.InputError, match=f"up to version {newest}, not {newest + 1}"):
        use({**document, "version": newest + 1})


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n1 2",
        "# c\nsource,target\r\n0,1\r\n\r\n2,1",
        "0-1\n1;2",
        "0.000e+00 1.000e+00\n1.0 2.0",
        "Device with 3 qubits\n0 1\n1 2",
        "```csv\n0,1\n1,2\n```",
        "[[0, 1], [1, 2]]",
        "[(0, 1), (1, 2)]",
        "[0, 1]\n[1, 2]",
        '{"edges": [[0, 1], [1, 2]]}',
        "0 -> 1\n1 -> 0\n1 2",
    ],
)
def test_edge_files(text):
    assert parse_edges(Source.from_text(text)) == rs.Topology.from_edges([(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 2 3", "line 2: .* more than a pair"),
        ("0 1\n1 1", "line 2: qubit 1 is joined"),
        ("x 1", "line 1"),
        ("NaN,1\n1,2", "line 1"),
        ("#REF!,1\n1,2", "line 1"),
        ("0 1.5", "line 1"),
        ("", "no edge"),
    ],
)
def test_bad_edge_files(text, message):
    with pytest.raises(rs.InputError, match=message):
        parse_edges(Source.from_text(text))


@pytest.mark.parametrize(
    "name", ["full", "line", "ladder:3", "ladder:2+diag", "grid:2x3+diag", "blocks:2"]
)
def test_names_of_topologies(name):
    assert (str(device := parse_topology(name, 6)), device.num_qubits) == (name, 6)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "out"
    path.write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(rs.InputError, match="No space left"):
        write_whole(path, "new")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_writing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_whole(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
