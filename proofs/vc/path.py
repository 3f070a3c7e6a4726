"""One way through a function: what is known there, and the conditions that must follow from it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import z3

from proofs.claim import NotModelledError, UnprovenError
from proofs.queries import ask
from proofs.vc.theory import BOOL, INT, LAWS, Term, fresh, function, variables

_MOST_SOLVER_WORK = 2_000_000
_MOST_FORKS = 60


class EndOfPathError(Exception):
    """The path has come round to the head of a loop, or cannot be taken."""


class Path:
    """It follows `script` at each fork, and beyond that leaves the other answers in `waiting`."""

    def __init__(self, script: list[bool], waiting: list[list[bool]]) -> None:
        self.script, self.waiting, self.asked = script, waiting, 0
        self.facts: list[Term] = []
        self._on_numbers: list[Term] = []
        self.branches: list[Term] = []
        self.definitions: list[Term] = []
        self.indices: list[Term] = []
        """Those of the comprehensions that are being worked out. A definition holds for all."""
        self.place = ""
        self.statements: set[object] = set()
        """Those that the path has run."""
        self._defined: set[object] = set()
        self.places: list[Any] = []
        """For each filter so far, a function from an index to where its entry went."""
        self.aggregates: list[Any] = []
        """What `max`, `any` and `set` have found so far, as aggregates.py gives it."""
        self._replayed = len(script)

    def assume(self, *facts: Term) -> None:
        """Facts for all later conditions."""
        self.facts += facts
        self._on_numbers += filter(_is_on_numbers, facts)

    @contextmanager
    def for_now(self) -> Iterator[None]:
        """What is assumed in this context is then forgotten."""
        known = [*self.facts], [*self._on_numbers]
        yield
        self.facts, self._on_numbers = known

    def define_once(self, name: object) -> None:
        """A ghost with two definitions on one path might have none."""
        if name in self._defined:
            raise NotModelledError("a second call, which would define its ghosts again,")
        self._defined.add(name)

    def new_function(self, name: str) -> Callable[[Term], Term]:
        """An unknown function on numbers, which inside a comprehension depends on its index."""
        symbol, indices = fresh(name, *[INT] * (len(self.indices) + 2)), self.indices
        return lambda k: symbol(*indices, k)

    def define(self, statement: Callable[..., tuple[Term, ...]]) -> None:
        """A fact on new functions that can always be met, in the form that `every` takes."""
        bound = variables(statement)
        body, *triggers = statement(*bound)
        patterns = [z3.MultiPattern(*triggers)]
        self.definitions.append(z3.ForAll([*self.indices, *bound], body, patterns=patterns))

    def follows(self, claim: Term, *, on_numbers: bool = False) -> bool:
        """Whether Z3 derives `claim`. It only matches triggers, so it soon gives up.

        `on_numbers` leaves out the facts that speak of bits, which would only distract it.
        """
        facts = self._on_numbers if on_numbers else self.facts
        solver = z3.SimpleSolver()
        solver.set("rlimit", _MOST_SOLVER_WORK)
        solver.set("mbqi", False)
        solver.set("auto_config", False)
        solver.add(LAWS, *self.definitions, *facts, *self.branches, *_denial(claim))
        return ask(solver, "condition") == z3.unsat

    def check(self, claim: Term, what: str) -> None:
        """A verification condition. Those before the last fork were proven on an earlier path."""
        if claim is True or self.asked < self._replayed:
            return
        claim = z3.BoolVal(False) if claim is False else claim
        if z3.is_true(z3.simplify(claim)):
            return
        is_easy = _is_on_numbers(claim) and self.follows(claim, on_numbers=True)
        if not is_easy and not self.follows(claim):
            raise UnprovenError(f"{self.place}: {what}")

    def choose(self, can_hold: Callable[[bool], bool] = lambda _: True) -> bool:
        """A fork. Each answer that can hold is taken on some path."""
        if self.asked == _MOST_FORKS:
            raise NotModelledError(f"a path with more than {_MOST_FORKS} forks")
        if self.asked == len(self.script):
            self.script.append(can_hold(True))
            if self.script[-1] and can_hold(False):
                self.waiting.append([*self.script[:-1], False])
        self.asked += 1
        return self.script[self.asked - 1]

    def decide(self, question: Term) -> bool:
        """The answer on this path. One is left out only if the earlier answers exclude it."""
        if isinstance(question, bool):
            return question
        if z3.is_true(plain := z3.simplify(question)) or z3.is_false(plain):
            return z3.is_true(plain)

        def can_hold(answer: bool) -> bool:
            solver = z3.SimpleSolver()
            solver.set("rlimit", _MOST_SOLVER_WORK)
            solver.add(*self.branches, question == answer)
            return ask(solver, "branch") != z3.unsat

        answer = self.choose(can_hold)
        self.branches.append(question if answer else z3.Not(question))
        return answer

    def cases(self, index: Term, given: Term, work: Callable[[], Any]) -> list[tuple[Term, Any]]:
        """What `work` returns on each way through it, and when. This path does not fork."""
        found: list[tuple[Term, Any]] = []
        waiting: list[list[bool]] = [[]]
        while waiting:
            with self._aside(waiting.pop(), waiting):
                self.branches.append(given)
                self.indices = [*self.indices, index]
                known, facts = len(self.branches), len(self.facts)
                value = work()
                if len(self.facts) > facts:
                    raise NotModelledError("a loop or a contract inside a comprehension")
                found.append((z3.And(True, *self.branches[known:]), value))
        return found

    @contextmanager
    def _aside(self, script: list[bool], waiting: list[list[bool]]) -> Iterator[None]:
        saved = dict(vars(self))
        self._replayed = len(script) if self.asked >= self._replayed else _MOST_FORKS + 1
        self.script, self.waiting, self.asked, self.branches = script, waiting, 0, [*self.branches]
        try:
            yield
        finally:
            vars(self).update(saved)


def _is_on_numbers(fact: Term) -> bool:
    return isinstance(fact, bool) or not re.search(r"\((bit|bit_length|dot|run)\s", fact.sexpr())


def _denial(claim: Term) -> list[Term]:
    """That the claim fails at some values, with each of its terms shown to the solver's triggers.

    A term is shown by a predicate of which nothing else is said, so that adds no premise.
    """
    terms: list[Term] = []
    denied = z3.Not(_at_some_values(claim, terms))
    waiting: list[Term] = [denied, *terms]
    seen, shown = set(), []
    while waiting:
        if z3.is_app(term := waiting.pop()) and term.get_id() not in seen:
            seen.add(term.get_id())
            if z3.is_app_of(term, z3.Z3_OP_UNINTERPRETED):
                shown.append(function(f"shown_{term.sort()}", term.sort(), BOOL)(term))
            else:
                waiting += term.children()
    return [denied, *shown]


def _at_some_values(claim: Term, triggers: list[Term]) -> Term:
    """A claim for all values, at new constants."""
    if z3.is_and(claim):
        return z3.And(True, *(_at_some_values(part, triggers) for part in claim.children()))
    if not z3.is_quantifier(claim) or not claim.is_forall():
        return claim
    values = [fresh("any", claim.var_sort(k)) for k in reversed(range(claim.num_vars()))]
    for k in range(claim.num_patterns()):
        triggers += (z3.substitute_vars(term, *values) for term in claim.pattern(k).children())
    return z3.substitute_vars(claim.body(), *values)
