"""A checker for LRAT refutations (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp 2017).

It searches for nothing. The formula's clauses are numbered from 1. A line `NUMBER LITERALS 0 HINTS
0` adds a lemma: with its literals false, each hinted clause must force a literal, until one fails.
A line `NUMBER d NUMBERS 0` deletes clauses. The lemma without literals ends the proof.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from refsynth.check.witness import CheckError, Witness

Clauses: TypeAlias = Sequence[Sequence[int]]
Progress: TypeAlias = Callable[[int, int], None]
_Known: TypeAlias = dict[str, tuple[int, ...]]


def check_lrat(formula: Clauses, proof: str, progress: Progress | None = None) -> int:
    """Raise unless `proof` shows `formula` to be unsatisfiable. Returns the lemmas checked."""
    return follow_hints(formula, _lines(proof, progress))


def follow_hints(formula: Clauses, lines: Iterable[str]) -> int:
    """The same for the lines of a proof, such as an open file, which is never held whole."""
    known = {str(number): tuple(clause) for number, clause in enumerate(formula, 1)}
    lemmas = 0
    for line, text in enumerate(lines, 1):
        name, *words = text.split() or ["c"]
        if name == "c":
            continue
        if words[:1] == ["d"]:
            for deleted in words[1:]:
                known.pop(deleted, None)
            continue
        try:
            end = words.index("0")
            lemma, hints = tuple(map(int, words[:end])), words[end + 1 : -1]
            if 0 in lemma or words[-1] != "0" or end + 1 == len(words):
                raise ValueError
            holds = _follows(known, lemma, hints)
        except ValueError:
            raise not_refuted("a step is a number, literals, a 0, hints and a 0", line) from None
        except KeyError as error:
            raise not_refuted(f"the hint {error.args[0][:20]} names no clause", line) from None
        if not holds:
            raise not_refuted("the lemma does not follow from its hints", line)
        if not lemma:
            return lemmas
        known[name] = lemma
        lemmas += 1
    raise not_refuted("the proof does not end in a contradiction")


def _follows(known: _Known, lemma: tuple[int, ...], hints: list[str]) -> bool:
    """By its hints; or else every resolvent on its first literal does, by the hints that follow
    the other clause's number with a minus sign. Such a lemma keeps the formula satisfiable."""
    false = set(lemma)
    first, *others = " ".join(hints).split("-")
    if _ends_in_conflict(known, false, first.split() if others else hints):
        return True
    groups = {words[0]: words[1:] for words in map(str.split, others) if words}
    return bool(lemma) and all(
        any(-literal in false for literal in rest)
        or _ends_in_conflict(known, false | rest, groups.get(name, []))
        for name, clause in known.items()
        if -lemma[0] in clause
        for rest in [set(clause) - {-lemma[0]}]
    )


def _ends_in_conflict(known: _Known, false: set[int], hints: list[str]) -> bool:
    """Adds to `false` the negation of each literal that is forced on the way."""
    for hint in hints:
        forced = None
        for literal in known[hint]:
            if literal not in false:
                if forced is not None and forced != literal:
                    return False
                forced = literal
        if forced is None:
            return True
        false.add(-forced)
    return False


def _lines(text: str, progress: Progress | None) -> Iterator[str]:
    lines = text.split("\n")
    for done, line in enumerate(lines, 1):
        if progress and (done % 1024 == 0 or done == len(lines)):
            progress(done, len(lines))
        yield line


def not_refuted(reason: str, line: int | None = None) -> CheckError:
    """The error for a proof that does not hold, with its line if it fails at one."""
    where = "" if line is None else f"at line {line} of the proof"
    return CheckError(Witness("refutation", reason, step=line, when=where))
