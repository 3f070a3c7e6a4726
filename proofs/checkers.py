"""The auditor's checks on a line accept exactly the states that the proofs speak of, for all n."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any
from unittest.mock import MagicMock

import z3

from proofs.claim import Claim, prove
from proofs.line_guarantees import AGREE, IS_ALLOWED
from proofs.links import Statement, joining
from proofs.loops import Loop, broken, replacing
from proofs.statements import (
    always,
    any_state,
    i,
    invariant_1,
    invariant_2,
    is_northwest,
    j,
    n,
    w,
    within,
)
from proofs.symbolic import Cells, Number, Row, as_row, assume, decide, on_every_path
from proofs.vc.induction import induction
from proofs.vc.theory import BOOL, INT, Term, function
from refsynth.check import CheckError, Witness, invariants

_holder = function("holder", INT, INT)
_mask = function("mask", INT, INT, BOOL)
"""The entries of `earlier`, as `labelled` makes it."""
_label = any_state().label
_KINDS = (invariant_1, invariant_2, is_northwest)
_accepts_row = function("accepts row", INT, INT, BOOL)
_accepts = function("accepts", INT, BOOL)
"""For the check of each of `_KINDS`."""


def _is_above(w: Term, j: Term) -> Term:
    """Whether column j is the label of a wire above w."""
    return z3.And(within(j), _holder(j) < w)


def _is_row_exact(kind: int, w: Term) -> Term:
    stated = z3.ForAll([j], z3.Implies(within(j), _KINDS[kind](any_state(), w, j)))
    return z3.Implies(within(w), _accepts_row(kind, w) == stated)


def _inverse(i: Term) -> Term:
    is_undone = z3.And(within(_holder(i), _label(i)), _label(_holder(i)) == i)
    return z3.Implies(within(i), z3.And(is_undone, _holder(_label(i)) == i))


SHAPE = Statement(
    "the checks first refuse a matrix that is not square and labels that are no permutation, as"
    " they do at n = 3",
    lambda i, j: z3.And(_inverse(i), z3.Implies(any_state().entry(i, j), within(j))),
)
MASK_STEP = Statement(
    "the first mask is empty, and each of the others has one more label",
    lambda w, j: z3.And(
        z3.Not(_mask(0, j)),
        z3.Implies(within(w), _mask(w + 1, j) == z3.Or(_mask(w, j), j == _label(w))),
    ),
)
MASKS = Statement(
    "the mask of a wire holds the labels above it",
    lambda w, j: z3.Implies(within(w), _mask(w, j) == _is_above(w, j)),
)
ROWS = Statement(
    "each of the three checks accepts a row just if it has what the proofs state", _is_row_exact
)
EVERY_ROW = Statement(
    "each of them accepts a matrix just if it accepts every row, as it does at n = 3",
    lambda kind: _accepts(kind) == z3.ForAll([i], z3.Implies(within(i), _accepts_row(kind, i))),
)
EXACT = Statement(
    "the checks of Invariants 1 and 2 and of northwest form accept just what has them",
    lambda kind: _accepts(kind) == always(_KINDS[kind], any_state()),
)
KMS_PASSES = Statement(
    "the auditor accepts the states that the contracts of kms allow",
    lambda kind: z3.Implies(IS_ALLOWED[kind], _accepts(kind)),
)


def accepts(run: Callable[[], object]) -> bool:
    try:
        run()
    except CheckError:
        return False
    return True


def checks_one_row(kind: int, check_row: Callable[[Any], object]) -> None:
    """On any row of any matrix. Only the wording of the failure is replaced."""
    state, earlier = any_state(), Cells(lambda wire: Row(partial(_mask, wire)))
    labels = MagicMock(__getitem__=lambda _, wire: state.labels[wire])
    shipped = SimpleNamespace(rows=state.rows, labels=labels, earlier=earlier)
    wording = {"wrong_cell": lambda *_: CheckError(Witness("", "")), "lowest_bit": id}

    def run() -> z3.BoolRef:
        if not decide(within(w)):
            return ROWS.conclusion(kind, w)
        with replacing(invariants.labelled, **wording):
            assume(_accepts_row(kind, w) == accepts(partial(check_row, shipped)))
        return ROWS.conclusion(kind, w)

    shape = z3.ForAll([j], z3.And(SHAPE.premise(j, w), SHAPE.premise(w, j)))
    on_every_path(run, shape, z3.ForAll([j], MASKS.premise(w, j)), first=n == 2)


def masks_grow_by_a_label() -> z3.BoolRef:
    loop, masks = Loop(invariants.labelled, 0), list[Row | int]([0, Row(partial(_mask, w))])
    (first,) = loop.before(rows=(), labels=())["earlier"]
    loop.step(earlier=masks, label=any_state().labels.at(w), int=lambda label: label)
    assume(_mask(0, j) == as_row(first).bit(j))
    assume(z3.Implies(within(w), _mask(w + 1, j) == as_row(masks[2]).bit(j)))
    return MASK_STEP.conclusion()


def masks_hold_the_earlier_labels() -> None:
    held = induction(
        MASKS.formula,
        lambda earlier, w, j: [
            *(earlier(w - 1, j), MASK_STEP(w - 1, j), SHAPE(w - 1, j), SHAPE(j, j)),
        ],
    )
    MASKS.follows_from(held(w, j))


def rows_are_checked() -> None:
    wire: Any = Number(w)

    def northwest(state: Any) -> None:
        Loop(invariants.check_northwest, 0).step(n=Number(n), index=wire, row=state.rows[wire])

    checks_one_row(0, lambda state: invariants.invariant_1_on(state, [wire]))
    checks_one_row(1, lambda state: invariants.invariant_2_on(state, [wire]))
    checks_one_row(2, northwest)


def matrices_are_checked() -> None:
    for kind in range(len(_KINDS)):
        every_row = z3.ForAll([w], ROWS.premise(kind, w))
        prove(EXACT.conclusion(kind), every_row, EVERY_ROW.premise(kind))


def kms_passes() -> None:
    for kind in range(len(IS_ALLOWED)):
        prove(KMS_PASSES.conclusion(kind), EXACT.premise(kind), AGREE.premise(kind))


_masks = partial(on_every_path, masks_grow_by_a_label)

CLAIMS = (
    Claim(
        "Each of the auditor's masks has one more label than the last",
        "all n",
        _masks,
        broken(_masks, invariants.labelled, "earlier[-1] | ", ""),
    ),
    joining("By induction, a row's mask holds the labels above it", masks_hold_the_earlier_labels),
    Claim(
        "The checks of Invariants 1 and 2 and of northwest form are exact on any one row",
        "all n",
        rows_are_checked,
        broken(rows_are_checked, invariants.invariant_2_on, "column > label", "column > label + 1"),
    ),
    joining("So they are exact on any matrix", matrices_are_checked),
    joining("So they accept the states of kms", kms_passes),
)
