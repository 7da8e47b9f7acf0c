"""The package's logger. INFO has the route taken and each phase's seconds; DEBUG has each step."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("nx_labeltsp")


@contextmanager
def phase(name: str) -> Iterator[None]:
    """Log how long a block took, however it ends."""
    start = time.perf_counter()
    try:
        yield
    finally:
        log.info("%s took %.3f s", name, time.perf_counter() - start)
