"""Refutations with hints: from CaDiCaL if python-sat is installed, and otherwise from Z3.

Either runs as a program of its own. CaDiCaL gives hints, and its proof is only trimmed. That of Z3
gets the steps that Z3 leaves out, and then hints from check/drat.py.
"""

import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from importlib import metadata
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import TypeAlias

from refsynth.check import CheckError
from refsynth.check.drat import check_refutation as check_refutation
from refsynth.check.drat import find_hints
from refsynth.check.formula import Formula
from refsynth.check.formula.clauses import TRUE, format_dimacs
from refsynth.check.lrat import Clauses, check_lrat
from refsynth.errors import RefsynthError
from refsynth.exact.budget import Budget, LimitReachedError
from refsynth.model.problem import Hinted, Unhinted

MAX_PROOF_BYTES = 1 << 29
MAX_HINTED_BYTES = 1 << 31
_POLL_SECONDS = 0.2
_FORMULA, _PROOF = "formula.cnf", "proof"
_CADICAL = [sys.executable, "-P", str(Path(__file__).with_name("cadical.py")), _FORMULA]
_Z3_OPTIONS = (
    f"sat.drat.file={_PROOF}",
    # Z3 leaves gaps in the proof when it simplifies the formula, so that is put off for ever.
    "sat.simplify.delay=4000000000",
    # Forgetting lemmas early makes the proof quicker to find hints for.
    "sat.gc.initial=2000",
    "sat.gc.increment=100",
    "sat.gc.burst=true",
)

_Clause: TypeAlias = tuple[int, ...]


def refutation(formula: Formula, budget: Budget) -> Hinted | Unhinted | None:
    """A trimmed LRAT proof that the formula has no solution, or None if it has one.

    If the time runs out while the hints of Z3's proof are being found, it is that without them.
    """
    if has_cadical():
        try:
            return _tried(formula, by_cadical(formula, budget), budget)
        except (NoAnswerError, CheckError) as error:
            warnings.warn(f"python-sat gave no refutation, so Z3 does: {error}", stacklevel=2)
    if (proof := by_z3(formula, budget)) is None:
        return None
    try:
        hinted = find_hints(formula.clauses, proof, partial(_within, budget))
    except LimitReachedError:
        return Unhinted(proof)
    return Hinted(renumbered(len(formula.clauses), hinted))


def _tried(formula: Formula, proof: str | None, budget: Budget) -> Hinted | None:
    """A fault in another's proof should show here, as far as the time allows, not at the audit."""
    if proof is None:
        return None
    try:
        check_lrat(formula.clauses, proof, partial(_within, budget))
    except LimitReachedError:
        return Hinted(proof)
    return Hinted(renumbered(len(formula.clauses), proof))


def _within(budget: Budget, done: int, total: int) -> None:
    budget.seconds_left()


class NoAnswerError(LimitReachedError):
    """The program ended without saying whether the formula has a solution."""


def has_cadical() -> bool:
    """Whether python-sat is installed."""
    return find_spec("pysolvers") is not None


def by_cadical(formula: Formula, budget: Budget) -> str | None:
    """A trimmed LRAT proof, not yet checked, or None if the formula has a solution.

    CaDiCaL numbers clauses and lemmas alike as they come, and derives a lemma as soon as a clause
    repeats a literal or forces one. So no clause may force anything until one more has been added:
    the unit TRUE, which the proof then takes as its first lemma.
    """
    distinct = (tuple(dict.fromkeys(clause)) for clause in formula.clauses)
    waiting = [clause if len(clause) > 1 else (-TRUE, *clause) for clause in distinct]
    if (-TRUE, -TRUE) in waiting:
        return f"{len(waiting) + 1} 0 1 {waiting.index((-TRUE, -TRUE)) + 1} 0"
    first = [f"{len(waiting) + 1} {TRUE} 0 1 0"]

    def read(lines: Iterable[str]) -> str:
        return trimmed(len(waiting), chain(first, lines))

    return _solve([*_CADICAL, _PROOF], formula, [*waiting, (TRUE,)], read, MAX_HINTED_BYTES, budget)


def cadical_refutes(formula: Formula, budget: Budget) -> bool:
    """Whether CaDiCaL says that the formula has no solution. It writes no proof."""
    try:
        return _solve(_CADICAL, formula, formula.clauses, "".join, 0, budget) is not None
    except NoAnswerError:
        return False


def by_z3(formula: Formula, budget: Budget) -> str | None:
    """A DRAT proof, or None. The program keeps the numbers of a DIMACS file's variables."""

    def steps(lines: Iterable[str]) -> Iterator[str]:
        for step in strict_proof(formula.clauses, lines):
            budget.seconds_left()
            yield step

    def read(lines: Iterable[str]) -> str:
        return "\n".join(steps(lines))

    command = [_z3_program(), _FORMULA, *_Z3_OPTIONS]
    return _solve(command, formula, formula.clauses, read, MAX_PROOF_BYTES, budget)


def _solve(
    command: list[str],
    formula: Formula,
    clauses: Clauses,
    read: Callable[[Iterable[str]], str],
    most_bytes: int,
    budget: Budget,
) -> str | None:
    with tempfile.TemporaryDirectory(prefix="refsynth-") as folder:
        proof = Path(folder, _PROOF)
        proof.touch()
        Path(folder, _FORMULA).write_text(format_dimacs(formula.num_variables, clauses))
        with Path(folder, "answer").open("w+") as answer:
            process = subprocess.Popen(command, cwd=folder, stdout=answer, stderr=answer)
            _wait(process, proof, most_bytes, budget)
            answer.seek(0)
            words = answer.read().split()
        if "SATISFIABLE" in words or "sat" in words:
            return None
        if "UNSATISFIABLE" not in words and "unsat" not in words:
            raise NoAnswerError(f"the solver stopped without an answer: {' '.join(words[-20:])}")
        with proof.open(errors="replace") as lines:
            return read(lines)


