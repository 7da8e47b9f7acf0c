"""Checks of the arguments that do not describe the problem."""

import math
import numbers
import os
import time
from concurrent.futures import Executor
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np


class Options(NamedTuple):
    rule: str
    trace: bool
    time_limit: float | None
    progress: bool
    workers: int | Executor
    began: float
    """When the call did, by `time.monotonic`."""

    def seconds_left(self) -> float | None:
        """Reading the graph counts, but however long it took, the search gets most of the time."""
        if self.time_limit is None:
            return None
        return self.time_limit - min(time.monotonic() - self.began, self.time_limit / 4)


def read_options(rule: Any, trace: Any, time_limit: Any, progress: Any, workers: Any) -> Options:
    if not isinstance(rule, str) or rule not in ("exact", "paper"):
        raise ValueError(f"rule must be 'exact' or 'paper', not {rule!r}.")
    shown = flag("trace", trace), seconds(time_limit), flag("progress", progress)
    return Options(rule, *shown, _workers(workers), time.monotonic())


def flag(name: str, value: Any) -> bool:
    if value is True or value is False:  # the test below takes far longer
        return value
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def seconds(time_limit: Any) -> float | None:
    if time_limit is None:
        return None
    if isinstance(time_limit, bool) or not isinstance(time_limit, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds or None, not {time_limit!r}.")
    if not float(time_limit) > 0:
        raise ValueError(f"time_limit must be above 0, or None for no limit, not {time_limit!r}.")
    return None if math.isinf(time_limit) else float(time_limit)


def share(within: Any) -> float | None:
    if within is None:
        return None
    if isinstance(within, bool) or not isinstance(within, numbers.Real | Decimal):
        raise TypeError(f"within must be a number, such as 0.01 for 1%, or None, not {within!r}.")
    if not float(within) >= 0:
        raise ValueError(f"within must be 0 or more, such as 0.01 for 1%, not {within!r}.")
    return float(within)


def _workers(workers: Any) -> int | Executor:
    if isinstance(workers, Executor):
        return workers
    wanted = "workers must be a number from 1, -1 for every core, or a concurrent.futures.Executor"
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral):
        hint = " Pass client.get_executor()." if hasattr(workers, "get_executor") else ""
        raise TypeError(f"{wanted}, not {type(workers).__name__}.{hint}")
    if workers == -1:
        cores = getattr(os, "sched_getaffinity", None)
        return len(cores(0)) if cores else os.cpu_count() or 1
    if int(workers) < 1:
        raise ValueError(f"{wanted}, not {workers}.")
    return int(workers)
