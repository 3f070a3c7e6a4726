"""Finding the hints of a DRAT refutation (Wetzler, Heule and Hunt 2014), and trimming it.

It works back from the end of the proof, and keeps only the lemmas that the contradiction rests on.
A lemma holds if unit propagation refutes its negation, or if it is a resolution asymmetric
tautology on its first literal. Each clause is deleted right after its last use.
"""

from refsynth.formats.drat.propagation import Clause, Propagator
from refsynth.formats.drat.steps import read_steps
from refsynth.model.refutation import Clauses, NoHintsError, Progress


def find_hints(formula: Clauses, proof: str, progress: Progress | None = None) -> str:
    """The LRAT text of a DRAT refutation of `formula`."""
    steps, clauses = read_steps(formula, proof)
    state = Propagator(clauses)
    if (last := state.refutation(())) is None:
        raise NoHintsError("the proof does not end in a contradiction")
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
                raise NoHintsError("the lemma does not follow from the clauses before it", line)
            hints += [f"-{partner.name}", *(hint.name for hint in found)]
            used += [partner, *found]
    return hints, used
