"""Finding the hints of a DRAT refutation (Wetzler, Heule and Hunt 2014), for lrat.py to follow.

The search is not trusted: a mistake in it makes the check fail. It works back from the end of the
proof, and keeps only the lemmas that the contradiction rests on. A lemma holds if unit propagation
refutes its negation, or if it is a resolution asymmetric tautology on its first literal. Each
clause is deleted right after its last use.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from refsynth.check.lrat import Clauses, Progress, check_lrat, not_refuted
from refsynth.check.propagation import Clause, Propagator
from refsynth.model.problem import Hinted, Unhinted


def check_refutation(
    formula: Iterable[Sequence[int]], proof: str | Unhinted, progress: Progress | None = None
) -> int:
    """Raise unless `proof` refutes `formula`. Returns the lemmas that it needs.

    Text is DRAT unless it is `Hinted`. The hint finder gets a copy of the formula.
    """
    clauses = list(formula)
    if not isinstance(proof, Hinted):
        text = proof.text if isinstance(proof, Unhinted) else proof
        proof = find_hints(tuple(map(tuple, clauses)), text, progress)
    return check_lrat(clauses, proof, progress)


def find_hints(formula: Clauses, proof: str, progress: Progress | None = None) -> str:
    """The LRAT text of a DRAT refutation of `formula`."""
    steps, clauses = read_steps(formula, proof)
    state = Propagator(clauses)
    if (last := state.refutation(())) is None:
        raise not_refuted("the proof does not end in a contradiction")
    _newly_needed(state, last)
    backwards = [" ".join([str(len(clauses) + 1), "0", *(hint.name for hint in last), "0"])]
    for done, (line, is_deletion, clause) in enumerate(reversed(steps), 1):
        if progress and (done % 1024 == 0 or done == len(steps)):
            progress(done, len(steps))
        if is_deletion:
            state.restore(clause)
            continue
        state.remove(clause)
        if not clause.needed:
            continue
        if (used := state.refutation(clause.literals)) is not None:
            hints = [hint.name for hint in used]
        else:
            hints, used = _resolvent_hints(state, clause, clauses, line)
        if spent := _newly_needed(state, used):
            backwards.append(" ".join([clause.name, "d", *spent, "0"]))
        literals = map(str, dict.fromkeys(clause.written))
        backwards.append(" ".join([clause.name, *literals, "0", *hints, "0"]))
    if idle := [given.name for given in clauses[: len(formula)] if not given.needed]:
        backwards.append(" ".join([str(len(formula)), "d", *idle, "0"]))
    return "\n".join(reversed(backwards))


def _newly_needed(state: Propagator, used: list[Clause]) -> list[str]:
    """Mark these clauses as needed, and name those that no later lemma needs."""
    names = []
    for clause in used:
        if not clause.needed:
            state.need(clause)
            names.append(clause.name)
    return names


def _resolvent_hints(
    state: Propagator, lemma: Clause, clauses: list[Clause], line: int
) -> tuple[list[str], list[Clause]]:
    """For each clause with the negation of the lemma's first literal, why their resolvent holds."""
    hints: list[str] = []
    used: list[Clause] = []
    negation = lemma.literals[0] ^ 1
    for partner in clauses:
        if partner.alive and negation in partner.literals:
            rest = (literal for literal in partner.literals if literal != negation)
            if (found := state.refutation([*lemma.literals, *rest])) is None:
                raise not_refuted("the lemma does not follow from the clauses before it", line)
            hints += [f"-{partner.name}", *(hint.name for hint in found)]
            used += [partner, *found]
    return hints, used


def read_steps(
    formula: Iterable[Sequence[int]], proof: str
) -> tuple[list[tuple[int, bool, Clause]], list[Clause]]:
    """The steps before the empty clause, and all clauses, alive if they are not deleted by then.

    As in drat-trim, a clause that forces a literal with no assumption is not deleted: solvers drop
    such clauses but go on using the literal.
    """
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
        raise not_refuted("a step is a list of nonzero whole numbers, and then a 0", line)
    return numbers
