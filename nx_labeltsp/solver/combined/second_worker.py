"""With a second worker, the heuristic runs all the time in a thread, beside the searches."""

import copy
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.ruin_and_recreate import RuinAndRecreate
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log
from nx_labeltsp.solver.runtime.threads import alongside


@contextmanager
def heuristic_alongside(
    record: Incumbent, clock: Clock
) -> Iterator[Callable[[Order | None], None]]:
    """Gives a function that takes its best order into the record, and hands it one to repair.

    The thread has a record of its own, so that of the searches changes only between their steps.
    """
    own, hints = copy.copy(record), deque[Order](maxlen=1)

    def work(clock: Clock) -> None:
        heuristic = RuinAndRecreate(own)
        while True:
            own.best = own.best.or_better(record.best)
            heuristic.run(tuning.RUN_ALONGSIDE, clock, hints.pop() if hints else None)

    def exchange(hint: Order | None) -> None:
        record.best = record.best.or_better(own.best)
        hints.extend([hint] if hint else [])

    log.info("the heuristic goes to the second worker")
    try:
        with alongside(work, clock, Event()):
            yield exchange
    finally:
        exchange(None)
