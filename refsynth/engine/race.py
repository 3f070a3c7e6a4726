"""The race: it keeps the best candidate so far, and stops at a lower bound, a time-out or Ctrl-C.

An entry point opens a `Budget`, and every race that runs inside shares it. Races nest, since a
source of candidates may hold a race of its own. Once the budget is stopped it stays so: each race
then ends as soon as it has a candidate, and its caller passes that up as it would any other. So no
search has to know about interruption. It only calls `checkpoint` now and then.
"""

from __future__ import annotations

import math
import time
from bisect import insort
from collections.abc import Callable, Hashable, Iterable
from contextvars import ContextVar
from types import TracebackType
from typing import Any, Generic, Self, TypeAlias, TypeVar, cast

from refsynth.errors import CTRL_C, TIMED_OUT, NotConvergedError, require_seconds

Candidate = TypeVar("Candidate")
Answer = TypeVar("Answer")
Rank: TypeAlias = tuple[int, ...]
"""Less is better."""

_open_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


class Budget:
    """The time that one call of an entry point has, and what its races share.

    One that is opened within another ends no later. Unless it `answers_ctrl_c`, the key raises
    KeyboardInterrupt as usual, which suits a caller that has no way to say "interrupted".
    """

    def __init__(self, timeout: float | None = None, answers_ctrl_c: bool = True) -> None:
        self.deadline = time.monotonic() + require_seconds(timeout)
        self.answers_ctrl_c = answers_ctrl_c
        self.stopped: str | None = None
        """Why work was cut short, or None if none was."""
        self.races: list[Race[Any]] = []
        """Those that are running, the outermost first."""
        self.answers: dict[Hashable, object] = {}

    def __enter__(self) -> Self:
        if outer := _open_budget.get():
            self.deadline = min(self.deadline, outer.deadline)
        self._token = _open_budget.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _open_budget.reset(self._token)

    @property
    def interrupted(self) -> bool:
        """Whether a time-out or Ctrl-C cut any work short."""
        return self.stopped is not None

    @property
    def has_answer(self) -> bool:
        """Whether some running race could end now."""
        return any(race.leaders for race in self.races)


class _Stop(BaseException):
    """Unwinds to `race`, or if that is None to the innermost race that has a candidate."""

    def __init__(self, race: Race[Any] | None = None) -> None:
        self.race = race


def checkpoint() -> None:
    """Leave the search here if the time is up or Ctrl-C was pressed, and a race has an answer."""
    budget = _open_budget.get()
    if budget and (budget.stopped or time.monotonic() >= budget.deadline) and budget.has_answer:
        budget.stopped = budget.stopped or TIMED_OUT
        raise _Stop


def seconds_left() -> float:
    """How long a wait may last before the next `checkpoint`. Without an answer, it has no end."""
    budget = _open_budget.get()
    if budget is None or not budget.has_answer:
        return math.inf
    return 0 if budget.stopped else max(budget.deadline - time.monotonic(), 0)


def has_deadline() -> bool:
    """Whether the open budget has a time limit."""
    return (budget := _open_budget.get()) is not None and budget.deadline < math.inf


def stop_reason() -> str | None:
    """Why the open budget has stopped, or None if it has not."""
    return budget.stopped if (budget := _open_budget.get()) else None


def once(key: Hashable, compute: Callable[[], Answer]) -> Answer:
    """What `compute` gives. Within one budget it runs only once for each `key`."""
    if (budget := _open_budget.get()) is None:
        return compute()
    if key not in budget.answers:
        budget.answers[key] = compute()
    return cast(Answer, budget.answers[key])


class Race(Generic[Candidate]):
    """The `keep` best candidates so far by their `rank`. Of equals, the earlier is ahead.

    Give `run` a stream of candidates, or `offer` them within `with race:`. Either ends early when
    the best candidate `is_optimal`, or when the budget is stopped. Otherwise it only keeps score.
    """

    def __init__(
        self,
        rank: Callable[[Candidate], Rank],
        is_optimal: Callable[[Candidate], bool] = lambda _: False,
        keep: int = 1,
    ) -> None:
        self.rank, self.is_optimal, self.keep = rank, is_optimal, keep
        self._ranked: list[tuple[Rank, Candidate]] = []
        self._is_running = False

    @property
    def leaders(self) -> list[Candidate]:
        """The candidates that are kept, the best first."""
        return [candidate for _, candidate in self._ranked]

    @property
    def best(self) -> Candidate:
        """The best candidate so far."""
        if not self._ranked:
            raise NotConvergedError("no method found a circuit")
        return self._ranked[0][1]

    def offer(self, candidate: Candidate) -> Rank:
        """Keep the candidate if it is among the best, and give its rank."""
        rank, ranked = self.rank(candidate), list(self._ranked)
        insort(ranked, (rank, candidate), key=lambda entry: entry[0])
        self._ranked = ranked[: self.keep]
        if self._is_running and self.is_optimal(self.best):
            raise _Stop(self)
        checkpoint()
        return rank

    def run(self, candidates: Iterable[Candidate]) -> Candidate:
        """The best of the candidates. Those after an optimal one are never made."""
        with self:
            for candidate in candidates:
                self.offer(candidate)
        return self.best

    def __enter__(self) -> Self:
        self._is_running, self._budget = True, _open_budget.get()
        if self._budget:
            self._budget.races.append(self)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        self._is_running = False
        if self._budget:
            self._budget.races.remove(self)
            if isinstance(error, KeyboardInterrupt) and self._budget.answers_ctrl_c:
                self._budget.stopped = CTRL_C
                return bool(self._ranked)
        return isinstance(error, _Stop) and error.race in (self, None) and bool(self._ranked)


def until_stopped(improve: Callable[[], object]) -> None:
    """Run `improve`, whose caller has an answer at every moment. A time-out or Ctrl-C ends it."""
    with Race[None](lambda _: ()) as race:
        race.offer(None)
        improve()