def _wait(process: subprocess.Popen[bytes], proof: Path, most_bytes: int, budget: Budget) -> None:
    try:
        while process.returncode is None:
            try:
                process.wait(min(budget.seconds_left(), _POLL_SECONDS))
            except subprocess.TimeoutExpired:
                if proof.stat().st_size > most_bytes:
                    reason = f"the refutation grew beyond {most_bytes >> 20} MiB"
                    raise LimitReachedError(reason) from None
    finally:
        process.kill()
        process.wait()


def _z3_program() -> str:
    """The program that comes with the z3-solver package, or else one on the search path."""
    for package in metadata.distributions(name="z3-solver"):
        for file in package.files or ():
            if file.name in ("z3", "z3.exe") and (found := shutil.which(str(file.locate()))):
                return found
    if found := shutil.which("z3"):
        return found
    raise RefsynthError("a refutation needs the program z3, which is not on the search path")


def strict_proof(formula: Iterable[Sequence[int]], lines: Iterable[str]) -> Iterator[str]:
    """The lines of Z3's proof with the steps that it leaves out, and without idle ones.

    Z3 does not write down every literal that it finds to be forced, by propagation or from the two
    clauses (x or y) and (x or not y). It then deletes the clauses that the literal satisfies, and
    shortens those that hold its negation, again in silence.
    """
    state = _LivingClauses()
    for given in formula:
        yield from state.add(tuple(sorted(set(given))))
    for line in lines:
        words = line.split()
        if words in ([], ["0"]):
            break
        is_deletion = words[0] == "d"
        clause = tuple(sorted(set(map(int, words[is_deletion:-1]))))
        is_open = state.true.isdisjoint(clause)
        if not is_deletion and is_open:
            yield line.strip()
            yield from state.add(clause)
        elif is_deletion and state.copies[clause] and len(clause) > 1:
            if is_open and not state.copies[shorter := state.rest_of(clause)]:
                yield " ".join(map(str, (*shorter, 0)))
                yield from state.add(shorter)
            state.copies[clause] -= 1
            yield line.strip()
    yield "0"


class _LivingClauses:
    """The living clauses, and the literals that they force."""

    def __init__(self) -> None:
        self.true: set[int] = set()
        self.copies: Counter[_Clause] = Counter()
        self._holding: defaultdict[int, list[_Clause]] = defaultdict(list)
        self._pairs: dict[_Clause, _Clause] = {}

    def rest_of(self, clause: _Clause) -> _Clause:
        """The clause without its false literals."""
        return tuple([literal for literal in clause if -literal not in self.true])

    def add(self, clause: _Clause) -> Iterator[str]:
        """Add a clause, and give a unit lemma for each literal that is now forced."""
        self.copies[clause] += 1
        for literal in clause:
            self._holding[literal].append(clause)
        waiting = [clause]
        while waiting:
            if forced := self._forced_by(waiting.pop()):
                self.true.add(forced)
                waiting += self._holding.pop(-forced, [])
                yield f"{forced} 0"

    def _forced_by(self, clause: _Clause) -> int | None:
        rest = self.rest_of(clause)
        if not 0 < len(rest) <= 2 or not self.copies[clause] or not self.true.isdisjoint(rest):
            return None
        if len(rest) == 1:
            return rest[0]
        for x, y in (rest, rest[::-1]):
            if clause == rest or not self.copies[self._pairs.get((x, y), ())]:
                self._pairs[x, y] = clause
            if (x, -y) in self._pairs and self.copies[self._pairs[x, -y]]:
                return x
        return None


def trimmed(given: int, lines: Iterable[str]) -> str:
    """The LRAT text of the lemmas that the first contradiction rests on, by propagation alone.

    The formula has `given` clauses. Each clause is deleted right after its last use.
    """
    lemmas = []
    for line in lines:
        name, kind, *_ = [*line.split(None, 2), "d", "d"]
        if kind != "d":
            lemmas.append((name, line))
        if kind == "0":
            break
    backwards: list[str] = []
    used = {name for name, _ in lemmas[-1:]}
    while lemmas:
        name, line = lemmas.pop()
        if name in used:
            spent = set(line.partition(" 0 ")[2].split()[:-1]) - used
            if spent and backwards:
                backwards.append(" ".join([name, "d", *sorted(spent), "0"]))
            used |= spent
            backwards.append(line.rstrip())
    if idle := [name for name in map(str, range(1, given + 1)) if name not in used]:
        backwards.append(" ".join([str(given), "d", *idle, "0"]))
    return "\n".join(reversed(backwards))


def renumbered(given: int, proof: str) -> str:
    """A trimmed proof with no gap in the numbers of its lemmas, as some checkers need it."""
    names = {name: name for name in map(str, range(given + 1))}
    lines, last = proof.split("\n"), given
    for index, line in enumerate(lines):
        name, *words = line.split()
        start = 1 if words[0] == "d" else words.index("0")
        last += words[0] != "d"
        names.setdefault(name, str(last))
        hints = [names.get(word) or "-" + names[word[1:]] for word in words[start:]]
        lines[index] = " ".join([str(last), *words[:start], *hints])
    return "\n".join(lines)
