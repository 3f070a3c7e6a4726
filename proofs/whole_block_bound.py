"""`depth_bound` as a whole function, with the count of rounds, and the boxes that it pays for."""

from typing import Any

from z3 import And, If, Implies, Not

from proofs import block_bases, block_depths, block_rounds
from proofs.block_dealing import backward, backward_owns, backward_shares
from proofs.block_depths import (
    are_within,
    closed_form,
    deepest,
    flat_rate,
    is_deepest,
    layers,
    network,
    pays,
    pays_more,
    slowest,
)
from proofs.block_labels import are_blocks, are_equal, end_of, has_wires, own, start
from proofs.block_order import all_in_order, order_by_ends, order_sorts, ordered, sorted_is_ordered
from proofs.block_rounds import (
    before,
    equal_blocks,
    fewest,
    next_pair,
    partway,
    round_ends,
    rounds,
    skipped,
    stays_sorted,
)
from proofs.block_shapes import BOXES, SIZES, STARTS, SUM, term_of
from proofs.vc.algebra import item, length, nth, nth_of_span
from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.lemmas import at, wherever, witness
from proofs.vc.library import OBSERVER
from proofs.vc.theory import INT, LIST, Term, fresh, function, least
from proofs.vc.values import NUMBER, Clauses, Record
from proofs.whole_block_sizes import LINE, says_if_equal
from proofs.whole_merge_split import HELD, MERGE_SPLIT, block_facts, holds
from proofs.whole_sources import (
    CLEARING,
    COARSE,
    FINISHING,
    NO_NEGATIVE_DEPTH,
    REVERSAL,
    SOURCE,
    STEPS,
    is_covered,
    is_line,
    is_path,
    line_laws,
)
from refsynth.synth.blocks import algorithm_1


def _run(v: Any, t: Term) -> tuple[Term, Term, Term]:
    return (sizes := term_of(v.old.sizes)), backward(sizes), t


def _first_labels(v: Any) -> list[Any]:
    sizes = term_of(v.sizes)

    def is_label(b: Term, k: Term) -> tuple[Any, Term]:
        ends = (end_of(sizes) - start(sizes, c) for c in (b + 1, b))
        return nth_of_span(*ends, k), nth(own(backward(sizes), b), k)

    return [
        round_ends(*_run(v, 0), 0),
        wherever(lambda b: (backward_owns(sizes, b), item(sizes, b))),
        wherever(is_label),
    ]


def _between_rounds(v: Any) -> Clauses:
    run = _run(v, v.rounds)
    return {"the rounds are counted": v.rounds == v.steps[0], **holds(v.held, run[0], before(*run))}


def _front(v: Any, step: Term) -> Term:
    return v.rounds % 2 + 2 * step


def _in_a_round(v: Any) -> Clauses:
    run = _run(v, v.rounds)
    return holds(v.held, run[0], partway(*run, _front(v, v.steps[1])))


def _round_begins(v: Any) -> list[Any]:
    """An odd round leaves out the first block."""
    run, front = _run(v, v.rounds), _front(v, 0)
    none = ordered(before(*run), 0, least(front, length(run[0]) - 1), v.rounds)
    return [round_ends(*run, 0), none, skipped(*run, 0, front)]


def _round_is_over(v: Any) -> list[Any]:
    sizes, worst, t = run = _run(v, v.head.rounds)
    b = v.aggregates[-1].witness
    return [
        wherever(lambda f: (round_ends(*run, f), partway(*run, f))),
        *(order_by_ends(sizes, before(*run), b), sorted_is_ordered(sizes, before(*run), b)),
        *(fewest(sizes, 0), stays_sorted(t, sizes, worst, rounds(sizes))),
    ]


def _is_counted(v: Any) -> list[Any]:
    sizes = term_of(v.sizes)
    hints = [*says_if_equal(sizes, v.aggregates[0]), equal_blocks(sizes)]
    if len(v.aggregates) > 1:
        now = before(*_run(v, v.rounds))
        for goal in all_in_order(sizes, now).children():
            b = witness(goal)
            hints += [v.aggregates[1].at(b), order_by_ends(sizes, now, b), goal]
        hints += [order_sorts(sizes, now), fewest(sizes, v.rounds)]
    return hints


def _are_enough(number: Term, sizes: Term) -> Clauses:
    return {
        "the rounds are enough": And(number >= rounds(sizes), rounds(sizes) >= 0),
        "equal blocks take no more": Implies(are_equal(sizes), number <= length(sizes)),
    }


ROUNDS_NEEDED = Contract(
    algorithm_1.rounds_needed,
    "rounds_needed ends, with enough rounds for any labels, and at most m for m equal blocks",
    {"sizes": SIZES},
    NUMBER,
    requires=lambda v: {"no block is empty": are_blocks(term_of(v.sizes))},
    laws=lambda v: [
        has_wires(sizes := term_of(v.sizes), 0),
        backward_shares(sizes),
        fewest(sizes, 0),
    ],
    lemmas=block_rounds.LEMMAS.claims,
    hints=_is_counted,
    ensures=lambda v: _are_enough(v.result, term_of(v.sizes)),
    loops=[
        Invariant(
            _between_rounds,
            {"held": HELD, "rounds": NUMBER},
            lambda v: rounds(term_of(v.sizes)) - v.rounds,
            _round_is_over,
            first_hints=_first_labels,
            head_hints=lambda v: [block_facts(term_of(v.sizes), before(*_run(v, v.rounds)))],
        ),
        Invariant(_in_a_round, {"held": HELD}, first_hints=_round_begins),
    ],
    calls=[
        Call(
            MERGE_SPLIT,
            lambda v: {"sizes": term_of(v.sizes), "held": partway(*_run(v, v.rounds), v.index)},
            lambda v: [next_pair(*_run(v, v.rounds), v.index)],
        ),
        STARTS,
    ],
    unreached=[],
    control=("return rounds\n", "return rounds % 64\n"),
)


