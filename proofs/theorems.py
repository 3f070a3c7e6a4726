"""The theorems, each as the chain of its lemmas, with its reach and what it assumes."""

from proofs import (
    all_pairs,
    block_checkers,
    block_layouts,
    box_tables,
    checkers,
    clifford_cuts,
    cut_rank,
    cz_checker,
    elimination,
    formula_ends,
    formula_rules,
    formula_steps,
    junction,
    line_guarantees,
    sorting,
    whole_blocks,
    whole_kms,
    whole_phases,
    whole_runs,
    whole_tail,
)
from proofs.claim import Theorem
from proofs.vc.contract import assumptions_of

_INDUCTION = "induction itself: Z3 proves each base, step and end, and this list joins them"
_AROUND = "the code around the loops joins them for all sizes as it does for those that are run"
_LAWS = "the laws of rows and of gate lists in vc/theory.py"

THEOREMS = (
    Theorem(
        "kms: any invertible matrix on a line in depth 5n",
        "all n, from the matrix to the circuit, with the odd-even network",
        (*whole_kms.CLAIMS, line_guarantees.KMS),
        (_LAWS, *assumptions_of(whole_kms.KMS)),
    ),
    Theorem(
        "blocks: any invertible matrix in depth (n/p)(d1 + d2) + d*",
        "all n and blocks of any sizes, from the matrix to the circuit, given boxes that solve"
        " their Problems; those of the ten layouts are checked one by one, and others sampled",
        (*whole_blocks.CLAIMS, *box_tables.VALID, *block_layouts.CLAIMS, whole_runs.BLOCKS),
        whole_blocks.ASSUMES,
    ),
    Theorem(
        "maslov-yang: any Hadamard-free operator on a line in depth 5n",
        "all n, from the operator to the circuit, with either form of the phase schedule",
        whole_phases.CLAIMS,
        (_LAWS, "the rule for sums in vc/sums.py", *assumptions_of(whole_phases.HADAMARD_FREE)),
    ),
    Theorem(
        "maslov-yang: any Clifford on a line in depth 7n - 6",
        "the depth for n = 2 and all n from 7, and sampled between; that the circuit is the"
        " target is sampled, and audited on every result",
        (
            sorting.NETWORK,
            *whole_tail.CLAIMS,
            *junction.CLAIMS,
            line_guarantees.CLIFFORD,
            *whole_runs.CLIFFORDS,
        ),
        (
            "the two theorems above on the line, and 2n - 2 layers in the tail's n - 1 rounds",
            "a merge finds the runs on any wires as on wires 0 and 1, and adds no depth",
        ),
    ),
    Theorem(
        "The twine network: all pairs on a line with n^2 - 1 gates in depth 4n - 4",
        "all n from 2",
        all_pairs.CLAIMS,
        (_INDUCTION, _AROUND),
    ),
    Theorem(
        "The cut-rank bound: so many gates must cross a cut",
        "all n, for matrices and Cliffords, with any ancillas",
        (*cut_rank.CLAIMS, *clifford_cuts.CLAIMS, *elimination.CLAIMS),
        (
            "one more row or column raises a rank by one at most, and not if it is a sum of others",
            "`crossings` sweeps the cuts for all sizes as it does for those that are run",
            "an idle wire has no 1 in a block across the cut",
        ),
    ),
    Theorem(
        "The auditor accepts exactly the states that the proofs speak of",
        "all n; Invariants 3 and 4 on blocks of up to 4, or 6 with --slow",
        (
            line_guarantees.INVARIANTS,
            *checkers.CLAIMS,
            *elimination.CLAIMS,
            *block_checkers.CLAIMS,
            *cz_checker.CLAIMS,
        ),
        (_INDUCTION, _AROUND, "adding one row to another keeps their span"),
    ),
    Theorem(
        "The formula of a certificate has a solution if a circuit exists",
        "the rules against rearrangements for all n; the clauses of a step to 7 wires, and"
        " those of the start and the goal to 5",
        (*formula_steps.CLAIMS, *formula_rules.CLAIMS, *formula_ends.CLAIMS),
        ("moving gates earlier, sorting them and removing them cannot go on for ever",),
    ),
)
