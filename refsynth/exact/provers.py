"""The two programs that refute a formula: CaDiCaL, which gives hints, and z3, which does not."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from importlib import metadata
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

from refsynth.check.formula import Formula
from refsynth.check.formula.clauses import TRUE
from refsynth.errors import RefsynthError
from refsynth.exact.budget import Budget, LimitReachedError
from refsynth.exact.strict_proof import strict_proof
from refsynth.formats.dimacs import format_dimacs
from refsynth.formats.drat.trimming import trimmed
from refsynth.model.refutation import Clauses

MAX_PROOF_BYTES = 1 << 29
MAX_HINTED_BYTES = 1 << 31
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
                process.wait(min(budget.seconds_left(), 0.2))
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
