"""Files to write: checked before a long search, and replaced only by a whole new one."""

import io
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nx_labeltsp.text import one_line


class Target:
    def __init__(self, flag: str, name: str) -> None:
        """Raises now whatever would stop the file from being written."""
        self._said, self._path = f"{flag} {name}", Path(os.path.realpath(name))
        with self._scratch():
            if self._path.exists() and not (self._path.is_file() and os.access(name, os.W_OK)):
                raise ValueError(f"{self._said}: this exists, and is not a writable file")

    @contextmanager
    def _scratch(self) -> Iterator[Path]:
        """A name on the same file system, from which a file can be moved in one step."""
        try:
            with tempfile.TemporaryDirectory(prefix=".labeltsp-", dir=self._path.parent) as folder:
                yield Path(folder, self._path.name)
        except OSError as error:
            raise ValueError(f"{self._said}: {error.strerror or error}") from None

    @contextmanager
    def writing(self) -> Iterator[Path]:
        with self._scratch() as scratch:
            yield scratch
            if self._path.exists():
                shutil.copymode(self._path, scratch)
            scratch.replace(self._path)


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
        super().__init__("--plot", name)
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
