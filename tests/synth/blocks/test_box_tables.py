"""The tables of optimal boxes: their histograms, their boxes, and their files."""

import gzip
import json
import random
from pathlib import Path

import pytest

from refsynth.check.block_invariants import check_box
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Observer
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.synth.blocks import store
from refsynth.synth.blocks.local_graph import LAYOUTS, TABLE_2_DEPTHS, LocalGraph, layers_of
from refsynth.synth.blocks.problems import instance_count, instance_number, instance_rows
from refsynth.synth.blocks.store import SHIPPED_FOLDER, box_table, build_table, shipped_tables
from refsynth.synth.blocks.table import NO_INSTANCE, decode_table, encode_table, table_name

# Table 2 of de Brugière and Martiel (2023), with the row that it leaves open.
TABLE_2 = {
    "Width-2 ladder": ((1, 3, 14, 15, 2), (0, 0, 1, 7, 8)),
    "Width-2 ladder + diagonals": ((1, 6, 19, 9), (0, 0, 2, 10, 4)),
    "Width-3 ladder": ((1, 7, 91, 538, 736, 22), (0, 0, 1, 29, 206, 269, 7)),
    "Width-3 ladder + diagonals": ((1, 21, 293, 1042, 38), (0, 0, 3, 99, 406, 4)),
    "3-qubit all-to-all": ((1, 33, 649, 712), (0, 0, 6, 250, 256)),
    "Width-4 ladder": (
        (1, 15, 543, 9746, 75037, 110338, 5107),
        (0, 0, 1, 117, 2692, 20991, 38695, 3040),
    ),
    "Width-4 ladder + diagonals": ((1, 70, 3671, 76393, 120118, 534), (0, 0, 5, 772, 21580, 43179)),
    "Grid": (
        (1, 3, 57, 1873, 29293, 136771, 32733, 56),
        (0, 0, 0, 0, 0, 0, 25, 5263, 55203, 5045),
    ),
    "Grid + diagonals": (
        (1, 6, 275, 11426, 111564, 75979, 1536),
        (0, 0, 0, 0, 0, 0, 144, 43266, 22122, 4),
    ),
    "4-qubit all-to-all": ((1, 208, 42973, 157605), (0, 0, 24, 14111, 51401)),
}
PATH_OF_4 = LocalGraph(2, 2, ((0, 1), (1, 2), (2, 3)))


def replay(table, numbers):
    graph = table.graph
    for number in numbers:
        if table.depths[number] != NO_INSTANCE:
            rows = instance_rows(table.problem, graph, number)
            assert instance_number(table.problem, graph, rows) == number
            box = table.box(rows)
            check_box(table.problem, graph.upper, graph.edges, rows, box, table.depths[number])
            assert cnot_depth(box, graph.wires) == table.depths[number]


@pytest.mark.parametrize("name", LAYOUTS)
def test_shipped_tables_have_the_histograms_of_table_2_and_their_boxes_work(name):
    tables = [box_table(problem, LAYOUTS[name]) for problem in (1, 2, 3)]
    assert (tables[0].histogram, tables[1].histogram) == TABLE_2[name]
    assert tuple(table.worst_depth for table in tables) == TABLE_2_DEPTHS[name]
    for table in tables:
        count = len(table.depths)
        deepest = table.depths.index(table.worst_depth)
        replay(table, [deepest, *random.Random(0).sample(range(count), min(count, 400))])


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if graph.upper == 4 else [])
        for name, graph in LAYOUTS.items()
    ],
)
def test_the_search_reproduces_the_shipped_tables(name):
    graph = LAYOUTS[name]
    clearing = build_table(1, graph)
    fresh = [clearing, build_table(2, graph, None, clearing), build_table(3, graph.upper_block())]
    for table in fresh:
        shipped = store.read_table(SHIPPED_FOLDER, table.problem, table.graph)
        assert (table.depths, table.moves) == (shipped.depths, shipped.moves)


def test_layouts_and_histograms_match_the_corpus(corpus):
    for entry in json.loads((corpus / "block-histograms.json").read_text())["layouts"]:
        assert list(map(list, LAYOUTS[entry["name"]].edges)) == entry["edges"]
        assert list(map(list, TABLE_2[entry["name"]])) == [entry["problem_1"], entry["problem_2"]]
        assert TABLE_2_DEPTHS[entry["name"]][2] == entry["worst_depth_inside_a_block"]


def test_the_package_holds_just_the_tables_of_the_layouts_in_under_4_mb():
    files = list(SHIPPED_FOLDER.iterdir())
    assert {file.name for file in files} == {table_name(*key) for key in shipped_tables()}
    assert sum(file.stat().st_size for file in files) < 4_000_000


