"""The mutation run counts a catch only where a judge that passes on the true code fails."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from proofs.mutation.judges import Bench, Catch, Judge, measured
from proofs.mutation.mutants import mutants_of
from proofs.mutation.tally import share_caught


def halvings(n):
    count = 0
    while n > 1:
        n, count = n // 2, count + 1
    return count


def of_one():
    assert halvings(1) == 0


def of_eight():
    assert halvings(8) == 3


def mutants(*changes):
    return [mutant for mutant in mutants_of(halvings) if mutant.change in changes]


pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
RUNS = {"one": of_one, "eight": of_eight}


def test_a_judge_reaches_only_the_statements_that_it_runs():
    every = list(mutants_of(halvings))
    assert [len(judge.reach) for judge in measured(RUNS, every)] == [2, 3]
    assert halvings(8) == 3


def test_a_judge_that_always_fails_ends_the_run():
    with pytest.raises(SystemExit, match="fails without any mutant: wrong"):
        measured({**RUNS, "wrong": lambda: 1 / 0}, mutants("2 -> 3"))


def test_a_catch_names_its_judge_and_whether_it_ever_ended():
    chosen = mutants("n // 2 -> n * 2", "2 -> 3")
    bench = Bench(measured(RUNS, chosen), 4)
    assert list(map(bench.catch, chosen)) == [Catch("eight", True), Catch("eight", False)]
    assert Bench(measured({"one": of_one}, chosen), 4).catch(chosen[0]) is None


def test_a_mutant_survives_the_judges_for_which_no_time_is_left():
    def slow():
        while time.process_time() < 0.2:
            pass

    (mutant,) = mutants("2 -> 3")
    judges = [Judge("slow", slow, {mutant.place}, 0), Judge("eight", of_eight, {mutant.place}, 1)]
    assert [bool(Bench(judges, seconds).catch(mutant)) for seconds in (0.15, 4)] == [False, True]


def test_a_run_goes_on_from_its_record(tmp_path, capsys):
    chosen, record = mutants("0 -> 1", "2 -> 3"), tmp_path / "record"
    assert share_caught(chosen, {"one": of_one}, 4, record) == 0.5
    assert "halvings: 2 -> 3\n    n, count = (n // 3, count + 1)\n" in capsys.readouterr().out
    assert share_caught(chosen, {}, 4, record) == 0.5
    assert share_caught(chosen, RUNS, 4, record) == 1
    assert "2 of    2  caught, 100.0%: 0 by the time limit, 1 on record" in capsys.readouterr().out
    record.write_text("other text")
    with pytest.raises(SystemExit, match="not the record"):
        share_caught(chosen, RUNS, 4, record)
    assert record.read_text() == "other text"
    with pytest.raises(SystemExit, match="no record can be kept"):
        share_caught(chosen, RUNS, 4, tmp_path / "missing" / "record")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tests", "status"), [("test_witnesses.py", 0), ("test_frozen_formulas.py", 1)]
)
def test_the_command_fails_if_too_few_are_caught(tests, status):
    options = ["core", "--only", "check.witness", "--tests", f"tests/check/{tests}"]
    command = [sys.executable, "-m", "proofs.mutation", *options]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == status and ("survives" in done.stdout) == bool(status)
