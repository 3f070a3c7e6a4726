"""Lemmas about integers. Each is proven from instances of earlier ones, and from nothing else."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import z3

from proofs.claim import prove
from proofs.vc.theory import Term, variables


class Instance(NamedTuple):
    """A fact at some values."""

    formula: Term
    source: Any = None
    """The `Lemmas` that prove it, or `LAW`. Without a source it may define a ghost."""


LAW = "a law or a definition that holds on every path"


class Fact(NamedTuple):
    """A statement that holds for all values. Only a definition or a hypothesis is made directly."""

    statement: Callable[..., Term]

    def __call__(self, *values: Term) -> Instance:
        return Instance(
            self.statement(*(z3.IntVal(v) if isinstance(v, int) else v for v in values))
        )


def lemma(statement: Callable[..., Term], using: Callable[..., Iterable[Instance]]) -> Fact:
    """Prove `statement` from the instances that `using` gives for the same values."""
    values = variables(statement)
    prove(statement(*values), *(instance.formula for instance in using(*values)))
    return Fact(statement)


def induction(statement: Callable[..., Term], using: Callable[..., Iterable[Instance]]) -> Fact:
    """As `lemma`, for a first value from 0 on. `using` first gets the fact for all smaller ones."""
    values = variables(statement)
    smaller = Fact(lambda k, *rest: z3.Implies(z3.And(k >= 0, k < values[0]), statement(k, *rest)))
    premises = (instance.formula for instance in using(smaller, *values))
    prove(statement(*values), values[0] >= 0, *premises)
    return Fact(lambda k, *rest: z3.Implies(k >= 0, statement(k, *rest)))
