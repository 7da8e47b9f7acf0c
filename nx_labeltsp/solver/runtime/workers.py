"""Run tasks here, in a pool of processes, or on the user's executor.

Results are collected in the order of submission, so a run does not depend on which worker was
quicker. A task that fails elsewhere is run again here: no region is ever lost.
"""

import os
import pickle
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .limits import Clock, OutOfTime

if TYPE_CHECKING:
    from .pool import Pool

Task = TypeVar("Task", bound=Callable[[Clock], Any])

SERIAL_TASKS = 2
"""Tasks run here before any worker is started. Easy instances need no more."""

TASKS_PER_WORKER = 3
"""In flight at once, so that no worker idles while the oldest task is waited for."""

ASSUMED_WORKERS = 8
"""For an executor that does not tell its size."""


def has_a_second_thread(workers: int | Executor) -> bool:
    """An executor's workers may be on other machines, and say nothing of the cores here."""
    return isinstance(workers, int) and workers > 1


class Workers(Generic[Task]):
    """A queue of tasks, each a picklable callable that takes a clock."""

    def __init__(self, workers: int | Executor, clock: Clock) -> None:
        self._workers, self._clock = workers, clock
        self._executor: Executor | None = None
        self._pool: Pool | None = None
        """The executor, if it is our own."""
        self._queue: deque[tuple[Task, Future[bytes] | None]] = deque()
        self._room, self._submitted, self._succeeded, self._warned = 1, 0, False, False

    def __enter__(self) -> "Workers[Task]":
        return self

    def __exit__(self, *error: object) -> None:
        self._release()

    @property
    def pending(self) -> list[Task]:
        return [task for task, _ in self._queue]

    @property
    def has_room(self) -> bool:
        return len(self._queue) < self._room

    def submit(self, task: Task) -> None:
        if self._submitted == SERIAL_TASKS and self._workers != 1:
            self._engage()
        self._submitted += 1
        self._queue.append((task, None))
        if self._executor is not None:
            # The token keeps Dask from taking this for an earlier task with the same arguments.
            message = pickle.dumps(task, protocol=4), self._clock.remaining, os.urandom(16).hex()
            try:
                self._queue[-1] = task, self._executor.submit(_perform, *message)
            except Exception as error:
                if self._pool and not isinstance(error, BrokenExecutor):
                    raise RuntimeError(_CANNOT_START) from error
                self._release()  # broken, or shut down before the ties were asked for

    def collect(self) -> tuple[Task, Any]:
        """The oldest task and its result. It stays pending if this raises."""
        task, future = self._queue[0]
        result = None if future is None else self._await(future)
        result = task(self._clock) if result is None else pickle.loads(result)
        self._queue.popleft()
        return task, result

    def _await(self, future: Future[bytes]) -> bytes | None:
        while not future.done():
            self._clock.check()
            wait([future], timeout=0.1)
            if self._pool and self._pool.has_lost_a_process():
                self._pool.end()  # it may have died half-way through a result
                if not future.done():
                    return self._failed(BrokenExecutor("a worker process died"))
        if future.cancelled():
            return None
        error = future.exception()
        if error is None:
            self._succeeded = True
            return future.result()
        return None if isinstance(error, OutOfTime) else self._failed(error)

    def _failed(self, error: BaseException) -> bytes | None:
        if isinstance(error, BrokenExecutor):
            if self._pool and self._pool.imports_main and not self._succeeded:
                raise RuntimeError(_CANNOT_START) from error
            self._release()
        if not self._warned:
            self._warned = True
            message = f"A worker failed ({error!r}). Its work is done again in this process."
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None

    def _engage(self) -> None:
        from .pool import Pool  # multiprocessing is slow to import

        if isinstance(self._workers, int):
            self._executor = self._pool = Pool(self._workers)
        else:
            self._executor = self._workers
        self._room = TASKS_PER_WORKER * _size(self._executor)

    def _release(self) -> None:
        """Go on alone. Our own processes are ended; the user's executor is left open."""
        if self._pool:
            self._pool.end()
        else:
            for _, future in self._queue:
                if future is not None:
                    future.cancel()
        self._queue = deque((task, None) for task, _ in self._queue)
        self._executor, self._pool, self._room = None, None, 1


_CANNOT_START = (
    "The worker processes could not start. In a script, put the call under "
    "`if __name__ == '__main__':`. Inside another pool's worker, use workers=1."
)


def _size(executor: Any) -> int:
    """A guess from private attributes. A closed executor must not fail here, but at `submit`."""
    with suppress(Exception):
        return sum(executor._client.nthreads().values()) or ASSUMED_WORKERS  # Dask
    return getattr(executor, "_max_workers", None) or ASSUMED_WORKERS


def _perform(task: bytes, seconds: float, token: str) -> bytes:
    return pickle.dumps(pickle.loads(task)(Clock(seconds)), protocol=4)
