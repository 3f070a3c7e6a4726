"""The network of `blocks` as whole functions, for any number of blocks of any sizes.

The ghost `held` says which labels each block holds at first, and block_rounds.py what becomes of
them. The ghost `kind` is the Problem that the boxes solve.
"""

from typing import Any

from z3 import And, If, Implies, Not

from proofs import block_depths, block_diagonal, block_labels, block_rounds
from proofs.block_dealing import forward
from proofs.block_depths import are_within, deepest, is_deepest, layers, pays, pays_more
from proofs.block_diagonal import is_diagonal, sorted_out
from proofs.block_invariants import can_sort, columns_of, invariant_3, keeps, poses, serves
from proofs.block_labels import end_of, has_wires, merging, own, shares, split, start
from proofs.block_order import in_order, order_by_ends, ordered, sorted_is_ordered
from proofs.block_rounds import (
    before,
    next_pair,
    partway,
    quiet_round,
    round_ends,
    skipped,
    sorts,
    stays_sorted,
)
from proofs.block_shapes import (
    BOXES,
    COUNT,
    FIXED,
    FIXED_ROWS,
    MATRICES,
    OWN_ROWS,
    SIZES,
    SQUARE,
    STARTS,
    WORK,
    sorting,
    term_of,
    tracking,
    wire_ghosts,
)
from proofs.vc.algebra import GRAPHS, SETS, item, length
from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.lemmas import at, witness
from proofs.vc.library import OBSERVERS
from proofs.vc.theory import (
    HOLDING,
    INT,
    Term,
    below,
    bit,
    depth,
    every,
    finish,
    fresh,
    least,
)
from proofs.vc.values import CNOTS, NUMBER, NUMBERS, Clauses, Seq, gates, record_of
from proofs.whole_box import APPLY_BOX
from proofs.whole_merge_split import HELD, MERGE_SPLIT, block_facts, holds
from refsynth.model import Stage
from refsynth.synth.blocks.algorithm_1 import BlockReduction


class _Network:
    """The terms of one call of `_sort_labels`, in round t."""

    def __init__(self, v: Any, t: Term = 0) -> None:
        self.v, self.t, self.kind, self.limit = v, t, v.ghost.kind, v.ghost.rounds
        self.sizes, self.boxes = term_of(v.old.stage.blocks), term_of(v.old.boxes)
        self.run = self.sizes, v.ghost.held, t
        self.last = length(self.sizes) - 1

    def time(self, t: Term) -> Term:
        """When round t can begin."""
        return depth(gates(self.v.old.self.gates)) + layers(self.boxes, least(t, self.limit))

    def state(self, held: Term, passed: Term) -> Clauses:
        """The boxes of this round are done on the wires before `passed`."""
        v, t, done = self.v, self.t, gates(self.v.self.gates)

        def is_on_time(w: Term) -> tuple[Term, Term]:
            due = If(below(passed, w), self.time(t + 1), self.time(t))
            return finish(done, w) <= due, finish(done, w)

        return {
            **tracking(v, v.rows),
            **holds(v.held, self.sizes, held),
            "the rows keep their invariants": can_sort(
                term_of(v.rows), self.sizes, held, self.kind
            ),
            "no wire is late": every(is_on_time),
        }

    def front(self, step: Term) -> Term:
        """The first block after the boxes of so many listed pairs."""
        return If(step == 0, 0, self.v.pairs[step - 1] + 2)

    def are_unlisted(self, first: Term, stop: Term) -> list[Any]:
        """The pairs that the round leaves out between two blocks are in order."""
        v, now = self.v, before(*self.run)
        b = witness(quiet := ordered(now, first, least(stop, self.last), self.t))
        place = v.places[-1](b / 2)
        is_due = And(below(self.last, b), (b + self.t) % 2 == 0, Not(in_order(now, b)))
        return [
            *self.order_of(b),
            Implies(is_due, And(below(v.pairs.length, place), v.pairs[place] == b)),
            *(quiet, skipped(*self.run, first, stop)),
        ]

    def order_of(self, b: Term) -> list[Any]:
        """The labels are out of order only before round `limit`."""
        now = before(*self.run)
        return [
            order_by_ends(self.sizes, now, b),
            sorted_is_ordered(self.sizes, now, b),
            stays_sorted(self.t, self.sizes, self.v.ghost.held, self.limit),
        ]

    def round_begins(self) -> list[Any]:
        even, odd = (deepest(self.boxes, parity) for parity in (0, 1))
        depths = (is_deepest(self.boxes, parity, 0) for parity in (0, 1))
        return [round_ends(*self.run, 0), *depths, pays(even, odd, self.t)]


