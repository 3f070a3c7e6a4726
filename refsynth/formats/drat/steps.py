"""The steps of a DRAT proof.

As in drat-trim, a clause that forces a literal with no assumption is not deleted: solvers drop such
clauses but go on using the literal.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from refsynth.formats.drat.propagation import Clause
from refsynth.model.refutation import NoHintsError


def read_steps(
    formula: Iterable[Sequence[int]], proof: str
) -> tuple[list[tuple[int, bool, Clause]], list[Clause]]:
    """The steps before the empty clause, and all clauses, alive if they are not deleted by then."""
    steps: list[tuple[int, bool, Clause]] = []
    clauses: list[Clause] = []
    copies: dict[tuple[int, ...], list[Clause]] = {}
    names: dict[int, int] = {}
    forced = _Forced()

    def renamed(literals: Sequence[int]) -> tuple[int, ...]:
        """Literals are counted as they appear, so that a huge name costs no memory."""
        for literal in literals:
            if literal not in names:
                names[literal], names[-literal] = len(names), len(names) + 1
        return tuple(dict.fromkeys(map(names.__getitem__, literals)))

    def add(written: Sequence[int]) -> Clause:
        clause = Clause(renamed(written), str(len(clauses) + 1), written)
        clauses.append(clause)
        copies.setdefault(tuple(sorted(clause.literals)), []).append(clause)
        forced.add(clause)
        return clause

    for given in formula:
        add(given)
    for line, text in enumerate(proof.split("\n"), 1):
        words = text.split()
        if not words or words[0] == "c":
            continue
        is_deletion = words[0] == "d"
        written = _literals(words[is_deletion:], line)
        if not is_deletion:
            if not written:
                break
            steps.append((line, False, add(written)))
            continue
        literals = renamed(written)
        if len(forced.open(literals)) > 1 and (found := copies.get(tuple(sorted(literals)))):
            found[-1].alive = False
            steps.append((line, True, found.pop()))
    return steps, clauses


class _Forced:
    """The literals that unit propagation gives as the proof is read."""

    def __init__(self) -> None:
        self.true: set[int] = set()
        self._holding: defaultdict[int, list[Clause]] = defaultdict(list)

    def open(self, literals: Iterable[int]) -> list[int]:
        """Those that are not false."""
        return [literal for literal in literals if literal ^ 1 not in self.true]

    def add(self, clause: Clause) -> None:
        """Take in a clause, and all that it forces."""
        for literal in clause.literals:
            self._holding[literal].append(clause)
        waiting = [clause]
        while waiting:
            left = self.open(last.literals) if (last := waiting.pop()).alive else []
            if len(left) == 1 and left[0] not in self.true:
                self.true.add(left[0])
                waiting += self._holding.pop(left[0] ^ 1, [])


def _literals(words: list[str], line: int) -> list[int]:
    try:
        numbers = list(map(int, words))
    except ValueError:
        numbers = []
    if not numbers or numbers.pop() or 0 in numbers:
        raise NoHintsError("a step is a list of nonzero whole numbers, and then a 0", line)
    return numbers
