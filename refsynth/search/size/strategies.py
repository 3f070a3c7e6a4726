"""The ways to descend on one operator, which depend on the structure that it has."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Indices
from refsynth.model import Circuit, Clifford, Target
from refsynth.search.size.descent import Descent
from refsynth.search.size.spaces import CostShape
from refsynth.search.size.symmetries import folded, free_groups
from refsynth.search.size.words import Words, WordSpace, cheapest_scalings, find_words

Choice = TypeVar("Choice")

LARGEST_STRUCTURED = 128
"""Wider matrices are not searched for symmetries or words."""
_MOST_FOLDS = 8

# Chosen by trial. `varied` draws from the tuples, so a repeated value is more likely.
_MATRIX_CORE, _CLIFFORD_CORE = 16, 8
"""The qubits that elimination leaves of a dense operator."""
_BENDS, _INVERSE_SHARES = (0, 2, 8, 64), (1, 4, 4, 4, 12)
_MATRIX_POWERS, _CLIFFORD_POWERS = (1, 1, 1, 2), (1, 2, 2, 3)
_DIAGONALS_IN_PLACE, _DIAGONALS_PERMUTED = (0, 1, 2, 4), (0, 0, 0, 1, 3)
_FIRST_DENSITY, _DENSITIES = 11, (0, 5, 7, 9, 11, 13)
_FIRST_WORD_SHARE, _WORD_SHARES = 4, (2, 4, 8)


class FoldedMatrix:
    """A matrix that is the target but for layers before and after it, and what structure it has."""

    def __init__(self, before: Circuit, matrix: BitMatrix, after: Circuit) -> None:
        self.before, self.matrix, self.after = before, matrix, after
        self.groups = free_groups(matrix) if matrix.num_qubits <= LARGEST_STRUCTURED else []

    @cached_property
    def words(self) -> list[Words]:
        """Those over which the matrix is one over a ring."""
        return find_words(self.matrix)

    @cached_property
    def scalings(self) -> list[dict[int, Circuit]]:
        """For each of `words`, short circuits that scale a word."""
        return [cheapest_scalings(words.ring) for words in self.words]

    @cached_property
    def folds(self) -> list["FoldedMatrix"]:
        """One for each symmetry of order 2. Folding can go round in circles, so it is limited."""
        if self.before.size >= self.matrix.num_qubits * _MOST_FOLDS // 2:
            return []
        steps = (folded(self.matrix, group[1]) for group in self.groups if len(group) == 2)
        return [FoldedMatrix(self.before.then(b), m, a.then(self.after)) for b, m, a in steps]


class Strategy(NamedTuple):
    """How to descend. With a `share` the moves are on words, and with a `group` on its orbits."""

    shape: CostShape
    core: int
    density: int = 0
    form: FoldedMatrix | None = None
    group: Indices | None = None
    share: int = 0
    words: int = 0
    """Which of those of the form."""

    def key(self) -> tuple[object, ...]:
        """What is equal for equal strategies for one target."""
        return *self._replace(group=None), id(self.group)


class Strategies:
    """The strategies for `target`. They are `paced` if depth matters, and then have a density."""

    def __init__(
        self, target: Target, in_place: bool, paced: bool, generator: np.random.RandomState
    ) -> None:
        self.target, self.in_place, self.paced = target, in_place, paced
        self.generator, self.n = generator, target.num_qubits
        nothing = Circuit(self.n)
        self.form = (
            FoldedMatrix(nothing, target, nothing) if isinstance(target, BitMatrix) else None
        )
        self.has_structure = bool(self.form and (self.form.groups or self.form.words))
        power, core = (1, _MATRIX_CORE) if self.form else (2, _CLIFFORD_CORE)
        self.for_dense = Strategy(CostShape(bend=2, power=power), core, form=self.form)
        flatter = CostShape(bend=8, power=power, diagonal=int(in_place))
        self.for_sparse = Strategy(flatter, self.n, form=self.form)

    def openings(self) -> list[Strategy]:
        """A strategy for each kind of move that the structure offers, with and without a fold."""
        plain = Strategy(self.for_dense.shape, self.n, _FIRST_DENSITY * self.paced, self.form)
        strategies = [plain, plain._replace(core=self.for_dense.core)] if self.has_structure else []
        if form := self.form:
            strategies += [
                plain._replace(share=_FIRST_WORD_SHARE, words=k) for k in range(len(form.words))
            ]
            groups = form.groups[:4]
            while form.folds:
                strategies.append(plain._replace(form=(form := form.folds[-1])))
            strategies += [plain._replace(group=group) for group in groups]
        return strategies

    def follow(self, strategy: Strategy, descent: Descent) -> Circuit:
        """The circuit of a strategy. Its outputs may be permuted."""
        shape, form = strategy.shape, strategy.form
        if isinstance(self.target, Clifford):
            return descent.of_clifford(self.target, shape, strategy.core)
        assert form is not None
        descent.gates_left -= form.before.size + form.after.size
        if strategy.share:
            k = strategy.words
            words = WordSpace(form.words[k], form.scalings[k], shape, strategy.share)
            middle = descent.by_words(form.matrix, shape, words)
        elif strategy.group is not None:
            middle = descent.by_orbits(form.matrix, shape, strategy.group)
        else:
            middle = descent.of_matrix(form.matrix, shape, strategy.core)
        return form.before.then(middle).then(form.after)

    def varied(self, strategy: Strategy, afresh: bool = False) -> Strategy:
        """The strategy with about two of its choices made again, or `afresh` with all."""
        again = iter((self.generator.randint(3, size=6) == 0) | afresh)
        bend, power, inverse, diagonal = strategy.shape
        if next(again):
            bend = self._pick(_BENDS)
            power = self._pick(_MATRIX_POWERS if self.form else _CLIFFORD_POWERS)
        if next(again) and self.form:
            inverse = self._pick(_INVERSE_SHARES)
        if next(again):
            diagonal = self._pick(_DIAGONALS_IN_PLACE if self.in_place else _DIAGONALS_PERMUTED)
        shape = CostShape(bend, power, inverse, diagonal)
        if next(again) and self.paced:
            strategy = strategy._replace(density=self._pick(_DENSITIES))
        if next(again) and self.has_structure:
            strategy = self._with_moves(strategy._replace(form=self._some_form()))
        elif next(again) and self.has_structure:
            strategy = self._with_moves(strategy)
        return strategy._replace(shape=shape)

    def _some_form(self) -> FoldedMatrix | None:
        form = self.form
        while form and form.folds and self.generator.randint(5) < (2 if form is self.form else 3):
            form = self._pick(form.folds)
        return form

    def _with_moves(self, strategy: Strategy) -> Strategy:
        plain = strategy._replace(core=self.n, group=None, share=0, words=0)
        options = [plain, plain._replace(core=self._pick((_MATRIX_CORE, 24, self.n)))]
        if strategy.form and strategy.form.groups:
            options += [plain._replace(group=self._pick(strategy.form.groups))] * 2
        for k in range(len(strategy.form.words) if strategy.form else 0):
            options.append(plain._replace(share=self._pick(_WORD_SHARES), words=k))
        return self._pick(options)

    def _pick(self, choices: Sequence[Choice]) -> Choice:
        return choices[self.generator.randint(len(choices))]
