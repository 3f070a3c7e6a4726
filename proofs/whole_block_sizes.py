"""The sizes of blocks, by whole functions: even ones, coarse ones, and the Problem of Step 2."""

from typing import Any

from z3 import And, If, Implies

from proofs import block_bases
from proofs.block_bases import pairs_up
from proofs.block_labels import are_blocks, are_equal, end_of, has_wires, start, starts
from proofs.block_shapes import FIXED, SIZES, SUM, term_of
from proofs.vc.algebra import item, length
from proofs.vc.contract import Call, Contract
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import Lemmas, Steps, at, by_witness, defined, given, witness
from proofs.vc.theory import LIST, Term, below, every, fresh, least
from proofs.vc.values import NUMBER, Clauses, Seq, list_of, record_of
from proofs.whole_terms import each
from refsynth.synth.blocks import layouts
from refsynth.synth.blocks.block_line import BlockLine, even_sizes

LEMMAS = Lemmas("Even blocks cover their wires, and so do blocks in twos", [], block_bases.LEMMAS)
LINE = record_of(BlockLine, order=FIXED, sizes=SIZES, coarse=SIZES)


@defined
def is_even(sizes: Term, n: Term, p: Term) -> Any:
    covers = And(p >= 1, length(sizes) >= 0, p * length(sizes) >= n)
    return lambda b: And(
        covers,
        Implies(below(length(sizes), b), And(p * b < n, item(sizes, b) == least(p, n - p * b))),
    )


@defined
def is_in_twos(coarse: Term, sizes: Term) -> Any:
    def is_sum(j: Term) -> Term:
        both = item(sizes, 2 * j) + If(2 * j + 1 < length(sizes), item(sizes, 2 * j + 1), 0)
        are_half = length(coarse) == (length(sizes) + 1) / 2
        return And(are_half, Implies(below(length(coarse), j), item(coarse, j) == both))

    return is_sum


@LEMMAS.add
def _even_starts(b: Term, sizes: Term, n: Term, p: Term) -> Steps:
    yield given(even := is_even(sizes, n, p), below(length(sizes) + 1, b), n >= 0).then(
        start(sizes, b) == least(p * b, n)
    )
    yield [_even_starts(b - 1, sizes, n, p), at(even, b - 1), starts(sizes, b - 1)]


@LEMMAS.add
def _even_covers(sizes: Term, n: Term, p: Term) -> Steps:
    yield given(even := is_even(sizes, n, p), n >= 1).then(are_blocks(sizes), end_of(sizes) == n)
    yield [at(even, witness(are_blocks(sizes))), _even_starts(length(sizes), sizes, n, p)]


@LEMMAS.add
def _coarse_starts(j: Term, coarse: Term, sizes: Term) -> Steps:
    twos = is_in_twos(coarse, sizes)
    yield given(twos, are_blocks(sizes), below(length(coarse) + 1, j)).then(
        start(coarse, j) == start(sizes, least(2 * j, length(sizes)))
    )
    yield [_coarse_starts(j - 1, coarse, sizes), at(twos, j - 1), starts(coarse, j - 1)]
    yield [has_wires(sizes, 2 * j - 2), has_wires(sizes, 2 * j - 1)]


@LEMMAS.add
def _twos_pair_up(coarse: Term, sizes: Term) -> Steps:
    twos = is_in_twos(coarse, sizes)
    yield given(twos, are_blocks(sizes)).then(are_blocks(coarse), goal := pairs_up(coarse, sizes))
    j = witness(are_blocks(coarse))
    yield [at(twos, j), has_wires(sizes, 2 * j), has_wires(sizes, 2 * j + 1)]
    yield [_coarse_starts(k, coarse, sizes) for k in (witness(goal), length(coarse))]


LEMMAS.close(_even_covers, 0)


def _is_named(values: Seq, name: Term) -> Term:
    """The ghost list has these entries."""
    copies = each(values.length, lambda k: item(name, k) == values[k], lambda k: item(name, k))
    return And(length(name) == values.length, copies)


def _are_even(sizes: Seq, n: Term, p: Term) -> Clauses:
    def is_size(b: Term) -> Term:
        return And(p * b < n, sizes[b] == least(p, n - p * b))

    return {
        "there are enough blocks": And(sizes.length >= 0, p * sizes.length >= n),
        "each has p wires, or the last the rest": each(sizes.length, is_size, sizes.__getitem__),
    }


