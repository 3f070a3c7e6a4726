"""`python -m proofs [OPTION...] [WORD...]`: check the theorems, each lemma with its control."""

import argparse
import pkgutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import proofs
from proofs.claim import Claim, Theorem
from proofs.links import Ledger, failure_of_links
from proofs.recheck import Recheck
from proofs.theorems import THEOREMS


def all_claims() -> list[Claim]:
    """The claims of every module in this package."""
    names = sorted(found.name for found in pkgutil.iter_modules(proofs.__path__))
    modules = [import_module(f"proofs.{name}") for name in names if name != "__main__"]
    return list(dict.fromkeys(c for module in modules for c in getattr(module, "CLAIMS", ())))


class Outcome(NamedTuple):
    """Why a claim failed, or None, and the statements that its proof took and gave."""

    failure: str | None
    ledger: Ledger


def run(
    claims: Sequence[Claim], theorems: Sequence[Theorem] = (), second: Recheck | None = None
) -> int:
    """Print each theorem with its lemmas, then the other claims. Returns the exit status."""
    outcomes: dict[Claim, Outcome] = {}
    verdicts: list[str] = []
    for theorem in theorems:
        if lemmas := [lemma for lemma in theorem.lemmas if lemma in claims]:
            print(f"{theorem.name}\n  reach: {theorem.reach}")
            for lemma in lemmas:
                _report(lemma, outcomes, second)
            _report_links([outcomes[lemma].ledger for lemma in lemmas])
            for assumption in theorem.assumes:
                print(f"  assumes: {assumption}")
            verdicts.append(_verdict(theorem, outcomes))
            print(f"  {verdicts[-1]}\n")
    for claim in claims:
        if claim not in outcomes:
            _report(claim, outcomes, second)
    failed = sum(bool(outcome.failure) for outcome in outcomes.values())
    print(f"{len(outcomes) - failed} passed, {failed} failed")
    if second:
        print(second.summary())
    return int(bool(failed) or any(verdict.startswith("NOT") for verdict in verdicts))


def _outcome(claim: Claim, second: Recheck | None) -> Outcome:
    ledger = Ledger()

    @contextmanager
    def proving() -> Iterator[None]:
        with ledger.kept(), second.of(claim) if second else nullcontext():
            yield

    try:
        return Outcome(claim.failure(proving) or failure_of_links(claim, ledger), ledger)
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}", ledger)


def _report(claim: Claim, outcomes: dict[Claim, Outcome], second: Recheck | None) -> None:
    start = time.process_time()
    if claim not in outcomes:
        outcomes[claim] = _outcome(claim, second)
    seconds, failure = time.process_time() - start, outcomes[claim].failure
    verdict = "FAIL" if failure else "ok"
    print(f"{verdict:5}{claim.scope:8}{seconds:6.1f} s  {claim.name}", flush=True)
    if failure:
        print(f"     {failure}")


def _report_links(ledgers: Sequence[Ledger]) -> None:
    """A statement is a link if it is both concluded and used."""
    given = dict.fromkeys(each for ledger in ledgers for each in ledger.conclusions)
    used = dict.fromkeys(each for ledger in ledgers for each in ledger.premises)
    for statement in given:
        print(f"  {'link' if statement in used else 'concludes'}: {statement.words}")
    for statement in used:
        if statement not in given:
            print(f"  assumes: {statement.words}")


def _verdict(theorem: Theorem, outcomes: dict[Claim, Outcome]) -> str:
    ran = [outcomes[lemma] for lemma in theorem.lemmas if lemma in outcomes]
    if any(outcome.failure for outcome in ran):
        return "NOT PROVEN"
    for place, lemma in enumerate(theorem.lemmas):
        if missing := [used.name for used in lemma.uses if used not in theorem.lemmas[:place]]:
            return f"NOT PROVEN: no earlier lemma gives the premise {missing[0]!r}"
    givers = {
        s: place for place in reversed(range(len(ran))) for s in ran[place].ledger.conclusions
    }
    for place, outcome in enumerate(ran):
        if late := [
            each.words for each in outcome.ledger.premises if givers.get(each, -1) >= place
        ]:
            return f"NOT PROVEN: no earlier lemma gives the premise {late[0]!r}"
    left = [lemma for lemma in theorem.lemmas if lemma not in outcomes]
    if not all(lemma.slow for lemma in left):
        return f"not checked in full: {len(left)} of its lemmas were left out"
    return "holds" + (f", as far as it goes without --slow ({len(left)} more)" if left else "")


def main() -> int:
    """Choose the claims that the command line asks for, and run them."""
    parser = argparse.ArgumentParser(prog="python -m proofs", description=proofs.__doc__)
    parser.add_argument("--slow", action="store_true", help="also run the slow claims")
    parser.add_argument("--cvc5", action="store_true", help="let cvc5 confirm every query too")
    parser.add_argument("--smt", type=Path, metavar="DIR", help="write every query as SMT-LIB")
    parser.add_argument(
        "words", nargs="*", help="run only theorems and claims whose names hold all of these"
    )
    arguments = parser.parse_args()

    def is_named(name: str) -> bool:
        return all(word.lower() in name.lower() for word in arguments.words)

    theorems = [theorem for theorem in THEOREMS if is_named(theorem.name)]
    lemmas = {lemma for theorem in theorems for lemma in theorem.lemmas}
    claims = [
        claim
        for claim in all_claims()
        if (arguments.slow or not claim.slow) and (claim in lemmas or is_named(claim.name))
    ]
    if not claims:
        parser.error("no theorem or claim has all of those words in its name")
    is_wanted = arguments.cvc5 or arguments.smt
    return run(claims, theorems, Recheck(arguments.smt, arguments.cvc5) if is_wanted else None)


if __name__ == "__main__":
    sys.exit(main())
