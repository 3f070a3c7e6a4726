"""Depth 5n on a line, for every n: the loop of `kms` runs on a matrix of symbols."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Loop, Ranges, broken, replacing, with_names
from proofs.statements import (
    Index,
    State,
    Statement,
    always,
    any_state,
    i,
    invariant_1,
    invariant_2,
    is_identity,
    is_northwest,
    is_upper_triangular,
    j,
    labels_are_columns,
    n,
    w,
    within,
)
from proofs.symbolic import Cells, Number, given, numbers, on_every_path, rows, term
from refsynth.driver.registry import method_named
from refsynth.engine.task import Task
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.synth.line import kms

STAGES = (kms.clear_to_northwest, kms.reduce_northwest)
LAYERS = (2, 3)
"""The most layers that a round of each stage takes."""


def rule_of(stage: int) -> kms.BoxRule:
    """The boxes that a stage hands to the loop."""
    rules = []

    def note(start: Any, rule: kms.BoxRule, *_: object) -> Any:
        rules.append(rule)
        return [], start.rows

    with replacing(kms.synthesize_kms, _sort_labels=note):
        STAGES[stage](BitMatrix.identity(1), [])
    return rules[0]


def after_comparator(stage: int) -> tuple[State, list[Any]]:
    """The state and the gates after the shipped loop has met the comparator on any w and w + 1."""
    given(within(w, w + 1))
    state, wire = any_state(), Number(w)

    def boxes_at(place: Index) -> Any:
        one_place = {"range": Ranges(place), "enumerate": lambda items: [(Number(place), *items)]}
        return with_names(kms._placed_boxes, **one_place)(rule_of(stage), Number(n))[0]

    given(state.label(w) != state.label(w + 1))
    ran = Loop(kms._sort_labels, 0, 0).step(
        **state._asdict(), w=wire, boxes=Cells(boxes_at), gates=[], observer=None
    )
    require(not ran["left"], "the loop leaves out the rest of a round")
    return state, ran["gates"]


def box_keeps(stage: int, invariant: Statement) -> None:
    """The invariant before the step is needed only at these few indices."""

    def holds(state: State, x: Index, y: Index) -> z3.BoolRef:
        both = z3.And(invariant(state, x, y), labels_are_columns(state, x, y))
        return z3.Implies(within(x, y), both)

    old, wires = any_state(), [i, j, w, w + 1]
    before = [holds(old, x, y) for x in wires for y in (*wires, *map(old.label, wires))]
    on_every_path(lambda: holds(after_comparator(stage)[0], i, j), *before)


def gates_do_the_step() -> None:
    """The gates are on the edge, change the rows as the loop does, and delay no other wire."""

    def run(stage: int) -> z3.BoolRef:
        state, gates = after_comparator(stage)
        replayed, ready = any_state(), numbers("ready")
        shipped: Any = apply_cnots
        shipped(replayed.rows, gates)
        done = with_names(finish_times, list=lambda _: numbers("ready"))(gates, ready)
        start = term(max(ready.at(w), ready.at(w + 1)))
        is_met = z3.Or(i == w, i == w + 1)
        time = term(done.at(i))
        return z3.And(
            *(z3.And(term(c) + term(t) == 2 * w + 1, term(c) >= w, term(t) >= w) for c, t in gates),
            replayed.entry(i, j) == state.entry(i, j),
            z3.If(is_met, time <= start + LAYERS[stage], time == term(ready.at(i))),
        )

    for stage in (0, 1):
        on_every_path(partial(run, stage))


def labels_are_compared() -> None:
    def run(stage: int) -> z3.BoolRef:
        label = any_state().label
        new = after_comparator(stage)[0].label
        least = z3.If(label(w) < label(w + 1), label(w), label(w + 1))
        others = z3.Implies(z3.And(i != w, i != w + 1), new(i) == label(i))
        return z3.And(new(w) == least, new(w + 1) == label(w) + label(w + 1) - least, others)

    for stage in (0, 1):
        on_every_path(partial(run, stage))


def implies(premise: Statement, conclusion: Statement, label: Callable[[Index], Index]) -> None:
    """The premise implies the conclusion when the labels are as given."""
    state = State(rows("entry"), Cells(lambda row: Number(label(row))))
    for size in (n == 2, n >= 0):
        prove(always(conclusion, state), always(premise, state), size)


def sorted_labels_give_northwest(basis_form: Statement) -> None:
    """In entry (i, j) of the product, term k is 1 only for k = i on the anti-diagonal or above."""
    implies(invariant_1, is_upper_triangular, _sorted)
    left, right, k = any_state(), State(rows("basis"), numbers("label")), z3.Int("k")
    is_one = z3.And(left.entry(i, k), right.entry(k, j))
    forms = (always(is_upper_triangular, left), always(basis_form, right), within(i, j, k))
    for size in (n == 2, n >= 0):
        prove(is_one == z3.And(k == i, i + j == n - 1), *forms, i + j >= n - 1, size)


def every_matrix(sizes: range) -> None:
    """The code around the loops: it starts each stage as the lemmas do, and joins the gates."""
    for size in sizes:
        for matrix in map(BitMatrix, product(range(1 << size), repeat=size)):
            if matrix.is_invertible():
                circuit = kms.synthesize_kms(matrix)
                require(circuit.matrix() == matrix, f"the circuit for {matrix!r} is wrong")
                require(circuit.depth <= 5 * size, f"the circuit for {matrix!r} is too deep")


def guarantee_is_the_sum(per_round: int) -> None:
    for size in range(257):
        request = Task(BitMatrix.identity(size), Topology.line(size))
        promised = method_named("kms").guarantee(request)
        require(promised == per_round * size, f"it promises {promised} at n = {size}")


def _sorted(row: Index) -> Index:
    return row


def _reversed(row: Index) -> Index:
    return n - 1 - row


def _keeps(name: str, stage: int, invariant: Statement) -> Claim:
    proof = partial(box_keeps, stage, invariant)
    other_box = broken(proof, kms._sort_labels, "[u >> lower & 1]", "[1 - (u >> lower & 1)]")
    return Claim(name, "all n", proof, other_box)


_small = partial(every_matrix, range(4))
_forwards = broken(_small, kms.synthesize_kms, "reversed(", "(")

COMPARES = Claim(
    "A step of kms puts its two labels in order, and moves no other",
    "all n",
    labels_are_compared,
    broken(labels_are_compared, kms._sort_labels, "= lower, upper", "= lower, lower"),
)
CLAIMS = (
    COMPARES,
    _keeps("A clearing step keeps Invariant 1", 0, invariant_1),
    Claim(
        "Invariant 1 with sorted labels, times a northwest basis, is northwest form",
        "all n",
        partial(sorted_labels_give_northwest, is_northwest),
        partial(sorted_labels_give_northwest, is_upper_triangular),
    ),
    Claim(
        "A northwest matrix with reversed labels has Invariant 2",
        "all n",
        partial(implies, is_northwest, invariant_2, _reversed),
        partial(implies, is_northwest, invariant_2, _sorted),
    ),
    _keeps("A reversal step keeps Invariant 2", 1, invariant_2),
    Claim(
        "Invariant 2 with sorted labels is the identity",
        "all n",
        partial(implies, invariant_2, is_identity, _sorted),
        partial(implies, invariant_1, is_identity, _sorted),
    ),
    Claim(
        "A step's gates do its row additions on its edge, in 2 layers or 3 by the stage",
        "all n",
        gates_do_the_step,
        broken(gates_do_the_step, kms._placed_boxes, "(w + c, w + t)", "(w + t, w + c)"),
    ),
    Claim(
        "The registry promises n rounds of 2 + 3 layers for kms, to n = 256",
        "bounded",
        partial(guarantee_is_the_sum, sum(LAYERS)),
        partial(guarantee_is_the_sum, sum(LAYERS) + 1),
    ),
    Claim("kms as a whole is right on every matrix to n = 3", "bounded", _small, _forwards),
    Claim(
        "kms as a whole is right on every matrix at n = 4",
        "bounded",
        partial(every_matrix, range(4, 5)),
        _forwards,
        slow=True,
    ),
)
