"""HiGHS, imported on first use, with every call checked and the user's own use of it undisturbed.

The first run in a thread sets up a scheduler for that thread, and later runs there fail if they
ask for another number of threads. So we take it down again after each run. Where the user has one
of another size, or one at work further up the stack, our run gets a thread of its own. That costs
about a tenth of a small solve, so it is not the rule.
"""

import inspect
import sys
from collections.abc import Callable
from concurrent import futures
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .log import log

OPTIMAL, UNFINISHED, INFEASIBLE, EMPTY = "kOptimal", "kIterationLimit", "kInfeasible", "kModelEmpty"
"""Outcomes of a run. Any other is a failure."""


_CALLBACK_ARGUMENTS = 5


def _may_be_a_callback(frame: FrameType) -> bool:
    """HiGHS leaves no frame of its own, so this goes by the arguments that it gives a callback."""
    code = frame.f_code
    starred = bool(code.co_flags & inspect.CO_VARARGS)
    if not starred and code.co_argcount < _CALLBACK_ARGUMENTS:
        return False
    if frame.f_globals.get("__name__", "").startswith("nx_labeltsp."):
        return False
    own, names = frame.f_locals, code.co_varnames
    try:
        given = [own[name] for name in names[: code.co_argcount]]
        rest = own[names[code.co_argcount + code.co_kwonlyargcount]] if starred else ()
    except KeyError:  # it has deleted them
        return True
    given += rest if type(rest) is tuple else ()
    return any(type(value).__name__.startswith("HighsCallback") for value in given)


def _inside_a_callback() -> bool:
    frame: FrameType | None = sys._getframe()
    while frame and not _may_be_a_callback(frame):
        frame = frame.f_back
    return frame is not None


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
        self._highs = self._module.Highs()
        self._apart = False
        """Whether this thread was found to have a scheduler of the user's."""
        for name, value in {**options, "threads": 1}.items():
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
        status, found, ray = self._scheduled(self._highs.getDualRay)  # it may run the LP
        return ray if found and status != self._module.HighsStatus.kError else None

    def outcome(self) -> str:
        """Run. A failure is no error: the callers' bounds hold with any prices, even old ones."""
        if self._scheduled(self._highs.run) == self._module.HighsStatus.kError:
            log.info("HiGHS failed on an LP, so its earlier prices stay")
            return "kSolveError"
        return self._highs.getModelStatus().name

    def _scheduled(self, run: Callable[[], Any]) -> Any:
        """Make a call that needs a scheduler. Its result is a status, or begins with one."""
        if not (self._apart or _inside_a_callback()):
            try:
                result = run()
                status = result[0] if isinstance(result, tuple) else result
                self._apart = status == self._module.HighsStatus.kError
            finally:
                if not self._apart:
                    self._highs.resetGlobalScheduler(True)
            if not self._apart:
                return result
        with futures.ThreadPoolExecutor(1) as thread:
            return thread.submit(run).result()
