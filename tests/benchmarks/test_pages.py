"""Every measured table of the manual is the work of a benchmark."""

import ast
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from benchmarks import tables
from benchmarks.common import Contest, Run, contest_cells, main, ratio, spread

SOURCES = {path.stem: path for path in Path(tables.__file__).parent.glob("*.py")}
PAGES = sorted(tables.PAGES.glob("*.md"))
MARKED = re.compile(r"^<!-- table (\S+) -->\n(.*?)^<!-- end -->$", re.DOTALL | re.MULTILINE)


def published_by(source):
    calls = (node for node in ast.walk(ast.parse(source.read_text())) if isinstance(node, ast.Call))
    return [ast.literal_eval(c.args[0]) for c in calls if ast.unparse(c.func) == "publish"]


def test_markers_and_benchmarks_name_the_same_tables_once():
    marked = [name for page in PAGES for name, _ in MARKED.findall(page.read_text())]
    published = [name for source in SOURCES.values() for name in published_by(source)]
    assert marked and len(set(marked)) == len(marked)
    assert sorted(marked) == sorted(published)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if MARKED.search(page.read_text())], ids=lambda page: page.name
)
def test_each_table_is_filled_and_names_its_own_benchmark(page):
    for name, body in MARKED.findall(page.read_text()):
        table, _, caption = body.partition("\n\n")
        rows = table.splitlines()
        assert len(rows) > 2, f"{name} is empty"
        assert len({row.count("|") for row in rows}) == 1, f"{name} is ragged"
        command = re.match(r"`python -m benchmarks\.(\w+) ", caption)
        assert command and name in published_by(SOURCES[command[1]]), name
        assert re.search(r"commit [0-9a-f]{7}", caption), f"{name} names no commit"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_table_stands_outside_markers(page):
    assert not re.findall(r"^\s*(?:\||<!--).*", MARKED.sub("", page.read_text()), re.MULTILINE)


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "PAGES", tmp_path)
    monkeypatch.setattr(sys, "argv", ["benchmarks/demo.py", "--write"])
    path = tmp_path / "page.md"
    path.write_text("a\n<!-- table t -->\nold\n<!-- end -->\n<!-- table u -->\nu\n<!-- end -->\n")
    return path


def test_publish_replaces_only_its_own_table_and_only_when_asked(page):
    before = page.read_text()
    tables.publish("t", ["n"], [[1]])
    assert page.read_text() == before
    tables.publish("t", ["n"], [[1]], write=True)
    found = dict(MARKED.findall(page.read_text()))
    assert found["t"].startswith("| n |\n| --- |\n| 1 |\n\n`python -m benchmarks.demo --write`")
    assert found["u"] == "u\n"
    with pytest.raises(SystemExit, match="marks a table v"):
        tables.publish("v", ["n"], [[1]], write=True)


def test_the_parts_of_a_table_keep_each_others_rows_and_name_their_commits(page, monkeypatch):
    def written(commit, *rows, header=("Row", "n")):
        monkeypatch.setattr(tables, "measured_commit", lambda: commit)
        tables.publish("t", header, rows, samples="5 inputs", among=["a", "b"], write=True)
        table, caption = dict(MARKED.findall(page.read_text()))["t"].split("\n\n")
        return table.splitlines()[2:], re.search("5 inputs; commit (.*?),", caption)[1]

    assert written("c1", ["b", 1]) == (["| b | 1 |"], "c1")
    assert written("c2", ["a", 2]) == (["| a | 2 |", "| b | 1 |"], "c1 and c2")
    assert written("c3", ["a", 3], ["b", 4]) == (["| a | 3 |", "| b | 4 |"], "c3")
    assert written("c4", ["a", 5], header=("Row", "m")) == (["| a | 5 |"], "c4")
    with pytest.raises(SystemExit, match="no place for the rows"):
        written("c5", ["z", 6])


def test_writers_at_the_same_time_lose_no_row(page, monkeypatch):
    monkeypatch.setattr(tables, "measured_commit", lambda: "c1")
    labels = [f"row {k}" for k in range(40)]

    def write(label):
        tables.publish("t", ["Row"], [[label]], among=labels, write=True)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, labels))
    assert re.findall(r"row \d+", page.read_text()) == labels


def test_a_run_that_fails_leaves_the_page_as_it_was(page):
    before = page.read_text()
    with pytest.raises(ZeroDivisionError):
        tables.publish("t", ["n"], ([1 / n] for n in (1, 0)), write=True)
    assert page.read_text() == before


def test_the_command_line_picks_parts_and_never_writes_a_long_run(monkeypatch):
    ran = []

    def first_part(run):
        ran.append(("first", run))

    def second(run):
        ran.append(("second", run))

    for arguments in (["--write"], ["first-part", "--long"]):
        monkeypatch.setattr(sys, "argv", ["demo", *arguments])
        main("", first_part, second)
    for arguments in (["third"], ["--long", "--write"]):
        monkeypatch.setattr(sys, "argv", ["demo", *arguments])
        with pytest.raises(SystemExit):
            main("", first_part, second)
    assert ran == [
        ("first", Run(write=True)),
        ("second", Run(write=True)),
        ("first", Run(long=True)),
    ]


def test_ratios_have_two_digits_and_no_exponent():
    assert [ratio(x, 1) for x in (0.0456, 1.0, 12.6, 2345)] == ["0.046x", "1x", "13x", "2,300x"]


def test_summaries_keep_the_range_and_the_losses_in_sight():
    assert [spread(counts) for counts in ([7, 7], [1, 2], [990, 1020])] == [
        "7",
        "1.5 (1\N{EN DASH}2)",
        "1,005 (990\N{EN DASH}1,020)",
    ]
    contests = [Contest(1, 8, 1, 0.1), Contest(4, 4, 2, 0.1), Contest(2, 2 / 1.728, 6, 0.1)]
    assert contest_cells(contests) == [3, "0.60 (0.12\N{EN DASH}1.73)", 1, "3, 0.1"]
