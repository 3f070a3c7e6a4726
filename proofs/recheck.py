"""A second opinion: each query that a proof rests on is written as SMT-LIB, or given to cvc5."""

import re
from collections import Counter
from contextlib import AbstractContextManager
from functools import partial
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from proofs.claim import Claim, RefutedError
from proofs.queries import listening
from proofs.second_solver import cvc5_answer
from refsynth.errors import UndecidedError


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
