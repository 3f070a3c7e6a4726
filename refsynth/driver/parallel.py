"""Sharing out independent tasks. Answers keep the tasks' order, so workers never change them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from refsynth.engine.race import checkpoint, seconds_left

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.driver.pools.pool import Pool

Job = TypeVar("Job")
Answer = TypeVar("Answer")
_LONGEST_WAIT = 3600
"""In seconds. A wait cannot be infinite."""


def in_task_order(
    function: Callable[[Job], Answer], tasks: Iterable[Job], executor: Executor | None
) -> Iterator[Answer]:
    """`function` of each task, here or on `executor`. Both must then be picklable."""
    if executor is None:
        yield from map(function, tasks)
        return
    from concurrent.futures import wait

    futures = [executor.submit(function, task) for task in tasks]
    try:
        for future in futures:
            while not wait([future], min(seconds_left(), _LONGEST_WAIT)).done:
                checkpoint()
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


@contextmanager
def workers(
    jobs: int = 1, scheduler: str | None = None, notify: Callable[[str], None] = lambda _: None
) -> Iterator[Pool | None]:
    """The Dask cluster at `scheduler`, or a pool of `jobs` processes, or None for one job.

    `notify` gets a line when a task is redone or there is no worker. No work outlives the block.
    """
    if scheduler is not None:
        from refsynth.driver.pools.cluster import ClusterPool

        with ClusterPool(scheduler, notify) as cluster:
            yield cluster
    elif jobs > 1:
        from refsynth.driver.pools.processes import ProcessPool

        with ProcessPool(jobs, notify) as pool:
            yield pool
    else:
        yield None
