"""The file of ``--plot``: checked before a long search, and replaced only by a whole picture."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

INCHES = (8, 6)
DOTS_PER_INCH = 150


class PlotFile:
    def __init__(self, name: str) -> None:
        """Raises now whatever would stop the picture from being saved."""
        try:
            from matplotlib.figure import Figure  # not pyplot, which would look for a display
        except ImportError:
            raise ImportError("--plot needs matplotlib: pip install 'nx-labeltsp[plot]'") from None
        self._name, self._path = name, Path(os.path.realpath(name))
        self._figure = Figure(figsize=INCHES, layout="constrained")
        self._format = Path(name).suffix[1:].lower()
        formats = sorted(self._figure.canvas.get_supported_filetypes())
        if self._format not in formats:
            raise ValueError(f"--plot {name}: end the name in one of .{', .'.join(formats)}")
        with self._scratch():
            if self._path.exists() and not (self._path.is_file() and os.access(name, os.W_OK)):
                raise ValueError(f"--plot {name}: this exists, and is not a writable file")

    @contextmanager
    def _scratch(self) -> Iterator[Path]:
        """A name on the same file system, from which a file can be moved in one step."""
        try:
            with tempfile.TemporaryDirectory(prefix=".labeltsp-", dir=self._path.parent) as folder:
                yield Path(folder, self._path.name)
        except OSError as error:
            raise ValueError(f"--plot {self._name}: {error.strerror or error}") from None

    def save(self, draw: Callable[[Any], object]) -> None:
        """`draw` is given the Axes."""
        draw(self._figure.add_subplot())
        with self._scratch() as scratch:
            self._figure.savefig(scratch, format=self._format, dpi=DOTS_PER_INCH)
            if self._path.exists():
                shutil.copymode(self._path, scratch)
            scratch.replace(self._path)
