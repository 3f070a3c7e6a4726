"""The auditor's public checks, each run as a whole on every small input, are exact."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, combinations, permutations, product

import z3

from proofs.checkers import accepts
from proofs.claim import Claim, prove, require
from proofs.loops import broken
from proofs.statements import (
    Index,
    Sum,
    SumStatement,
    any_state,
    invariant_1,
    invariant_2,
    invariant_3,
    invariant_4,
    is_northwest,
    labels_are_columns,
    n,
)
from proofs.symbolic import Cells, Number, term
from refsynth import check
from refsynth.check import block_invariants, cz_basis, invariants
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.model.phase_polynomial import PhasePolynomial


def _accepts_just(stated: z3.BoolRef, size: int, checker: Callable[[BitMatrix], object]) -> None:
    entry, wires = any_state().entry, range(size)
    bits = [[entry(term(r), term(c)) for c in wires] for r in wires]
    is_row = [
        [
            z3.And(*(bit == bool(row >> c & 1) for c, bit in enumerate(own)))
            for row in range(2**size)
        ]
        for own in bits
    ]
    accepted = [
        z3.And(*(is_row[r][row] for r, row in enumerate(rows)))
        for rows in product(range(2**size), repeat=size)
        if accepts(partial(checker, BitMatrix(rows)))
    ]
    prove(stated == z3.Or(*accepted), n == size)


def line_checks_are_exact(size: int) -> None:
    """The public checks as a whole, on every matrix with every list of labels."""
    cells, state = list(product(map(term, range(size)), repeat=2)), any_state()
    northwest = z3.And(*(is_northwest(state, *cell) for cell in cells))
    _accepts_just(northwest, size, check.check_northwest)
    pairs = ((invariant_1, check.check_invariant_1), (invariant_2, check.check_invariant_2))
    for labels, (statement, checker) in product(product(range(size), repeat=size), pairs):
        state = state._replace(labels=Cells(partial(_looked_up, labels)))
        both = (z3.And(statement(state, *c), labels_are_columns(state, *c)) for c in cells)
        _accepts_just(z3.And(*both), size, partial(checker, labels=labels))


def _looked_up(values: Sequence[int], index: Index) -> Number:
    return Number(z3.Sum(*(z3.If(index == k, value, 0) for k, value in enumerate(values))))


def _for_blocks(statement: SumStatement, labels: Sequence[int], sizes: Sequence[int]) -> z3.BoolRef:
    """Every sum of a block's rows has a pivot with which the statement holds in every column."""
    entry, columns = any_state().entry, [term(c) for c in range(len(labels))]
    blocks = [block for block, size in enumerate(sizes) for _ in range(size)]
    owners = [blocks[labels.index(c)] for c in range(len(labels))]

    def sums() -> Iterator[Sum]:
        for block, (start, size) in enumerate(zip(accumulate(sizes, initial=0), sizes)):  # noqa: B905
            for count in range(1, size + 1):
                for wires in combinations(columns[start : start + size], count):
                    yield Sum(
                        partial(bit, wires), term(block), lambda c: _looked_up(owners, c).term
                    )

    def bit(wires: Sequence[Index], column: Index) -> z3.BoolRef:
        return reduce(z3.Xor, (entry(wire, column) for wire in wires))

    return z3.And(
        *(
            z3.Or(*(z3.And(*(statement(row, pivot, c) for c in columns)) for pivot in columns))
            for row in sums()
        )
    )


def block_checks_are_exact(*layouts: tuple[int, ...]) -> None:
    """On every matrix, with the labels shared among the blocks in every way."""
    pairs = ((invariant_3, check.check_invariant_3), (invariant_4, check.check_invariant_4))
    for sizes in layouts:
        size, ends = sum(sizes), set(accumulate(sizes))
        for labels in permutations(range(size)):
            if all(k in ends or labels[k - 1] > labels[k] for k in range(1, size)):
                for statement, checker in pairs:
                    stated = _for_blocks(statement, labels, sizes)
                    _accepts_just(stated, size, partial(checker, labels=labels, blocks=sizes))


def cz_check_is_exact(size: int, length: int) -> None:
    """On every circuit of so many CNOTs, against all that S gates on its parities can give."""
    for cnots in product(permutations(range(size), 2), repeat=length):
        circuit, rows = Circuit.from_cnots(size, cnots), [1 << wire for wire in range(size)]
        reached = {(0,) * size}
        for control, target in cnots:
            rows[target] ^= rows[control]
            czs = PhasePolynomial.from_terms(size, [(rows[target], 1)]).cz_rows
            reached |= {tuple(a ^ b for a, b in zip(old, czs, strict=True)) for old in reached}
        is_basis = len(reached) == 1 << size * (size - 1) // 2
        is_exact = accepts(partial(check.check_cz_basis, circuit)) == is_basis
        require(is_exact and 1 << check.cz_span(circuit).dimension == len(reached), f"on {cnots}")


def _blocks(words: str, *layouts: tuple[int, ...], slow: bool = False) -> Claim:
    proof = partial(block_checks_are_exact, *layouts)
    control = broken(proof, block_invariants.invariant_4_on, "last not in own", "False")
    return Claim(
        f"The checks of Invariants 3 and 4 are exact {words}", "bounded", proof, control, slow
    )


def _czs(size: int, length: int, slow: bool = False) -> Claim:
    proof = partial(cz_check_is_exact, size, length)
    name = f"The check of the CZ basis is exact on {length} CNOTs at n = {size}"
    control = broken(proof, cz_basis._pairs_within, "% (1 << j)", "% 2")
    return Claim(name, "bounded", proof, control, slow)


_line = partial(line_checks_are_exact, 3)

CLAIMS = (
    Claim(
        "The checks of Invariants 1 and 2 and of northwest form are exact at n = 3",
        "bounded",
        _line,
        broken(_line, invariants.labelled, "earlier[-1] | ", ""),
    ),
    _blocks("at n = 3", (2, 1), (1, 2), (3,), (1, 1, 1)),
    _blocks("at n = 4", (2, 2), (3, 1), slow=True),
    _czs(3, 4),
    _czs(4, 5, slow=True),
)
