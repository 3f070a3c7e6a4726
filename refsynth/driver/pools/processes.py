"""Worker processes on this machine, each served by a thread of its own.

The standard library's pool fails all tasks when one worker dies, leaves its workers behind when
its owner is killed, and on Windows waits for 61 of them at most.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from multiprocessing import resource_tracker
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from refsynth.driver.pools.pool import (
    Answer,
    Pool,
    TaskInterruptedError,
    interrupt_run,
    run_interruptibly,
)
from refsynth.errors import WorkerLostError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

ATTEMPTS = 3
"""A task that loses this many workers probably kills them itself, by its need for memory."""


class ProcessPool(Pool):
    """Up to `size` processes, started as tasks need them. `notify` hears of each task redone."""

    def __init__(self, size: int, notify: Callable[[str], None]) -> None:
        self._size, self._notify = size, notify
        self._tasks: SimpleQueue[tuple[Future[Any], Callable[[], object]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._unfinished, self._stopping = 0, False

    def submit(self, fn: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        future: Future[Answer] = Future()
        self._tasks.put((future, partial(fn, *args, **kwargs)))
        with self._lock:
            self._unfinished += 1
            if (slot := len(self._threads)) < min(self._size, self._unfinished):
                thread = threading.Thread(target=self._serve, args=(slot,), daemon=True)
                thread.start()
                self._threads.append(thread)
        return future

    def interrupt(self) -> None:
        with self._lock:
            self._stopping = True
            for worker in self._workers.values():
                with suppress(OSError):
                    worker.lifeline.send_bytes(b"interrupt")

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the workers at once, whatever they are doing, and wait until they are gone."""
        with self._lock:
            self._stopping = True
            for worker in self._workers.values():
                worker.process.kill()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def _serve(self, slot: int) -> None:
        while (entry := self._tasks.get()) is not None:
            future, task = entry
            settle: Callable[[], object] = future.cancel
            if future.set_running_or_notify_cancel():
                try:
                    settle = partial(future.set_result, self._answer(slot, task))
                except Exception as error:
                    settle = partial(future.set_exception, error)
            with self._lock:
                self._unfinished -= 1
            settle()
        self._dismiss(slot)

    def _answer(self, slot: int, task: Callable[[], object]) -> object:
        message = pickle.dumps(task)
        for attempt in range(1, ATTEMPTS + 1):
            with self._lock:
                if self._stopping:
                    raise TaskInterruptedError
                if slot not in self._workers:
                    self._workers[slot] = _Worker()
                line = self._workers[slot].line
            try:
                line.send_bytes(message)
                reply = line.recv_bytes()
            except (EOFError, OSError):
                ending = self._dismiss(slot)
                if attempt < ATTEMPTS and not self._stopping:
                    self._notify(f"a worker {ending}; another takes over its task")
                continue
            error, answer = pickle.loads(reply)
            if error is not None:
                raise error
            return answer
        raise WorkerLostError(
            f"{ATTEMPTS} workers were lost on one task, and the last {ending};"
            " if memory ran out, give fewer --jobs"
        )

    def _dismiss(self, slot: int) -> str:
        """End the slot's worker if it has one, and say how it ended."""
        with self._lock:
            if (worker := self._workers.pop(slot, None)) is None:
                return ""
            worker.process.kill()
            worker.process.join()
        worker.line.close()
        worker.lifeline.close()
        code = worker.process.exitcode or 0
        return f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"


class _Worker:
    """A process. Tasks and answers go by `line`; when `lifeline` closes, the process ends."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.line, their_line = context.Pipe()
        their_lifeline, self.lifeline = context.Pipe(duplex=False)
        self.process = context.Process(target=_work, args=(their_line, their_lifeline), daemon=True)
        if hasattr(signal, "pthread_sigmask"):
            # Ctrl-C is the owner's to handle. The process inherits this thread's mask, and so is
            # deaf from its first instant. Starting the tracker later would lift the mask.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        with their_line, their_lifeline:
            self.process.start()


def _work(line: Connection, lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_watch, args=(lifeline,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            message = line.recv_bytes()
            try:
                reply = pickle.dumps((None, run_interruptibly("", pickle.loads(message))))
            except Exception as error:
                error.add_note(f"On a worker: {traceback.format_exc()}")
                reply = pickle.dumps((error, None))
            line.send_bytes(reply)


def _watch(lifeline: Connection) -> None:
    """The system closes the lifeline however the owner ends, even by SIGKILL."""
    with suppress(EOFError, OSError):
        while lifeline.recv_bytes():
            interrupt_run("")
    os._exit(0)
