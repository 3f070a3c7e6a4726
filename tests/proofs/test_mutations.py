"""The quick proofs alone catch these faults in the shipped code, and most others."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from proofs import (
    cut_rank,
    formula_rules,
    formula_steps,
    whole_clifford,
    whole_kms,
    whole_phases,
    whole_steps,
)
from proofs.claim import RefutedError
from proofs.loops import broken, rewritten
from proofs.mutation.__main__ import LISTS
from proofs.mutation.listed import listed_mutants
from proofs.mutation.mutants import mutants_of
from refsynth.bounds.cut_rank import _gates_across
from refsynth.check.formula import rows_formula
from refsynth.check.formula.clauses import _may_lead
from refsynth.synth.blocks.algorithm_1 import BlockReduction
from refsynth.synth.clifford.line import _merged_around, last_round_parity
from refsynth.synth.clifford.phase_schedule import add_swap_plus, phase_schedule
from refsynth.synth.line.kms import _sort_labels
from refsynth.synth.line.networks import odd_even_network

FAULTS = {
    "kms picks the other box": (
        whole_kms, _sort_labels, "[u >> lower & 1]", "[1 - (u >> lower & 1)]",
    ),
    "blocks picks the wrong columns": (
        whole_steps, BlockReduction._sort_labels, "else held[index]", "else labels[1:-1]",
    ),
    "blocks reads its columns in the wrong order": (
        whole_steps, BlockReduction._apply_box, "reversed(columns)", "columns",
    ),
    "Algorithm 2 lists too few earlier boxes": (
        whole_phases, phase_schedule, "if k != j and", "if k < j and",
    ),
    "Lemma 3 ignores the earlier boxes": (
        whole_phases, add_swap_plus, "exponent := row_j[k]", "exponent := 0 * row_j[k]",
    ),
    "maslov-yang omits its merges": (
        whole_clifford, _merged_around, "merge_pair_runs(gates[start:stop])", "gates[start:stop]",
    ),
    "the cut-rank bound always adds its extra gate": (
        cut_rank, _gates_across, " and top_left + across + low_right == n", "",
    ),
    "the Clifford size formula forbids two disjoint gates in a row": (
        formula_rules, _may_lead, "or earlier < later", "or (are_cnots and earlier < later)",
    ),
    "the linear formula drops arcs of span 5 or more": (
        formula_steps, rows_formula, "masks[c])]", "masks[c]) if abs(c - t) < 5]",
    ),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_quick_proof_refutes_the_fault(fault):
    module, *edit = FAULTS[fault]

    def quick_proofs():
        own = [c for c in module.CLAIMS if c.name.startswith(edit[0].__name__ + " ")]
        for claim in own or module.CLAIMS:
            if not claim.slow:
                claim.proof()

    with pytest.raises(RefutedError):
        broken(quick_proofs, *edit)()


def test_each_mutant_has_one_change_and_is_undone():
    results = {}
    for mutant in mutants_of(last_round_parity):
        with rewritten(last_round_parity, mutant.source):
            results[mutant.change] = last_round_parity(6)
    assert results == {
        "(n - 1) % 2 -> (n - 1) // 2": 2,
        "n - 1 -> n + 1": 1,
        "1 -> 2": 0,
        "2 -> 3": 2,
    }
    assert last_round_parity(6) == 1


@pytest.mark.slow
@pytest.mark.parametrize("part", ["algorithms", "sizes"])
def test_the_proofs_catch_most_mutants_of_the_methods(part):
    command = [sys.executable, "-m", "proofs.mutation", part]
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True)


LISTED = {
    "file": "refsynth/synth/line/networks.py",
    "old": "= 0) ->",
    "new": "= 1) ->",
    "note": "x",
}


def test_a_listed_mutant_changes_its_function_and_is_undone(tmp_path):
    (file := tmp_path / "list.json").write_text(json.dumps([LISTED]))
    (mutant,) = listed_mutants(file)
    with rewritten(mutant.function, mutant.source):
        assert odd_even_network(3)[0] == range(1, 2, 2)
    assert odd_even_network(3)[0] == range(0, 2, 2)


@pytest.mark.parametrize("file", LISTS, ids=lambda file: file.name)
def test_the_kept_lists_still_fit_the_source(file):
    assert len(listed_mutants(file)) >= (6 if file.stem == "sizes_later" else 30)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[", "is not JSON"),
        ({}, "must hold a list"),
        ([{"file": 1}], "mutant 1: it must be an object"),
        ([LISTED, LISTED | {"file": "../README.md"}], "mutant 2: .* no Python file of refsynth"),
        ([LISTED | {"old": "range("}], r"occurs \d+ times"),
        ([LISTED | {"new": "= ) ->"}], "mutant 1: expected|invalid syntax"),
        ([LISTED | {"old": "Sequence[Sequence[int]]", "new": "int"}], "must change one function"),
    ],
)
def test_a_faulty_list_is_refused_with_its_place(tmp_path, content, words):
    file = tmp_path / "list.json"
    file.write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(SystemExit, match=words):
        listed_mutants(file)
