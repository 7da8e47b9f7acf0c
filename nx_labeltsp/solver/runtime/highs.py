"""HiGHS, imported on first use, with every call checked and the user's own use of it undisturbed.

The first run in a thread sets up a scheduler, and later runs that ask for another number of
threads fail. So we borrow the scheduler that is there, or else make one and take it down again.
"""

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .log import log

OPTIMAL, UNFINISHED, INFEASIBLE, EMPTY = "kOptimal", "kIterationLimit", "kInfeasible", "kModelEmpty"
"""Outcomes of a run. Any other is a failure."""


def _inside_a_callback() -> bool:
    """Then the scheduler is at work, further up the stack."""
    frame: FrameType | None = sys._getframe()
    while frame and not frame.f_globals.get("__name__", "").startswith("highspy"):
        frame = frame.f_back
    return frame is not None


def stop_threads() -> bool:
    """Take down this thread's scheduler, if that is safe. The next run makes a new one."""
    if (safe := not _inside_a_callback()) and "highspy" in sys.modules:
        sys.modules["highspy"].Highs.resetGlobalScheduler(True)
    return safe


def _highspy() -> Any:
    try:
        import highspy
    except ImportError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # as its compiled part reports Ctrl-C
            raise error.__cause__ from None
        raise
    return highspy


class Highs:
    """Has the methods of `highspy.Highs`. One that HiGHS refuses raises a RuntimeError."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._module = _highspy()
        self._highs, self._borrows = self._module.Highs(), _inside_a_callback()
        for name, value in {**options, "threads": 0 if self._borrows else 1}.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method, status = getattr(self._highs, name), self._module.HighsStatus

        def checked(*arguments: Any) -> Any:
            result = method(*arguments)
            if isinstance(result, status) and result != status.kOk:
                call = f"{name}({arguments[0]!r})" if name == "setOptionValue" else name
                if result == status.kError:
                    raise RuntimeError(f"The LP solver, HiGHS, refused the call {call}.")
                log.info("HiGHS took the call %s with a warning", call)
            return result

        return checked

    def start_from(self, columns: NDArray[np.int8], rows: NDArray[np.int8]) -> None:
        """A basis, as the numbers of `highspy.HighsBasisStatus`."""
        places = np.array([self._module.HighsBasisStatus(number) for number in range(5)], object)
        basis = self._module.HighsBasis()
        basis.col_status, basis.row_status = places[columns].tolist(), places[rows].tolist()
        basis.alien = False
        self.setBasis(basis)

    def ray(self) -> NDArray[np.float64] | None:
        """Prices for the rows that show the LP to be infeasible, if HiGHS has any."""
        status, found, ray = self._highs.getDualRay()
        return ray if found and status != self._module.HighsStatus.kError else None

    def outcome(self) -> str:
        """Run. A failure is no error: the callers' bounds hold with any prices, even old ones."""
        failed = self._module.HighsStatus.kError
        if not self._borrows:
            try:
                self._borrows = self._highs.run() == failed
            finally:
                if not self._borrows:
                    self._highs.resetGlobalScheduler(True)
        if self._borrows:
            self.setOptionValue("threads", 0)  # any number will do
            if self._highs.run() == failed:
                log.info("HiGHS failed on an LP, so its earlier prices stay")
                return "kSolveError"
        return self._highs.getModelStatus().name
