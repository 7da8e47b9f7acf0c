"""The package's own worker processes, which can be ended at any moment without a long wait."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

MOST_ON_WINDOWS = 61
"""Python refuses more."""

SECONDS_TO_END = 2.0


class Pool(ProcessPoolExecutor):
    """Forking saves each worker its imports, but is safe only with no other Python thread.

    Native threads do not matter: a worker runs only NumPy, whose BLAS stops its threads at a fork,
    our kernels, which have none, and HiGHS, which we never run on the user's threads.
    """

    def __init__(self, workers: int) -> None:
        alone = sys.platform == "linux" and len(sys._current_frames()) == 1
        self.imports_main = not alone
        context = multiprocessing.get_context("spawn" if self.imports_main else "fork")
        super().__init__(size(workers), context, initializer=_prepare)

    def _own_processes(self) -> list[Any]:
        return list((self._processes or {}).values())

    def has_lost_a_process(self) -> bool:
        return bool(wait([process.sentinel for process in self._own_processes()], 0))

    def end(self) -> None:
        """Kill the processes, and close our copies of their ends of the pipes.

        Otherwise the pool's threads could wait for ever, for the rest of a result or for room to
        send a task, and Python would wait for them as it exits.
        """
        inner: Any = self
        manager, results, tasks = (
            inner._executor_manager_thread,
            inner._result_queue,
            inner._call_queue,
        )
        processes = self._own_processes()
        for process in processes:
            process.kill()
        if results is not None:
            results._writer.close()
        if manager is not None:
            manager.join(0.05)  # newer Pythons close the other pipe themselves
        if tasks is not None and (manager is None or manager.is_alive()):
            with suppress(OSError):
                tasks._reader.close()
        if manager is not None:
            manager.join(SECONDS_TO_END)
        self.shutdown(wait=False)


def size(workers: int) -> int:
    return min(workers, MOST_ON_WINDOWS) if sys.platform == "win32" else workers


def _prepare() -> None:
    """In a new worker: leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