EVEN_SIZES = Contract(
    even_sizes,
    "even_sizes cuts any n wires into blocks of p, of which only the last may be short",
    {"n": NUMBER, "p": NUMBER},
    FIXED,
    ghosts=lambda: {"sizes": fresh("sizes", LIST)},
    requires=lambda v: {"there are wires, and a block has some": And(v.n >= 1, v.p >= 1)},
    laws=lambda v: [
        by_witness(is_even(*(given := (v.ghost.sizes, v.n, v.p)))),
        _even_covers(*given),
    ],
    lemmas=LEMMAS.claims,
    ensures=lambda v: {
        **_are_even(v.result, v.n, v.p),
        "they are blocks for all the wires": Implies(
            _is_named(v.result, sizes := v.ghost.sizes),
            And(are_blocks(sizes), end_of(sizes) == v.n),
        ),
    },
    unreached=[],
    control=("range(0, n, p)", "range(0, min(n, 4096), p)"),
)


def _are_consecutive(v: Any) -> Clauses:
    lines, n, p = v.result, v.qubits.length, v.p
    whole = lines[0]

    def is_block(i: Term, b: Term, k: Term) -> Term:
        block = lines[i][b]
        has_size = And(block.length >= 1, block.length == least(p, n - p * b))
        has_qubit = Implies(below(block.length, k), block[k] == v.qubits[p * b + k])
        return Implies(
            And(below(lines.length, i), below(lines[i].length, b)), And(has_size, has_qubit)
        )

    is_short = And(whole.length > 1, p * whole.length > n)
    return {
        "the first line has all the qubits": p * whole.length >= n,
        "a second one leaves out a short last block": And(
            lines.length == If(is_short, 2, 1),
            Implies(is_short, lines[lines.length - 1].length == whole.length - 1),
        ),
        "the blocks take the qubits in their order": every(is_block),
    }


CONSECUTIVE = Contract(
    layouts._consecutive,
    "_consecutive gives each block the next p qubits, with and without a short last block",
    {"qubits": FIXED, "p": NUMBER},
    list_of(list_of(FIXED, "fixed")),
    requires=lambda v: {
        "there are wires, and a block has some": And(v.qubits.length >= 1, v.p >= 1)
    },
    ensures=_are_consecutive,
    calls=[Call(EVEN_SIZES, lambda _: EVEN_SIZES.ghosts())],
    unreached=[],
    control=("enumerate(sizes)", "enumerate(sizes[:700])"),
)


def _sum_of_two(frame: Frame, values: Seq) -> Term:
    frame.path.check(values.length <= 2, "no more than two blocks are joined")
    return If(values.length > 0, values[0], 0) + If(values.length > 1, values[1], 0)


MIXED = Contract(
    BlockLine.mixed,
    "BlockLine.mixed joins any blocks in twos, and keeps the rest of the line",
    {"self": LINE},
    LINE,
    ghosts=lambda: {"coarse": fresh("coarse", LIST)},
    requires=lambda v: {"no block is empty": are_blocks(term_of(v.self.sizes))},
    laws=lambda v: [
        by_witness(is_in_twos(*(both := (v.ghost.coarse, term_of(v.self.sizes))))),
        *(_twos_pair_up(*both), has_wires(both[1], 0)),
    ],
    lemmas=LEMMAS.claims,
    ensures=lambda v: {
        "the blocks stay": term_of(v.result.sizes) == (sizes := term_of(v.self.sizes)),
        "the order stays": And(
            v.result.order.length == (order := v.self.order).length,
            each(order.length, lambda w: v.result.order[w] == order[w]),
        ),
        "the coarse blocks pair them up": Implies(
            _is_named(v.result.coarse, v.ghost.coarse), pairs_up(v.ghost.coarse, sizes)
        ),
    },
    calls=[SUM._replace(model=_sum_of_two)],
    unreached=[],
    control=("len(self.sizes), 2", "min(len(self.sizes), 300), 2"),
)


def says_if_equal(sizes: Term, distinct: Any) -> list[Any]:
    """`len(set(sizes))` is 1 just if the blocks are equal."""
    equal = are_equal(sizes)
    return [distinct.at(witness(equal)), at(equal, distinct.witness), by_witness(equal)]


REVERSAL_PROBLEM = Contract(
    vars(BlockLine)["reversal_problem"].fget,
    "BlockLine.reversal_problem is 2 for equal blocks, and 4 for all others",
    {"self": LINE},
    NUMBER,
    requires=lambda v: {"there is a block": v.self.sizes.length >= 1},
    hints=lambda v: says_if_equal(term_of(v.self.sizes), v.aggregates[0]),
    ensures=lambda v: {
        "it fits the blocks": v.result == If(are_equal(term_of(v.self.sizes)), 2, 4)
    },
    unreached=[],
    control=("set(self.sizes)", "set(self.sizes[:44])"),
)
