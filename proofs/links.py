"""Statements that one lemma concludes and another takes as a premise.

Both lemmas get the formula from the same `Statement`, and the runner notes that while they run. So
a link cannot differ from what is proven, and a premise that nothing concludes is an assumption.
Each end has a negative control: the lemma must fail if its conclusion is made false, and if its
premise is withheld.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from inspect import signature
from operator import is_

import z3

from proofs.claim import Claim, RefutedError, Scope, prove
from proofs.vc.induction import Instance
from proofs.vc.theory import Term
from refsynth.errors import UndecidedError


@dataclass(frozen=True, eq=False)
class Statement:
    """`formula` holds of the values that `words` speak of, or else of all values.

    A value that is left out is any integer, under the name of its parameter.
    A lemma may add only definitions to its premises, such as a name for what the code returned.
    """

    words: str
    formula: Callable[..., z3.BoolRef]

    def conclusion(self, *values: Term) -> z3.BoolRef:
        """The formula, for the lemma that proves it."""
        _ledgers[-1].conclusions[self] = None
        return z3.BoolVal(False) if _ledgers[-1].falsifies is self else self._at(values)

    def premise(self, *values: Term) -> z3.BoolRef:
        """The formula, for a lemma that rests on it."""
        _ledgers[-1].premises[self] = None
        return z3.BoolVal(True) if _ledgers[-1].withholds(self) else self._at(values)

    def __call__(self, *values: Term) -> Instance:
        """The premise, as vc/induction.py takes it."""
        return Instance(self.premise(*values))

    def follows_from(self, *instances: Instance) -> None:
        """Prove it for all values."""
        prove(self.conclusion(), *(instance.formula for instance in instances))

    def _at(self, values: tuple[Term, ...]) -> z3.BoolRef:
        named = signature(self.formula).parameters.values()
        rest = [each.name for each in named if each.kind != each.VAR_POSITIONAL][len(values) :]
        return self.formula(*values, *map(z3.Int, rest))


def in_words(words: str) -> Statement:
    """A statement that only an assumption builds on, and that so needs no formula of its own.

    Its lemma gives `conclusion` the formula that it proves. As a premise it is a plain truth value.
    """
    return Statement(words, lambda *proven: proven[0] if proven else z3.Bool(words))


@dataclass
class Ledger:
    """The statements of one run of a proof, in their order."""

    premises: dict[Statement, None] = field(default_factory=dict)
    conclusions: dict[Statement, None] = field(default_factory=dict)
    withholds: Callable[[Statement], bool] = lambda _: False
    falsifies: Statement | None = None

    @contextmanager
    def kept(self) -> Iterator[None]:
        _ledgers.append(self)
        try:
            yield
        finally:
            _ledgers.pop()


_ledgers = [Ledger()]


def failure_of_links(claim: Claim, ledger: Ledger) -> str | None:
    """Why an end of a link that `ledger` has noted fails its negative control, or None."""
    controls = {
        f"without the premise that {each.words}": Ledger(withholds=partial(is_, each))
        for each in ledger.premises
    }
    controls |= {
        f"with `false` for the conclusion that {each.words}": Ledger(falsifies=each)
        for each in ledger.conclusions
    }
    for words, control in controls.items():
        try:
            with control.kept():
                claim.proof()
        except RefutedError:
            continue
        except UndecidedError as error:
            return f"the proof is undecided {words}: {error}"
        return f"the proof also passes {words}"
    return None


def joining(name: str, proof: Callable[[], object], scope: Scope = "all n") -> Claim:
    """A lemma that runs no code, and only draws a conclusion from earlier ones."""

    def control() -> None:
        with Ledger(withholds=lambda _: True).kept():
            proof()

    return Claim(name, scope, proof, control)
