"""Files to write: checked before a long search, and replaced only by a whole new one."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Target:
    def __init__(self, name: str, said: str) -> None:
        """Raises now whatever would stop the file from being written. Messages begin as `said`."""
        self._said, self._path = said, Path(os.path.realpath(name))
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
