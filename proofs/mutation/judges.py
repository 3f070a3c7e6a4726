"""Running proofs and tests against a mutant, in a copy of this process that is then thrown away."""

import inspect
import mmap
import os
import pickle
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import IO, Any, NamedTuple, TypeAlias
from unittest.mock import patch

from proofs.claim import NotModelledError
from proofs.loops import rewritten, source_of
from proofs.mutation.mutants import PROBE, Mutant, Place, probed

Runs: TypeAlias = Mapping[str, Callable[[], object]]
"""Proofs and tests by name. Each raises if it fails."""

_MOST_BYTES = 2 << 30
_REFUSED = 2
_LEAST_SECONDS = 2


class Judge(NamedTuple):
    """A proof or a test, the places that it runs, and its processor time."""

    name: str
    run: Callable[[], object]
    reach: Collection[Place]
    seconds: float


class Catch(NamedTuple):
    """The judge that failed on a mutant, that never ended, or that could not model it."""

    judge: str
    is_endless: bool
    is_refused: bool = False


def _in_a_copy(work: Callable[[], object]) -> int:
    """0 if `work` returns, `_REFUSED` or 1 if it raises, or minus the signal that ends it."""
    sys.stdout.flush()
    if not (child := os.fork()):
        try:
            work()
            os._exit(0)
        except NotModelledError:
            os._exit(_REFUSED)
        finally:
            os._exit(1)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def measured(runs: Runs, mutants: Sequence[Mutant]) -> list[Judge]:
    """Each is run in a copy of its own, so that no cache hides its reach or its time.

    All must pass on the code as it is: one that always fails would catch every mutant.
    """
    reached = set[Place]()
    sources = {mutant.function: source_of(mutant.function) for mutant in mutants}

    def read(function: Any) -> str:
        """Verification conditions read a function and do not run it, so they reach all of it."""
        plain = inspect.unwrap(function)
        reached.update(mutant.place for mutant in mutants if mutant.function is plain)
        return sources.get(plain) or source_of(plain)

    def measure(run: Callable[[], object], file: IO[bytes]) -> None:
        start = time.process_time()
        try:
            run()
        except BaseException:
            traceback.print_exc()
            raise
        pickle.dump((reached, time.process_time() - start), file)
        file.flush()

    judges = []
    with ExitStack() as probes:
        probes.enter_context(patch("proofs.vc.interpreter.source_of", read))
        for function in sources:
            function.__globals__[PROBE] = reached.add
            places = {mutant.place for mutant in mutants if mutant.function is function}
            probes.enter_context(rewritten(function, probed(function, places)))
        for name, run in runs.items():
            with tempfile.TemporaryFile() as file:
                if _in_a_copy(partial(measure, run, file)):
                    raise SystemExit(f"this fails without any mutant: {name}")
                file.seek(0)
                judges.append(Judge(name, run, *pickle.load(file)))
    return judges


class Bench:
    """Tries a mutant before the judges that run its statement, until one fails or `seconds` pass.

    Those of the lowest `rank` go first, and of them those that have caught most mutants of the same
    function for their time.
    """

    def __init__(
        self, judges: Sequence[Judge], seconds: float, rank: Callable[[str], int] = lambda _: 0
    ) -> None:
        self._judges, self._seconds, self._rank = judges, seconds, rank
        self._trials = Counter[tuple[object, str]]()
        self._catches = Counter[tuple[object, str]]()

    def catch(self, mutant: Mutant) -> Catch | None:
        """None if the mutant survives."""

        def seconds_for_a_catch(judge: Judge) -> float:
            key = mutant.function, judge.name
            return judge.seconds * (self._trials[key] + 1) / (self._catches[key] + 0.1)

        judges = [judge for judge in self._judges if mutant.place in judge.reach]
        judges.sort(key=lambda judge: (self._rank(judge.name), seconds_for_a_catch(judge)))
        with mmap.mmap(-1, 4) as last:
            status = _in_a_copy(partial(self._try, mutant, judges, last))
            started = judges[: int.from_bytes(last[:], "big")]
        if not status:
            return None
        if not started:
            raise SystemExit(f"this mutant could not be run: {mutant}")
        self._trials.update((mutant.function, judge.name) for judge in started)
        self._catches[mutant.function, started[-1].name] += 1
        return Catch(started[-1].name, status == -signal.SIGPROF, status == _REFUSED)

    def _try(self, mutant: Mutant, judges: Sequence[Judge], last: mmap.mmap) -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
        warnings.simplefilter("ignore")
        with rewritten(mutant.function, mutant.source):
            for number, judge in enumerate(judges, 1):
                if time.process_time() < self._seconds:
                    last[:] = number.to_bytes(4, "big")
                    signal.setitimer(signal.ITIMER_PROF, _LEAST_SECONDS + 10 * judge.seconds)
                    judge.run()
