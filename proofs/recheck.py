"""A second opinion: each query that a proof rests on is written as SMT-LIB, or given to cvc5."""

import re
from collections import Counter
from contextlib import AbstractContextManager
from functools import partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

from proofs.claim import Claim, RefutedError
from proofs.queries import listening
from refsynth.errors import UndecidedError

_MOST_MILLISECONDS = 120_000
_STRATEGIES: tuple[dict[str, str], ...] = (
    {"tlimit-per": "2000"},
    {"user-pat": "use", "multi-trigger-when-single": "true", "term-db-mode": "all"},
    {"enum-inst": "true"},
)
"""cvc5's options, in the order in which they are tried. They only steer its quantifiers."""


class Recheck:
    """Writes the queries into `folder`, if there is one, and with `by_cvc5` has them confirmed."""

    def __init__(self, folder: Path | None, by_cvc5: bool) -> None:
        self._folder, self._by_cvc5 = folder, by_cvc5
        self._seen, self._counts = set[bytes](), Counter[str]()
        try:
            if by_cvc5:
                import_module("cvc5")
            if folder:
                folder.mkdir(parents=True, exist_ok=True)
        except ImportError:
            raise SystemExit("--cvc5 needs the package cvc5, of the extra `dev`") from None
        except OSError as error:
            raise SystemExit(f"no queries can be written to {folder}: {error.strerror}") from None

    def of(self, claim: Claim) -> AbstractContextManager[None]:
        """The context in which to run the claim's proof."""
        return listening(partial(self._hear, claim))

    def _hear(self, claim: Claim, purpose: str, text: str) -> None:
        if (key := sha256(text.encode()).digest()) in self._seen:
            return
        number = len(self._seen) + 1
        if self._folder:
            words = "-".join(re.findall(r"\w+", claim.name.lower())[:6])
            file = self._folder / f"{number:05}-{words}-{purpose}.smt2"
            file.write_text(f"; {claim.name}\n{text}")
        if self._by_cvc5 and (answer := cvc5_answer(text)) != "unsat":
            error = RefutedError if answer == "sat" else UndecidedError
            raise error(f"cvc5 answers {answer} to query {number}, a {purpose}")
        self._seen.add(key)
        self._counts[purpose] += 1

    def summary(self) -> str:
        """How many distinct queries there were, by their purpose."""
        kinds = ", ".join(f"{count} of the kind {kind}" for kind, count in self._counts.items())
        done = "confirmed by cvc5" if self._by_cvc5 else "written"
        return f"{self._counts.total()} queries {done}: {kinds}"


def cvc5_answer(text: str) -> str:
    """`sat`, `unsat` or `unknown`, for a script with one `check-sat`."""
    cvc5: Any = import_module("cvc5")
    # The status in the script is Z3's answer, which cvc5 is not to see.
    script = text.replace("(set-info :status unsat)", "").replace("(check-sat)", "")
    for options in _STRATEGIES:
        solver = cvc5.Solver(cvc5.TermManager())
        for name, value in ({"tlimit-per": str(_MOST_MILLISECONDS)} | options).items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
        while not (command := parser.nextCommand()).isNull():
            if complaint := command.invoke(solver, parser.getSymbolManager()).strip():
                raise UndecidedError(f"cvc5 cannot read a query: {complaint}")
        if not (result := solver.checkSat()).isUnknown():
            return "unsat" if result.isUnsat() else "sat"
    return "unknown"
