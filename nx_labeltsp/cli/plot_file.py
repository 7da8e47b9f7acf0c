"""The file of ``--plot``."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nx_labeltsp.text import one_line
from nx_labeltsp.writers.targets import Target


class PlotFile(Target):
    def __init__(self, name: str) -> None:
        try:
            from matplotlib.figure import Figure  # not pyplot, which would look for a display
        except ImportError:
            raise ImportError("--plot needs matplotlib: pip install 'nx-labeltsp[plot]'") from None
        self._figure = Figure(figsize=(8, 6), layout="constrained")
        self._format = Path(name).suffix[1:].lower()
        formats = sorted(self._figure.canvas.get_supported_filetypes())
        if self._format not in formats:
            raise ValueError(f"--plot {name}: end the name in one of .{', .'.join(formats)}")
        super().__init__(name, f"--plot {name}")
        try:  # a format may need more than matplotlib, as .pgf needs TeX
            trial = Figure(figsize=(1, 1))
            trial.text(0, 0, "1")
            trial.savefig(io.BytesIO(), format=self._format)
        except Exception as error:
            cause = one_line(error, 200)
            raise ValueError(f"--plot {name}: this format cannot be written: {cause}") from None

    def save(self, draw: Callable[[Any], object]) -> None:
        """`draw` is given the Axes."""
        draw(self._figure.add_subplot())
        with self.writing() as scratch:
            self._figure.savefig(scratch, format=self._format, dpi=150)
