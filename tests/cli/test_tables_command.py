"""`refsynth tables`, and `blocks` from the command line."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from refsynth.check.block_invariants import check_box
from refsynth.synth.blocks import store
from refsynth.synth.blocks.local_graph import LAYOUTS


def test_it_shows_table_2(cli):
    layouts = {entry["name"]: entry for entry in cli("tables", "--json").json["layouts"]}
    assert list(layouts) == list(LAYOUTS)
    assert layouts["Grid + diagonals"]["problem_2"][6:] == [144, 43266, 22122, 4]
    assert "1 3 14 15 2" in cli("tables", "--size", 2).out


def test_regenerated_files_hold_the_shipped_tables(cli, tmp_path):
    assert cli("tables", "--size", 2, "--regenerate", "--check", "-o", "new").status == 0
    for problem, graph in store.shipped_tables():
        if graph.upper == 2:
            fresh = store.read_table(tmp_path / "new", problem, graph)
            assert fresh.moves == store.box_table(problem, graph).moves


def test_the_exported_boxes_solve_their_keys_and_are_as_in_the_stored_sample(cli):
    assert cli("tables", "--size", 2, "-o", "out").status == 0
    text = Path("out/width-2-ladder.json").read_text()
    assert text == (Path(__file__).parents[1] / "samples/boxes-v1.json").read_text()
    table = json.loads(text)
    edges = set(map(tuple, table["edges"]))
    for problem, count in ((1, 35), (2, 16), (3, 6)):
        assert len(table[f"problem_{problem}"]) == count
        for key, boxes in table[f"problem_{problem}"].items():
            rows = [int(key[k : k + 2][::-1], 2) for k in range(0, len(key), 2)]
            rows = [rows[0] | 4, rows[1] | 8, 1, 2] if problem == 2 else rows
            for box in boxes:
                check_box(problem, 2, edges, rows, [*map(tuple, box)], 4)


@pytest.mark.parametrize("field", ["depths", "moves"])
def test_the_check_finds_a_wrong_entry(cli, monkeypatch, field):
    graph = LAYOUTS["Width-2 ladder"]
    table = store.box_table(2, graph)
    wrong = replace(table, **{field: bytes([0, *getattr(table, field)[1:]])})
    monkeypatch.setitem(store._loaded, (2, graph), wrong)
    assert cli("tables", "--size", 2, "--check").status == 1


def test_a_graph_of_the_user(cli):
    run = cli("tables", "--graph", "-", "--check", "--json", stdin="0 1\n1 2\n2 3\n")
    assert sum(run.json["layouts"][0]["problem_1"]) == 35


@pytest.mark.parametrize(
    ("arguments", "edges", "message"),
    [
        (["--graph", "-"], "0 1\n1 2\n", "not 3"),
        (["--graph", "-"], "0 1\n2 3\n", "must connect"),
        (["--graph", "-"], "0 -> 1\n", "two-way"),
        (["--graph", "-", "--regenerate"], "0 1\n", "needs -o"),
        (["--graph", "missing.txt"], "", "cannot read"),
        (["--size", "2", "-o", "file/folder"], "", "cannot write"),
    ],
)
def test_bad_input(cli, tmp_path, arguments, edges, message):
    (tmp_path / "file").write_text("")
    run = cli("tables", *arguments, stdin=edges)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert message in run.err


def test_a_trace_of_blocks_is_replayed_on_its_device(cli):
    cli("random", 16, "-o", "m.txt")
    options = ["-t", "grid:4x4", "-m", "blocks", "--audit", "--trace", "t.json", "-o", "c.qasm"]
    assert cli("synth", "m.txt", *options).status == 0
    run = cli("audit", "--trace", "t.json", "--topology", "grid:4x4")
    assert run.status == 0
    assert "block-reversal" in run.out + run.err
