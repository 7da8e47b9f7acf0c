"""Where compiled kernels are kept between processes.

numba's own cache looks at one source file's date, outlives an upgrade, and trusts what it reads.
Here a folder is named for every source of the solver and the versions that shape machine code,
and each file carries a checksum. Whatever is not right is compiled again.
"""

import hashlib
import os
import pickle
import shutil
import sys
import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.misc.appdirs import user_cache_dir

SOLVER = Path(__file__).parents[1]
FOLDER = "labeltsp-kernels"

IDLE_SECONDS = 30 * 24 * 3600
"""After this long unused, the kernels of another Python or installation are deleted."""


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def _sources() -> str:
    """All of them, since a kernel freezes constants and record types from other modules."""
    return _digest(*(path.read_bytes() for path in sorted(SOLVER.rglob("*.py"))))


def _homes() -> list[Path]:
    chosen = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    return chosen or [SOLVER / "__pycache__", Path(user_cache_dir("nx-labeltsp", False))]


@cache
def folders() -> list[Path]:
    """Where this release's kernels may be, in order of preference."""
    versions = [module.__version__ for module in (numba, llvmlite, np)]
    settings = numba.config.BOUNDSCHECK, str(numba.config.OPT)
    name = f"{_digest(str(SOLVER))}-{_sources()}-{_digest(sys.version, versions, settings)}"
    found = [home / FOLDER / name for home in _homes()]
    for folder in found:
        with suppress(OSError):
            os.utime(folder)
    return found


@cache
def _delete_stale(folder: Path) -> None:
    """Those of this installation's earlier releases, and any that have long been idle."""
    place, sources, _ = folder.name.split("-")
    for other in folder.parent.iterdir():
        outdated = other.name.startswith(place) and sources not in other.name
        if outdated or time.time() - other.stat().st_mtime > IDLE_SECONDS:
            shutil.rmtree(other, ignore_errors=True)
    for left in (SOLVER / "__pycache__").glob("*.nb[ic]"):  # version 0.1 used numba's cache
        left.unlink()


class KernelCache(caching.NullCache):
    """The cache of one kernel, which has one signature."""

    def __init__(self, function: Any) -> None:
        source = Path(function.__code__.co_filename)
        self._name = f"{source.stem}.{function.__name__}"

    def _files(self, codegen: Any) -> list[Path]:
        processor = _digest(codegen.magic_tuple())
        return [folder / f"{self._name}.{processor}" for folder in folders()]

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for file in self._files(context.codegen()):
            with suppress(Exception):  # absent or damaged
                stored = file.read_bytes()
                if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """With nowhere to write, each process compiles."""
        code = serialize.dumps(compiled._reduce())
        for file in self._files(compiled.codegen):
            with suppress(OSError):
                file.parent.mkdir(parents=True, exist_ok=True)
                scratch = file.with_name(uuid.uuid4().hex)
                scratch.write_bytes(hashlib.sha256(code).digest() + code)
                scratch.replace(file)
                with suppress(OSError):
                    _delete_stale(file.parent)
                return