@pytest.mark.parametrize("graph", [PATH_OF_4, LocalGraph(1, 3, ((0, 1), (1, 2), (1, 3)))])
def test_depths_agree_with_a_plain_search_over_matrices(graph):
    low = (1 << graph.upper) - 1
    everything = (BitMatrix(x >> 4 * i & 15 for i in range(4)) for x in range(1 << 16))
    level = {
        m.rows
        for m in everything
        if all(not row & (~low if i < graph.upper else low) for i, row in enumerate(m.rows))
        and m.is_invertible()
    }
    seen, depth, table = set(level), 0, box_table(4, graph)
    while level:
        assert {table.depths[instance_number(4, graph, rows)] for rows in level} == {depth}
        reached = set()
        for rows in level:
            for layer in layers_of(graph):
                apply_cnots(state := list(rows), layer)
                reached.add(tuple(state))
        level, depth = reached - seen, depth + 1
        seen |= level
    assert len(seen) == 20160


@pytest.mark.parametrize("graph", [PATH_OF_4, LAYOUTS["Width-3 ladder"]])
def test_the_pruned_search_of_problem_2_agrees_with_the_full_one(graph):
    exchange, general = box_table(2, graph), box_table(4, graph)
    for number in range(instance_count(2, graph)):
        rows = instance_rows(2, graph, number)
        assert exchange.depths[number] == general.depths[instance_number(4, graph, rows)]
    replay(general, range(0, len(general.depths), len(general.depths) // 600))


def test_a_box_does_not_depend_on_the_basis_of_the_columns():
    graph = LAYOUTS["Grid"]
    for seed in range(20):
        rows = BitMatrix(instance_rows(1, graph, 9973 * seed), 4)
        mixed = rows @ random_invertible(4, seed)
        assert box_table(1, graph).box(rows.rows) == box_table(1, graph).box(mixed.rows)


@pytest.mark.parametrize(
    ("problem", "rows"), [(1, [1, 1, 1, 0]), (1, [1, 2, 0]), (2, [1, 2, 4, 8]), (3, [1, 1])]
)
def test_rows_that_are_no_instance_are_refused(problem, rows):
    with pytest.raises(InputError, match="no instance"):
        box_table(problem, PATH_OF_4).box(rows)


@pytest.mark.parametrize(
    ("problem", "graph", "message"),
    [
        (1, LocalGraph(2, 2, ((0, 1), (2, 3))), "connected"),
        (1, LocalGraph(5, 1, ()), "up to 4"),
        (4, LAYOUTS["Grid"], "6 wires"),
        (2, LocalGraph(2, 1, ((0, 1), (1, 2))), "not posed"),
        (5, PATH_OF_4, "not 5"),
    ],
)
def test_graphs_without_a_table_are_refused(problem, graph, message):
    with pytest.raises(InputError, match=message):
        box_table(problem, graph)


class Progress(Observer):
    def __init__(self):
        self.heard = []

    def progress(self, task, done, total):
        self.heard.append((done, total))


@pytest.fixture
def was_built(monkeypatch, tmp_path):
    """Asks for one table as a new process would, and says whether it had to be built."""
    monkeypatch.setenv("REFSYNTH_CACHE", str(tmp_path / "cache"))

    def ask():
        monkeypatch.setattr(store, "_loaded", {})
        table = box_table(1, PATH_OF_4, observer := Progress())
        replay(table, range(35))
        return observer.heard[-1:] == [(35, 35)]

    return ask


def test_a_damaged_cache_is_noticed_and_rebuilt(was_built, tmp_path):
    assert was_built()
    assert not was_built()
    (file,) = (tmp_path / "cache").iterdir()
    good = file.read_bytes()
    content = gzip.decompress(good)
    for bad in (
        b"",
        good[: len(good) // 2],
        good[:-1],
        good + b"\0",
        good[:60] + bytes([good[60] ^ 4]) + good[61:],
        gzip.compress(content[:-1]),
        gzip.compress(content.replace(b'"version": 1', b'"version": 2')),
        encode_table(box_table(1, LAYOUTS["Width-2 ladder"])),
    ):
        file.write_bytes(bad)
        assert was_built()
        assert file.read_bytes() == good


def test_a_cache_that_cannot_be_written_is_no_error(was_built, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert was_built()
    assert was_built()


def test_the_sample_of_version_1_opens():
    data = (Path(__file__).parents[2] / "samples" / "box-table-v1.gz").read_bytes()
    table = decode_table(data, 2, PATH_OF_4)
    assert table.depths == box_table(2, PATH_OF_4).depths
    replay(table, range(16))
