"""The lists of labels that the blocks hold, and `_merge_split` as a whole function."""

from typing import Any

from z3 import And, Implies

from proofs import block_labels
from proofs.block_labels import block, is_pair, merged, merging, own, pair, shares, split
from proofs.block_shapes import FIXED, lists, sorting
from proofs.vc.algebra import BITS, SETS, item, length, nth, nth_of_parts
from proofs.vc.contract import Contract
from proofs.vc.lemmas import wherever
from proofs.vc.theory import (
    HOLDING,
    LIST,
    Term,
    below,
    every,
    fresh,
)
from proofs.vc.values import NUMBER, Clauses, Seq, list_of
from proofs.whole_terms import each
from refsynth.synth.blocks import algorithm_1

HELD = list_of(FIXED)


def holds(held: Seq, sizes: Term, state: Term) -> Clauses:
    def is_label(b: Term, k: Term) -> tuple[Term, Term]:
        is_there = And(below(length(sizes), b), below(item(sizes, b), k))
        return Implies(is_there, held[b][k] == nth(own(state, b), k)), held[b][k]

    def has_size(b: Term) -> Term:
        return held[b].length == item(sizes, b)

    return {
        "the blocks share out the labels": shares(sizes, state),
        "each block holds its number of labels": And(
            held.length == length(sizes), each(held.length, has_size, lambda b: held[b].length)
        ),
        "the labels follow the network": every(is_label),
    }


def block_facts(sizes: Term, state: Term) -> Any:
    return wherever(lambda b: (block(sizes, state, b), item(sizes, b)))


def _merge_laws(v: Any) -> list[Any]:
    sizes, state, b = v.ghost.sizes, v.ghost.held, v.index
    both = pair(state, b)
    return [
        *(SETS, split(sizes, state, b), block(sizes, state, b), block(sizes, state, b + 1)),
        *(merging(sizes, state, b, b), BITS),
        wherever(lambda c: (merging(sizes, state, b, c), item(sizes, c))),
        wherever(lambda k: (nth_of_parts(both, item(sizes, b), k), nth(both, k))),
    ]


MERGE_SPLIT = Contract(
    algorithm_1._merge_split,
    "_merge_split gives the upper of two blocks their smaller labels",
    {"held": HELD, "index": NUMBER},
    FIXED,
    changes=["held"],
    ghosts=lambda: {"sizes": fresh("sizes", LIST), "held": fresh("held", HOLDING)},
    requires=lambda v: {
        "the pair exists": is_pair(v.ghost.sizes, v.ghost.held, v.index),
        **holds(v.held, v.ghost.sizes, v.ghost.held),
    },
    laws=_merge_laws,
    lemmas=block_labels.LEMMAS.claims,
    ensures=lambda v: {
        **holds(v.held, v.ghost.sizes, merged(v.ghost.sizes, v.ghost.held, v.index)),
        "it returns the labels of both": lists(v.result, pair(v.ghost.held, v.index)),
    },
    calls=[sorting(lambda frame: pair(frame.rules.ghost.held, frame.rules.old.index))],  # type: ignore[attr-defined]
    unreached=[],
    control=("labels[size:]", "labels[size:][:300]"),
)
