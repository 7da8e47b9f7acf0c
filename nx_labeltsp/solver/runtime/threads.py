"""A second worker within the process. Kernels and HiGHS release the GIL, so it has its own core."""

from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from threading import Event

from .limits import Clock, OutOfTime


@contextmanager
def alongside(work: Callable[[Clock], None], clock: Clock, wake: Event) -> Iterator[Event]:
    """Run `work` in a thread, on a clock that runs out when the block is left. `wake` is set then.

    Gives an event that tells when it has ended. Any fault of its own is raised on leaving.
    """
    leaving, ended = Event(), Event()

    def check() -> None:
        if leaving.is_set():
            raise OutOfTime

    def run() -> None:
        try:
            with suppress(OutOfTime, MemoryError):
                work(Clock(clock.remaining, check))
        finally:
            ended.set()

    with futures.ThreadPoolExecutor(1) as thread:
        job = None
        try:
            job = thread.submit(run)  # Ctrl-C can come before this returns
            yield ended
        finally:
            leaving.set()
            wake.set()
            if job:
                job.result()
