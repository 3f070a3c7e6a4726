"""Stim loops that are too long to unroll."""

from pathlib import Path

import pytest
import stim

from refsynth.check import CheckError
from refsynth.cli.loops import check_loops
from refsynth.formats.source import Source
from refsynth.formats.stim.circuits import parse_stim

NESTED = """H 0
REPEAT {} {{
CX 0 1 0 1 1 2 2 3 1 2
S 1
REPEAT 2 {{
CX 0 1 0 2 0 3 0 1
}}
}}
CX 1 0 1 0"""


def test_the_bodies_are_improved_and_the_loops_stay(cli):
    run = cli("optimize", "-", "--effort", "fast", stdin=NESTED.format(10**12))
    assert (run.status, "the REPEAT blocks are kept" in run.err) == (0, True)
    ours = run.out.replace(f"REPEAT {10**12} ", "REPEAT 5 ")
    given, made = stim.Circuit(NESTED.format(5)), stim.Circuit(ours)
    assert made.to_tableau() == given.to_tableau()
    assert len(made[1].body_copy()[-1].body_copy()[0].targets_copy()) == 4


def test_a_memory_experiment_keeps_its_error_model(cli):
    def circuit(rounds):
        task = "surface_code:rotated_memory_z"
        return stim.Circuit.generated(
            task, distance=3, rounds=rounds, after_reset_flip_probability=0.1
        )

    Path("long.stim").write_text(str(circuit(1_000_001)))
    assert cli("optimize", "long.stim", "--effort", "fast", "-o", "new.stim").status == 0
    made = stim.Circuit(Path("new.stim").read_text().replace("REPEAT 1000000", "REPEAT 3"))
    assert made.detector_error_model() == circuit(4).detector_error_model()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--format", "qasm"], "only Stim can express"),
        (["--allow-permutation"], "each round"),
        (["--route", "-t", "line"], "each round"),
    ],
)
def test_what_a_loop_rules_out_is_refused(cli, flags, cause):
    run = cli("optimize", "-", *flags, stdin=NESTED.format(10**6))
    assert (run.status, cause in run.err) == (2, True)


def test_a_gate_moved_into_a_loop_fails_the_check():
    texts = ("REPEAT 2 {\nH 0\nS 0\n}", "H 0\nREPEAT 2 {\nS 0\n}")
    with pytest.raises(CheckError):
        check_loops(*(parse_stim(Source.from_text(text), keep_loops=True) for text in texts))
