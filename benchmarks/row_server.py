"""One side of releases.py. It reads the name of a row on each line, and answers in JSON."""

import json
import pkgutil
import sys
from contextlib import redirect_stdout
from importlib import import_module

import refsynth
from benchmarks.cases import cases, measure

_NOT_NEEDED = ("__main__", "cli", "interop", "testing")


def main() -> None:
    """A row that raises is answered with the error, and the next ones still run."""
    # Imports come before the clock, so that a row's time does not depend on the rows before it.
    for module in pkgutil.walk_packages(refsynth.__path__, "refsynth."):
        if module.name.split(".")[1] not in _NOT_NEEDED:
            import_module(module.name)
    named = {case.name: case for case in cases()}
    for line in sys.stdin:
        try:
            with redirect_stdout(sys.stderr):
                answer = json.dumps(measure(named[line.strip()]))
        except Exception as error:
            answer = json.dumps(repr(error))
        print(answer, flush=True)


if __name__ == "__main__":
    main()
