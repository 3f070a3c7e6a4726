"""Certificates for reversal on a line: solving, making the proof fit for a file, and checking."""

import resource
from functools import partial

from benchmarks.common import Run, durations, main, timed
from benchmarks.tables import publish
from refsynth.check import check_certificate
from refsynth.check.drat import find_hints
from refsynth.check.formula import formula_of
from refsynth.exact.budget import Budget
from refsynth.exact.refutation import by_cadical, by_z3, has_cadical, renumbered
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.model.problem import Certificate, Problem
from refsynth.synth.line.fixed import reverse

CASES = (("Z3", 6), ("CaDiCaL", 6), ("CaDiCaL", 8))
LONG_CASES = (("Z3", 7), ("CaDiCaL", 7), ("CaDiCaL", 9))


def _seconds_of_solvers() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _row(solver: str, n: int) -> list[object]:
    problem = Problem(BitMatrix.from_permutation(range(n)[::-1]), Topology.line(n))
    formula, start = formula_of(problem, 2 * n + 1), _seconds_of_solvers()

    def hinted() -> str:
        proof = (by_z3 if solver == "Z3" else by_cadical)(formula, Budget())
        if proof is None:
            raise SystemExit(f"{n} wires can be reversed in depth {2 * n + 1}")
        proof = find_hints(formula.clauses, proof) if solver == "Z3" else proof
        return renumbered(len(formula.clauses), proof)

    proof, preparing = timed(hinted)
    solving = _seconds_of_solvers() - start
    optimum, checking = timed(partial(check_certificate, Certificate(problem, reverse(n), proof)))
    return [solver, n, optimum, f"{len(proof) / 1e6:.1f}", durations(solving, preparing, checking)]


def reversal(run: Run) -> None:
    """Solving is the solver's whole process, and checking includes building the formula.

    Preparing trims CaDiCaL's proof, or finds the hints of Z3's. At n = 9 the solver takes minutes,
    and the check over a gigabyte.
    """
    if not has_cadical():
        raise ModuleNotFoundError("python-sat is not installed")
    header = ["Solver", "n", "Optimum", "Megabytes", "Seconds: solving, preparing, checking"]
    rows = (_row(*case) for case in CASES + LONG_CASES * run.long)
    publish("reversal", header, rows, peers=["python-sat", "z3-solver"], write=run.write)


if __name__ == "__main__":
    main(__doc__, reversal)
