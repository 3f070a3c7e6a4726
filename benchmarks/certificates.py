"""Certificates for reversal on a line: solving, making the proof fit for a file, and checking."""

import resource
from collections.abc import Iterable
from functools import partial

from benchmarks.common import Run, main, ratio, timed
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
    size = f"{len(proof) / 1e6:.1f} MB"
    return [solver, n, optimum, size, ratio(preparing, solving), ratio(checking, solving)]


def _table(by_cadical: Iterable[int], by_z3: Iterable[int], run: Run) -> None:
    if not has_cadical():
        raise ModuleNotFoundError("python-sat is not installed")
    cases = [("CaDiCaL", n) for n in by_cadical] + [("Z3", n) for n in by_z3]
    header = ["Solver", "n", "Optimum", "Proof", "Preparing over solving", "Checking over solving"]
    rows = (_row(*case) for case in cases)
    publish("reversal", header, rows, peers=["python-sat", "z3-solver"], write=run.write)


def reversal(run: Run) -> None:
    """Times are over that of the solver's process. A long run has n = 9 alone."""
    _table(*(([9], []) if run.long else (range(5, 9), range(5, 8))), run)


if __name__ == "__main__":
    main(__doc__, reversal)
