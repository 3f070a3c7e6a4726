"""What a claim and a theorem are, and what it takes to pass."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Literal, NamedTuple, TypeAlias

import z3

from proofs.queries import ask
from refsynth.errors import UndecidedError

Scope: TypeAlias = Literal["whole", "all n", "bounded", "sampled"]
SCOPES: tuple[Scope, ...] = ("whole", "all n", "bounded", "sampled")
"""From the strongest: a whole function for all n, a lemma for all n, all small cases, samples."""
_MOST_SOLVER_WORK = 10_000_000


class RefutedError(Exception):
    """A counterexample was found, or a step of a calculation does not hold."""


class UnprovenError(RefutedError):
    """A verification condition does not follow from what is known at its place."""


class NotModelledError(Exception):
    """The code does something that the runner gives no meaning, so nothing is proven of it."""


class Claim(NamedTuple):
    """`proof` must return. `control`, the same proof with a broken rule, must be refuted."""

    name: str
    scope: Scope
    proof: Callable[[], object]
    control: Callable[[], object]
    slow: bool = False
    uses: tuple["Claim", ...] = ()
    """The claims whose conclusions the proof takes as premises."""

    def failure(
        self, proving: Callable[[], AbstractContextManager[object]] = nullcontext
    ) -> str | None:
        """Why the claim does not pass, or None. An undecided solver never counts as an answer.

        The proof, but not its control, runs inside the context that `proving` gives.
        """
        stage = "the proof"
        try:
            with proving():
                self.proof()
            stage = "the negative control"
            try:
                self.control()
            except RefutedError:
                return None
        except UnprovenError as error:
            return f"not proven: {error}"
        except RefutedError as error:
            return f"refuted: {error}"
        except NotModelledError as error:
            return f"{stage} meets what is not modelled: {error}"
        except UndecidedError as error:
            return f"{stage} is undecided: {error}"
        return "the negative control was not refuted, so the proof shows nothing"


class Theorem(NamedTuple):
    """A chain of claims. `reach` says how far it goes, and `assumes` what no link checks."""

    name: str
    reach: str
    lemmas: tuple[Claim, ...]
    assumes: tuple[str, ...]


def require(holds: bool | None, counterexample: str) -> None:
    """One case of a claim that is checked by calculation."""
    if not holds:
        raise RefutedError(counterexample)


def prove(conclusion: z3.BoolRef, *premises: z3.BoolRef) -> None:
    """Z3 must show that the premises imply the conclusion."""
    solver = z3.SimpleSolver()
    solver.set("rlimit", _MOST_SOLVER_WORK)
    solver.add(*premises, z3.Not(conclusion))
    verdict = ask(solver, "lemma")
    if verdict == z3.unknown:
        # Z3's search depends on all the terms that were made before, and a new context has none.
        solver = solver.translate(z3.Context())
        solver.set("rlimit", _MOST_SOLVER_WORK)
        verdict = ask(solver, "lemma")
    if verdict == z3.sat:
        raise RefutedError(
            f"Z3 has a counterexample: {' '.join(str(solver.model()).split())[:300]}"
        )
    if verdict != z3.unsat:
        raise UndecidedError(f"Z3 answers unknown ({solver.reason_unknown()})")