def _covers(boxes: Term, parity: int, found: Any, step: int) -> list[Any]:
    """The `max` of every box, or of every second, is no less than those of this parity."""
    b = witness(goal := are_within(boxes, parity, found.value))
    return [found.at(b / step), found.at(b), goal, is_deepest(boxes, parity, found.value)]


def all_within(boxes: Term, d: Term) -> Term:
    return And(are_within(boxes, 0, d), are_within(boxes, 1, d))


def _is_among(boxes: Term, d: Term, found: Any) -> list[Any]:
    places = (found.witness, 2 * found.witness, 2 * found.witness + 1)
    return [at(atom, b) for atom in all_within(boxes, d).children() for b in places]


def _is_paid(v: Any) -> list[Any]:
    sizes, boxes, t, d = v.ghost.sizes, term_of(v.boxes), v.rounds, v.ghost.depth
    even, odd = (found.value for found in v.aggregates)
    return [
        *(x for k, found in enumerate(v.aggregates) for x in _covers(boxes, k, found, 2)),
        *(x for found in v.aggregates for x in _is_among(boxes, d, found)),
        closed_form(t, even, odd),
        pays_more(t, rounds(sizes), deepest(boxes, 0), deepest(boxes, 1), even, odd),
        *(pays_more(length(sizes), t, even, odd, d, d), flat_rate(length(sizes), d)),
    ]


NETWORK_DEPTH = Contract(
    algorithm_1._network_depth,
    "_network_depth pays for each round that is needed, at its worst box",
    {"rounds": NUMBER, "boxes": BOXES},
    NUMBER,
    ghosts=lambda: {"depth": fresh("depth", INT), "sizes": fresh("sizes", LIST)},
    requires=lambda v: {
        **_are_enough(v.rounds, v.ghost.sizes),
        "no depth is negative": And(NO_NEGATIVE_DEPTH, v.boxes.length >= 0),
    },
    lemmas=block_depths.LEMMAS.claims,
    hints=_is_paid,
    ensures=lambda v: {
        "it is enough": v.result >= network(sizes := v.ghost.sizes, boxes := term_of(v.boxes)),
        "m equal blocks take m times the worst box": Implies(
            And(are_equal(sizes), all_within(boxes, v.ghost.depth)),
            v.result <= length(sizes) * v.ghost.depth,
        ),
    },
    unreached=[],
    control=("(rounds + 1) // 2", "rounds // 2"),
)

D1, D2, D3 = (function(name, INT) for name in ("d1", "d2", "d_star"))


def guarantee(line: Record) -> Term:
    """The layers that the three steps take at most, or `kms` on a path."""
    sizes, coarse = term_of(line.sizes), term_of(line.coarse)
    mixed = network(coarse, COARSE) + layers(CLEARING, 1)
    step_1 = If(line.coarse.length > 0, mixed, network(sizes, CLEARING))
    steps = step_1 + network(sizes, REVERSAL) + slowest(FINISHING)
    return If(is_path(line), 5 * line.order.length, steps)


def _is_bound(v: Any) -> list[Any]:
    if not v.results:
        return []
    first, last = v.aggregates[0], v.aggregates[-1]
    hints = [*_covers(FINISHING, 0, last, 1), *_covers(FINISHING, 1, last, 1)]
    hints += _is_among(FINISHING, D3, last)
    if first is not last:
        hints += [
            *_covers(CLEARING, 0, first, 2),
            pays(deepest(CLEARING, 0), deepest(CLEARING, 1), 0),
        ]
    return hints


def _is_the_papers(line: Record, bound: Term) -> Term:
    sizes = term_of(line.sizes)
    depths = map(all_within, (CLEARING, REVERSAL, FINISHING), (D1, D2, D3))
    is_plain = And(Not(is_path(line)), line.coarse.length == 0, are_equal(sizes), *depths)
    return Implies(is_plain, bound <= length(sizes) * D1 + length(sizes) * D2 + D3)


def _network_ghosts(v: Any) -> dict[str, Any]:
    boxes = term_of(v.callee.boxes)
    sizes = v.line.coarse if boxes.eq(COARSE) else v.line.sizes
    return {"sizes": term_of(sizes), "depth": D2 if boxes.eq(REVERSAL) else D1}


DEPTH_BOUND = Contract(
    algorithm_1.depth_bound,
    "depth_bound pays for the three steps, and is at most m(d1 + d2) + d* on m equal blocks",
    {"device": NUMBER, "line": LINE, "source": SOURCE, "observer": OBSERVER},
    NUMBER,
    requires=lambda v: is_line(v) | {"no qubit is left over": is_covered(v.line)},
    laws=line_laws,
    lemmas=[c for each in (block_bases, block_depths) for c in each.LEMMAS.claims],
    hints=_is_bound,
    ensures=lambda v: {
        "it is enough": v.result >= guarantee(v.line),
        "on a path it is that of kms": Implies(is_path(v.line), v.result == guarantee(v.line)),
        "it is the paper's bound": _is_the_papers(v.line, v.result),
    },
    calls=[
        Call(ROUNDS_NEEDED),
        Call(NETWORK_DEPTH, _network_ghosts),
        Call(STEPS),
        SUM,
    ],
    unreached=["return None"],
    control=("clearing[::2]", "clearing[1::2]"),
)
