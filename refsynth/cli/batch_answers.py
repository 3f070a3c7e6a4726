"""The work of a batch, here or on a pool: each file's answer as soon as there is one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from refsynth.driver.pools.pool import Pool, TaskInterruptedError
from refsynth.errors import RefsynthError
from refsynth.formats.circuit_file import circuit_format
from refsynth.formats.includes import with_includes
from refsynth.formats.source import Source, notices_to

if TYPE_CHECKING:
    from refsynth.cli.console import Product
    from refsynth.cli.signals import CtrlC
    from refsynth.model import Observer

Make: TypeAlias = "Callable[[Source, Observer | None], Product]"
_POLL_SECONDS = 0.05


class Answer(NamedTuple):
    """What came of one file, and what its readers had to say."""

    outcome: Product | RefsynthError | MemoryError
    notices: Sequence[str] = ()


def answers_here(
    make: Make, paths: Sequence[str], ctrl_c: CtrlC, observer: Observer | None
) -> Iterator[tuple[int, Answer]]:
    """The files one by one. Ctrl-C ends the current one with its best so far, if it has any."""
    for index, path in enumerate(paths):
        try:
            with ctrl_c.raising():
                answer = _attempt(make, read_whole(path), observer)
        except KeyboardInterrupt:
            ctrl_c.pressed = True
            return
        yield index, answer


def answers_from(
    pool: Pool, make: Make, paths: Sequence[str], ctrl_c: CtrlC
) -> Iterator[tuple[int, Answer]]:
    """The files as they finish. Ctrl-C ends each running one with its best so far."""
    places: dict[Future[Answer], int] = {}
    finished: SimpleQueue[Future[Answer]] = SimpleQueue()
    for index, path in enumerate(paths):
        if not ctrl_c.pressed:
            future = pool.submit(_attempt, make, read_whole(path), None)
            places[future] = index
            future.add_done_callback(finished.put)
    told = False
    while places:
        if ctrl_c.pressed and not told:
            told = True
            pool.interrupt()
        try:
            index = places.pop(future := finished.get(timeout=_POLL_SECONDS))
            answer = future.result()
        except (Empty, TaskInterruptedError):
            continue
        except RefsynthError as error:
            answer = Answer(error)
        yield index, answer


def read_whole(path: str) -> Source | RefsynthError:
    """The file with all that it includes, or why it cannot be read."""
    try:
        source = Source.read(path)
        is_qasm = circuit_format(source) in (".qasm", ".qasm3")
        return with_includes(source) if is_qasm else source
    except RefsynthError as error:
        return error


def _attempt(make: Make, source: Source | RefsynthError, observer: Observer | None) -> Answer:
    notices: list[str] = []
    try:
        with notices_to(notices.append):
            outcome = source if isinstance(source, RefsynthError) else make(source, observer)
    except (RefsynthError, MemoryError) as error:
        return Answer(error, notices)
    return Answer(outcome, notices)
