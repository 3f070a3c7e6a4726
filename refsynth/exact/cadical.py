"""A program around the CaDiCaL of python-sat: `python cadical.py FORMULA.cnf [PROOF.lrat]`.

It runs in a process of its own, which can be stopped at any time, and imports nothing of refsynth.
The classes of python-sat open a proof before any option can be set, so it calls their extension.
"""

import os
import sys
from importlib import import_module


def main(formula: str, proof: str | None = None) -> None:
    """Print the answer as a solver does. The formula has one header and no comments."""
    library = import_module("pysolvers")
    solver = library.cadical195_new()
    if proof is not None:
        for option, value in (("lrat", 1), ("binary", 0)):
            library.cadical195_set(solver, option, value)
        # The descriptor stays open, for the C library writes the last lines as the process ends.
        with open(os.open(proof, os.O_RDWR), "wb", closefd=False) as file:
            library.cadical195_tracepr(solver, file)
    with open(formula) as lines:
        next(lines)
        for line in lines:
            library.cadical195_add_cl(solver, list(map(int, line.split()[:-1])))
    print("SATISFIABLE" if library.cadical195_solve(solver, [], 0) else "UNSATISFIABLE")


if __name__ == "__main__":
    main(*sys.argv[1:])