def _between_rounds(v: Any) -> Clauses:
    net = _Network(v, v.steps[0])
    return net.state(before(*net.run), 0)


def _in_a_round(v: Any) -> Clauses:
    net = _Network(v, v.steps[0])
    front = net.front(v.steps[1])
    return net.state(partway(*net.run, front), start(net.sizes, front))


def _round_begins(v: Any) -> list[Any]:
    return _Network(v, v.steps[0]).round_begins()


def _before_a_merge(v: Any) -> list[Any]:
    net, b = _Network(v, v.steps[0]), v.index
    front = net.front(v.steps[1])
    return [
        And(front >= 0, front <= b, b < net.last, (b + net.t) % 2 == 0),
        *net.order_of(b),
        And(Not(in_order(before(*net.run), b)), net.t < net.limit),
        *net.are_unlisted(front, b),
        next_pair(*net.run, b),
        block_labels.starts_rise(b, net.sizes, front),
    ]


def _box_of(v: Any, rows: Seq, b: Term) -> tuple[Term, ...]:
    net = _Network(v, v.steps[0])
    return term_of(rows), net.sizes, partway(*net.run, b), net.boxes, net.kind, b


def _box_ghosts(v: Any) -> dict[str, Any]:
    net = _Network(v, v.steps[0])
    mask = columns_of(net.sizes, partway(*net.run, v.index), net.kind, v.index)
    return {**vars(v.ghost), "mask": mask, "ready": net.time(net.t)}


def _before_a_box(v: Any) -> list[Any]:
    net, b = _Network(v, v.steps[0]), v.index
    now = partway(*net.run, b)
    return [
        *(poses(*_box_of(v, v.rows, b)), at(serves(net.boxes, net.sizes, net.kind), b)),
        *(split(net.sizes, now, b), merging(net.sizes, now, b, b)),
    ]


def _after_a_box(v: Any) -> list[Any]:
    net, b = _Network(v, v.steps[0]), v.index
    depths = (at(are_within(net.boxes, k, deepest(net.boxes, k)), b) for k in (0, 1))
    return [
        net.front(v.steps[1]) == b + 2,
        *(keeps(*_box_of(v, v.head.rows, b), term_of(v.rows)), *depths),
        net.time(net.t) + v.boxes[b].worst_depth <= net.time(net.t + 1),
    ]


def _round_is_over(v: Any) -> list[Any]:
    net = _Network(v, v.head.steps[0])
    front = net.front(v.pairs.length)
    return [
        below(net.last + 2, front),
        *net.are_unlisted(front, net.last + 1),
        *(round_ends(*net.run, net.last + 1), *net.order_of(v.pairs[0])),
        net.time(net.t) <= net.time(net.t + 1),
    ]


def _is_result(v: Any) -> list[Any]:
    net = _Network(v, v.number)
    even, odd = (deepest(net.boxes, parity) for parity in (0, 1))
    return [
        *(*net.are_unlisted(0, net.last), quiet_round(*net.run)),
        sorted_out(term_of(v.rows), net.sizes, before(*net.run), net.kind),
        pays_more(net.limit, least(net.t, net.limit), even, odd, even, odd),
    ]


