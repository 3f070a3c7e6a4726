"""The ways to descend on one operator, which depend on the structure that it has."""

from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Target
from refsynth.search.size.descent import Descent
from refsynth.search.size.spaces import Taste
from refsynth.search.size.symmetries import folded, free_groups
from refsynth.search.size.words import WordLandscape, Words, cheapest_scalings, find_words
from refsynth.synth.full.arrays import Indices

Choice = TypeVar("Choice")

LARGEST_STRUCTURED = 128
"""Wider matrices are not searched for symmetries or words."""
_MOST_FOLDS = 8


class Form:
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
    def folds(self) -> list["Form"]:
        """One for each symmetry of order 2. Folding can go round in circles, so it is limited."""
        if self.before.size >= self.matrix.num_qubits * _MOST_FOLDS // 2:
            return []
        steps = (folded(self.matrix, group[1]) for group in self.groups if len(group) == 2)
        return [Form(self.before.then(b), m, a.then(self.after)) for b, m, a in steps]


class Recipe(NamedTuple):
    """How to descend. With a `share` the moves are on words, and with a `group` on its orbits."""

    taste: Taste
    core: int
    density: int = 0
    form: Form | None = None
    group: Indices | None = None
    share: int = 0
    words: int = 0
    """Which of those of the form."""

    def key(self) -> tuple[object, ...]:
        """What is equal for equal recipes of one cookbook."""
        return *self._replace(group=None), id(self.group)


class Cookbook:
    """The recipes for `target`. They are `paced` if depth matters."""

    def __init__(
        self, target: Target, in_place: bool, paced: bool, generator: np.random.RandomState
    ) -> None:
        self.target, self.in_place, self.paced = target, in_place, paced
        self.generator, self.n = generator, target.num_qubits
        nothing = Circuit(self.n)
        self.form = Form(nothing, target, nothing) if isinstance(target, BitMatrix) else None
        self.has_structure = bool(self.form and (self.form.groups or self.form.words))
        power, core = (1, 16) if self.form else (2, 8)
        self.for_dense = Recipe(Taste(2, power), core, form=self.form)
        self.for_sparse = Recipe(Taste(8, power, diagonal=int(in_place)), self.n, form=self.form)

    def openings(self) -> list[Recipe]:
        """A recipe for each kind of move that the structure offers, with and without a fold."""
        plain = Recipe(self.for_dense.taste, self.n, 11 * self.paced, self.form)
        recipes = [plain, plain._replace(core=self.for_dense.core)] if self.has_structure else []
        if form := self.form:
            recipes += [plain._replace(share=4, words=k) for k in range(len(form.words))]
            groups = form.groups[:4]
            while form.folds:
                recipes.append(plain._replace(form=(form := form.folds[-1])))
            recipes += [plain._replace(group=group) for group in groups]
        return recipes

    def follow(self, recipe: Recipe, descent: Descent) -> Circuit:
        """The circuit of a recipe. Its outputs may be permuted."""
        taste, form = recipe.taste, recipe.form
        if isinstance(self.target, Clifford):
            return descent.of_clifford(self.target, taste, recipe.core)
        assert form is not None
        descent.gates_left -= form.before.size + form.after.size
        if recipe.share:
            k = recipe.words
            words = WordLandscape(form.words[k], form.scalings[k], taste, recipe.share)
            middle = descent.by_words(form.matrix, taste, words)
        elif recipe.group is not None:
            middle = descent.by_orbits(form.matrix, taste, recipe.group)
        else:
            middle = descent.of_matrix(form.matrix, taste, recipe.core)
        return form.before.then(middle).then(form.after)

    def varied(self, recipe: Recipe, afresh: bool = False) -> Recipe:
        """The recipe with about two of its choices made again, or `afresh` with all."""
        again = iter((self.generator.randint(3, size=6) == 0) | afresh)
        taste, (bend, power, inverse, diagonal) = recipe.taste, recipe.taste
        if next(again):
            bend = self._pick(0, 2, 8, 64)
            power = self._pick(1, 1, 1, 2) if self.form else self._pick(1, 2, 2, 3)
        if next(again) and self.form:
            inverse = self._pick(1, 4, 4, 4, 12)
        if next(again):
            diagonal = self._pick(0, 1, 2, 4) if self.in_place else self._pick(0, 0, 0, 1, 3)
        taste = Taste(bend, power, inverse, diagonal)
        if next(again) and self.paced:
            recipe = recipe._replace(density=self._pick(0, 5, 7, 9, 11, 13))
        if next(again) and self.has_structure:
            recipe = self._with_moves(recipe._replace(form=self._some_form()))
        elif next(again) and self.has_structure:
            recipe = self._with_moves(recipe)
        return recipe._replace(taste=taste)

    def _some_form(self) -> Form | None:
        form = self.form
        while form and form.folds and self.generator.randint(5) < (2 if form is self.form else 3):
            form = self._pick(*form.folds)
        return form

    def _with_moves(self, recipe: Recipe) -> Recipe:
        plain = recipe._replace(core=self.n, group=None, share=0, words=0)
        options = [plain, plain._replace(core=self._pick(16, 24, self.n))]
        if recipe.form and recipe.form.groups:
            options += [plain._replace(group=self._pick(*recipe.form.groups))] * 2
        for k in range(len(recipe.form.words) if recipe.form else 0):
            options.append(plain._replace(share=self._pick(2, 4, 8), words=k))
        return self._pick(*options)

    def _pick(self, *choices: Choice) -> Choice:
        return choices[self.generator.randint(len(choices))]
