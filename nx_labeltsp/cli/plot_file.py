"""The file of ``--plot``."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .replacing import Replaced

INCHES = (8, 6)
DOTS_PER_INCH = 150


class PlotFile:
    def __init__(self, name: str) -> None:
        """Raises now whatever would stop the picture from being saved."""
        try:
            from matplotlib.figure import Figure  # not pyplot, which would look for a display
        except ImportError:
            raise ImportError("--plot needs matplotlib: pip install 'nx-labeltsp[plot]'") from None
        self._figure = Figure(figsize=INCHES, layout="constrained")
        self._format = Path(name).suffix[1:].lower()
        formats = sorted(self._figure.canvas.get_supported_filetypes())
        if self._format not in formats:
            raise ValueError(f"--plot {name}: end the name in one of .{', .'.join(formats)}")
        self._file = Replaced("--plot", name)

    def save(self, draw: Callable[[Any], object]) -> None:
        """`draw` is given the Axes."""
        draw(self._figure.add_subplot())
        with self._file.writing() as scratch:
            self._figure.savefig(scratch, format=self._format, dpi=DOTS_PER_INCH)
