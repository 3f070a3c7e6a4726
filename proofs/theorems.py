"""The theorems, each as the chain of its lemmas, with its reach and what it assumes."""

from proofs import (
    all_pairs,
    block_checkers,
    block_layouts,
    box_tables,
    checker_runs,
    checkers,
    clifford_cuts,
    cut_rank,
    cz_checker,
    elimination,
    formula_ends,
    formula_parts,
    formula_rules,
    formula_steps,
    junction,
    line_guarantees,
    whole_blocks,
    whole_entry,
    whole_inverse,
    whole_kms,
    whole_phases,
    whole_runs,
    whole_tail,
)
from proofs.claim import Theorem
from proofs.vc.contract import assumptions_of

_LAWS = "the laws of rows and of gate lists in vc/theory.py"
_CLIFFORD_LAWS = (
    f"{_LAWS}, clifford_terms.py and reversal_labels.py",
    "the rule for sums in vc/sums.py",
)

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
        "maslov-yang: any phases with a reversal of the line in depth 2n + 2",
        "all n, from the phases to the circuit; the next theorem starts from a tableau",
        whole_tail.CLAIMS,
        (*_CLIFFORD_LAWS, *assumptions_of(whole_tail.REVERSAL_WITH_CZ)),
    ),
    Theorem(
        "maslov-yang: any Clifford on a line in depth 7n - 6",
        "all n, from the task to the circuit, with its signs and outputs, in 2n + 2, 5n or 7n - 2"
        " layers by the kind of target; the last 4 layers of 7n - 6 for n = 2 and all n from 7,"
        " and sampled between",
        (
            *whole_entry.CLAIMS,
            *junction.CLAIMS,
            line_guarantees.CLIFFORD,
            *whole_runs.CLIFFORDS,
        ),
        (*_CLIFFORD_LAWS, *assumptions_of(*whole_entry.ENTRIES, whole_inverse.INVERTED)),
    ),
    Theorem(
        "The twine network: all pairs on a line with n^2 - 1 gates in depth 4n - 4",
        "all n from 2",
        all_pairs.CLAIMS,
        (),
    ),
    Theorem(
        "The cut-rank bound: so many gates must cross a cut",
        "all n, for matrices and Cliffords, with any ancillas",
        (*elimination.CLAIMS, *cut_rank.CLAIMS, *clifford_cuts.CLAIMS),
        (),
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
            *checker_runs.CLAIMS,
        ),
        (
            "the checks of Invariants 3 and 4 pass every block, and that of the CZ basis takes the"
            " rank of those vectors, for all sizes as they do for those that are run",
        ),
    ),
    Theorem(
        "The formula of a certificate has a solution if a circuit exists",
        "the rules against rearrangements for all n; the clauses of a step to 7 wires, and"
        " those of the start and the goal to 5",
        (*formula_steps.CLAIMS, *formula_rules.CLAIMS, *formula_ends.CLAIMS, *formula_parts.CLAIMS),
        (),
    ),
)
