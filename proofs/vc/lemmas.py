"""Named properties, and lemmas on them that are proven in steps.

A property hides its quantifier, so a contract can carry it as one atom. A lemma is a generator. It
first yields its statement, and then its steps: instances of laws and of earlier lemmas, and
formulas, each of which is proven and then known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import z3

from proofs.claim import Claim, NotModelledError, UnprovenError
from proofs.vc.induction import LAW, Instance
from proofs.vc.path import Path
from proofs.vc.theory import BOOL, Term, every, function, variables

Steps: TypeAlias = Iterator[Any]
_bodies: dict[str, Callable[..., Callable[..., Any]]] = {}


def _terms(values: Iterable[Term]) -> list[Term]:
    return [z3.IntVal(value) if isinstance(value, int) else value for value in values]


def defined(body: Callable[..., Callable[..., Any]]) -> Any:
    """The property that `body(*arguments)` holds for all values, in the form that `every` takes."""
    if _bodies.setdefault(body.__name__, body) is not body:
        raise NotModelledError(f"a second definition of {body.__name__}")
    return function(body.__name__, *(each.sort() for each in variables(body)), BOOL)


def _body(atom: Term) -> Callable[..., Any]:
    return _bodies[atom.decl().name()](*atom.children())


def _formula(stated: Any) -> Term:
    return stated[0] if isinstance(stated, tuple) else stated


def at(atom: Term, *values: Term) -> Instance:
    """What a property says of these values."""
    return Instance(z3.Implies(atom, _formula(_body(atom)(*_terms(values)))), LAW)


def unfolded(atom: Term) -> Instance:
    """What a property says of all values."""
    return Instance(z3.Implies(atom, every(_body(atom))), LAW)


def witness(atom: Term) -> Any:
    """The value, or the values, at which a property fails if it does."""
    name, given = atom.decl().name(), atom.children()
    sorts = [each.sort() for each in given]
    values = [
        function(f"{name}_fails_{k}", *sorts, bound.sort())(*given)
        for k, bound in enumerate(variables(_body(atom)))
    ]
    return values if len(values) > 1 else values[0]


def by_witness(atom: Term) -> Instance:
    """A property holds if it holds at its witness."""
    values = found if isinstance(found := witness(atom), list) else [found]
    return Instance(z3.Implies(_formula(_body(atom)(*values)), atom), LAW)


def law(statement: Callable[..., Any]) -> Callable[..., Instance]:
    """The instances of a law, or of the definition of a ghost function."""
    return lambda *values: Instance(_formula(statement(*_terms(values))), LAW)


def wherever(instance: Callable[..., tuple[Any, ...]]) -> Instance:
    """An instance for all values of its parameters, for use where the terms after it occur."""
    bound = variables(instance)
    (formula, source), *triggers = instance(*bound)
    return Instance(z3.ForAll(bound, formula, patterns=[z3.MultiPattern(*triggers)]), source)


class Statement(NamedTuple):
    premises: Sequence[Term]
    conclusions: Sequence[Term] = ()

    def then(self, *conclusions: Term) -> Statement:
        return self._replace(conclusions=conclusions)


def given(*premises: Term) -> Statement:
    return Statement(premises)


class Lemma:
    """A call gives its instance. In its own proof that holds only for a smaller first value."""

    def __init__(self, group: Lemmas, steps: Callable[..., Steps]) -> None:
        self.group, self.steps = group, steps

    def __call__(self, *values: Term) -> Instance:
        terms = _terms(values)
        premises, conclusions = next(self.steps(*terms))
        if self.group.proving:
            lemma, first = self.group.proving
            if self.group.lemmas.index(self) > self.group.lemmas.index(lemma):
                raise NotModelledError(f"{self.steps.__name__}, which is not yet proven,")
            if lemma is self:
                premises = [*premises, terms[0] >= 0, terms[0] < first]
        return Instance(z3.Implies(z3.And(True, *premises), z3.And(*conclusions)), self.group)

    def prove(self, dropped: int | None = None) -> None:
        """Perhaps without one of the premises."""
        values, path = variables(self.steps), Path([], [])
        path.place, self.group.proving = self.steps.__name__, (self, values[0])
        try:
            (premises, conclusions), *steps = self.steps(*values)
        finally:
            self.group.proving = None
        path.facts += [*self.group.laws, *(p for k, p in enumerate(premises) if k != dropped)]
        flat = (each for step in steps for each in (step if type(step) is list else [step]))
        for number, step in enumerate((*flat, *conclusions)):
            if isinstance(step, Instance):
                if step.source not in (LAW, self.group, *self.group.earlier):
                    raise NotModelledError(f"{path.place}: a step from lemmas not listed")
                path.facts.append(step.formula)
                continue
            path.facts += witnessed(step)
            if not path.follows(step):
                raise UnprovenError(f"{path.place}: step {number}, {' '.join(str(step).split())}")
            path.facts.append(step)
        if path.follows(z3.BoolVal(False)):
            raise UnprovenError(f"{path.place}: its premises contradict each other")


def witnessed(formula: Term) -> list[Term]:
    """If the formula concludes a property, that it is enough to show this at the witness."""
    name = formula.decl().name() if z3.is_app(formula) else ""
    if name == "=>":
        return witnessed(formula.arg(1))
    return [by_witness(formula).formula] if name in _bodies else []


class Lemmas:
    """Lemmas that are one claim. Their proofs know `laws`, and may use the `earlier` lemmas."""

    claim: Claim

    def __init__(self, words: str, laws: Sequence[Term], *earlier: Lemmas) -> None:
        self.words, self.laws = words, laws
        self.earlier: list[Lemmas] = [x for each in earlier for x in (*each.earlier, each)]
        self.lemmas: list[Lemma] = []
        self.proving: tuple[Lemma, Term] | None = None

    def add(self, steps: Callable[..., Steps]) -> Lemma:
        self.lemmas.append(Lemma(self, steps))
        return self.lemmas[-1]

    def prove(self) -> None:
        for lemma in self.lemmas:
            lemma.prove()

    def close(self, lemma: Lemma, premise: int) -> Claim:
        """The claim. Its negative control is `lemma` without the premise of this number."""
        uses = tuple(dict.fromkeys(each.claim for each in self.earlier))
        self.claim = Claim(
            self.words, "all n", self.prove, partial(lemma.prove, premise), uses=uses
        )
        return self.claim

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The claim, after all that it rests on."""
        return (*self.claim.uses, self.claim)
