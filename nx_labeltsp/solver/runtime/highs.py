"""Run HiGHS without disturbing the user's own use of it.

The first run in a thread sets up a scheduler, and later runs that ask for another number of
threads fail. So we borrow the scheduler that is there, or else make one and take it down again.
"""

import sys
from types import FrameType
from typing import Any

import highspy


def _inside_a_callback() -> bool:
    """Then the scheduler is at work, further up the stack."""
    frame: FrameType | None = sys._getframe()
    while frame and not frame.f_globals.get("__name__", "").startswith("highspy"):
        frame = frame.f_back
    return frame is not None


def stop_threads() -> bool:
    """Take down this thread's scheduler, if that is safe. The next run makes a new one."""
    if safe := not _inside_a_callback():
        highspy.Highs.resetGlobalScheduler(True)
    return safe


class Highs(highspy.Highs):
    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self._borrows = _inside_a_callback()
        for name, value in {**options, "threads": 0 if self._borrows else 1}.items():
            self.setOptionValue(name, value)

    def outcome(self) -> Any:
        """Run, and return the model's status."""
        if not self._borrows:
            try:
                self._borrows = self.run() == highspy.HighsStatus.kError
            finally:
                if not self._borrows:
                    highspy.Highs.resetGlobalScheduler(True)
        if self._borrows:
            self.setOptionValue("threads", 0)  # any number will do
            self.run()
        return self.getModelStatus()
