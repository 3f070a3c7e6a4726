"""What users are told of the methods on a line is what the contracts prove."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import z3

from proofs import statements, whole_kms, whole_terms
from proofs.claim import Claim
from proofs.links import Statement
from proofs.loops import Run, broken, with_names
from proofs.statements import always, any_state, n
from proofs.symbolic import Number, decide, given, on_every_path, term
from proofs.vc.path import Path
from proofs.vc.theory import bit, every
from proofs.vc.values import NUMBERS, ROWS, unknown
from refsynth.driver.registry import method_named
from refsynth.synth.clifford.line import depth_on_line


def kms_is_promised(per_round: int) -> z3.BoolRef:
    """With no network named."""
    names = {"_network": lambda _: None, "range": Run.upto, "len": lambda run: Number(run.length)}
    guarantee = with_names(method_named("kms").guarantee, **names)
    return term(guarantee(SimpleNamespace(n=Number(n)))) == per_round * n


def cliffords_are_promised() -> z3.BoolRef:
    given(n >= 2)
    fits, is_free = z3.Bools("fits_reversal is_hadamard_free")
    tests = {
        "_fits_reversal": lambda *_: decide(fits),
        "is_hadamard_free": lambda _: decide(is_free),
    }
    promised = with_names(depth_on_line, **tests)(SimpleNamespace(num_qubits=Number(n)))
    return term(promised) == z3.If(fits, 2 * n + 2, z3.If(is_free, 5 * n, 7 * n - 6))


IS_ALLOWED = z3.Bools("contract_1 contract_2")
"""Whether any one state has Invariant 1, or 2, as the contracts word it."""
_STATED = (statements.invariant_1, statements.invariant_2)
AGREE = Statement(
    "Invariants 1 and 2 in the contracts of kms imply them as the auditor's proofs word them",
    lambda kind: z3.Implies(IS_ALLOWED[kind], always(_STATED[kind], any_state())),
)


def invariants_agree(*invariants: Any) -> None:
    rows, labels, state = unknown(ROWS, "rows"), unknown(NUMBERS, "labels"), any_state()
    for kind, invariant in enumerate(invariants):
        path = Path([], [])
        path.assume(
            z3.Implies(IS_ALLOWED[kind], z3.And(*invariant(rows, labels, n).values())),
            every(lambda i, j: (state.entry(i, j) == bit(rows[i], j), state.entry(i, j))),
            every(lambda i: (state.label(i) == labels[i], state.label(i))),
        )
        path.check(AGREE.conclusion(kind), "they agree")


_cliffords = partial(on_every_path, cliffords_are_promised)
KMS = Claim(
    "The registry promises n rounds of 2 + 3 layers for kms",
    "all n",
    partial(on_every_path, partial(kms_is_promised, sum(whole_kms.LAYERS))),
    partial(on_every_path, partial(kms_is_promised, sum(whole_kms.LAYERS) + 1)),
)
CLIFFORD = Claim(
    "maslov-yang promises 2n + 2, 5n or 7n - 6 layers, by the kind of its target",
    "all n",
    _cliffords,
    broken(_cliffords, depth_on_line, "5 * n", "5 * min(n, 900)"),
)
INVARIANTS = Claim(
    "The contracts of kms keep Invariants 1 and 2 as the auditor words them",
    "all n",
    partial(invariants_agree, whole_terms.invariant_1, whole_terms.invariant_2),
    partial(invariants_agree, whole_terms.invariant_1, whole_terms.invariant_1),
)
CLAIMS = (KMS, CLIFFORD, INVARIANTS)