def _requires(v: Any) -> Clauses:
    net, labels, held = _Network(v), v.stage.labels, v.ghost.held
    end = end_of(net.sizes)

    def is_held(b: Term, w: Term) -> tuple[Term, ...]:
        is_own = And(
            below(length(net.sizes), b), below(item(net.sizes, b), w - start(net.sizes, b))
        )
        return Implies(is_own, bit(own(held, b), labels[w])), item(net.sizes, b), labels[w]

    return {
        **tracking(v, v.stage.rows),
        "the rows have their invariants": can_sort(
            term_of(v.stage.rows), net.sizes, held, net.kind
        ),
        "each pair of blocks has its boxes": serves(net.boxes, net.sizes, net.kind),
        "Problem 1 alone is on half of the labels": (v.both_halves == 0) == (net.kind == 1),
        "each wire has a label": labels.length >= end,
        "the labels differ": every(
            lambda u, w: (
                Implies(And(below(end, u, w), u != w), labels[u] != labels[w]),
                labels[u],
                labels[w],
            )
        ),
        "they are those of its block": every(is_held),
        "so many rounds sort them": sorts(net.sizes, held, net.limit),
    }


def _ensures(v: Any) -> Clauses:
    net, rows = _Network(v), term_of(v.result.rows)
    return {
        "the result is square": v.result.num_columns == v.result.rows.length,
        **tracking(v, v.result.rows),
        "it is block triangular": invariant_3(rows, net.sizes, forward(net.sizes)),
        "after Step 2 it is block diagonal": Implies(net.kind != 1, is_diagonal(rows, net.sizes)),
        "the depth is bounded": depth(gates(v.self.gates)) <= net.time(net.limit),
    }


def _laws(v: Any) -> list[Any]:
    net = _Network(v)
    return [
        *(
            SETS,
            GRAPHS,
            block_facts(net.sizes, v.ghost.held),
            at(shares(net.sizes, v.ghost.held), 0),
        ),
        *(
            has_wires(net.sizes, 0),
            at(serves(net.boxes, net.sizes, net.kind), 0),
            *net.round_begins(),
        ),
    ]


_CARRIED = {"rows": OWN_ROWS, "held": HELD, "self.gates": CNOTS, "self.times": NUMBERS}
SORT_LABELS = Contract(
    BlockReduction._sort_labels,
    "_sort_labels on blocks keeps Invariants 3 and 4, and sorts the labels within its bound",
    {
        "self": WORK,
        "stage": record_of(Stage, rows=FIXED_ROWS, labels=FIXED, blocks=SIZES),
        "boxes": BOXES,
        "both_halves": NUMBER,
    },
    SQUARE,
    changes=["self.gates", "self.times"],
    ghosts=lambda: {
        **wire_ghosts(),
        "held": fresh("held", HOLDING),
        **{name: fresh(name, INT) for name in ("kind", "rounds")},
    },
    requires=_requires,
    laws=_laws,
    lemmas=[c for m in (block_rounds, block_diagonal, block_depths) for c in m.LEMMAS.claims],
    hints=_is_result,
    ensures=_ensures,
    loops=[
        Invariant(
            _between_rounds,
            _CARRIED,
            lambda v: v.ghost.rounds + 1 - v.steps[0],
            _round_is_over,
            head_hints=_round_begins,
        ),
        Invariant(_in_a_round, _CARRIED, hints=_after_a_box),
    ],
    calls=[
        Call(
            MERGE_SPLIT,
            lambda v: {
                "sizes": (net := _Network(v, v.steps[0])).sizes,
                "held": partway(*net.run, v.index),
            },
            _before_a_merge,
        ),
        Call(APPLY_BOX, _box_ghosts, _before_a_box),
        sorting(lambda frame: own(frame.rules.ghost.held, frame.path.indices[-1])),  # type: ignore[attr-defined]
        *(STARTS, COUNT, MATRICES, OBSERVERS),
    ],
    unreached=[],
    control=("stage.labels[s : s + size]", "stage.labels[s : s + min(size, 300)]"),
)
