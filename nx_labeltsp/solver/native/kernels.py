"""The `kernel` decorator: call a function's machine code, after checking its arguments.

A kernel takes numbers, the array types of `array_types`, and named tuples of these. It allocates
nothing and raises nothing: callers pass the arrays to fill. It returns within a fraction of a
second, since Ctrl-C and the clock are seen only between calls. One whose name begins with an
underscore is for other kernels only, and may return a tuple.

Each module's kernels are one library, named for a fingerprint of all that shaped their code. So a
stale library is never found. A missing one is built, where the tools are installed.

With LABELTSP_PLAIN_KERNELS=1 in the environment they run as plain Python, for debugging.
"""

import ctypes
import hashlib
import os
import struct
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

LIBRARIES = Path(__file__).with_name("lib")
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
PLAIN = os.environ.get("LABELTSP_PLAIN_KERNELS", "0") not in ("", "0")

_RESULTS = {None: None, int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}
_in_place = (ctypes.c_char * 0).from_buffer
"""Refuses an array that is not contiguous, or not writable."""
_loading = threading.Lock()


class Array(NamedTuple):
    dtype: np.dtype
    dimensions: int


class Fields(NamedTuple):
    cls: type
    fields: tuple[Any, ...]


Layout = Array | Fields | type
"""How an argument is passed, in words of 8 bytes: an array as its address and then its shape, a
named tuple field by field, and an int, float or bool as itself."""


def layout_of(hint: Any) -> Layout:
    if hasattr(hint, "__metadata__"):
        item, dimensions = hint.__metadata__
        return Array(np.dtype(item), dimensions)
    if hasattr(hint, "_fields"):
        return Fields(hint, tuple(map(layout_of, hint.__annotations__.values())))
    if hint not in (int, float, bool):
        raise TypeError(f"A kernel cannot take a {hint}.")
    return hint


def _format(layout: Layout) -> str:
    if isinstance(layout, Fields):
        return "".join(map(_format, layout.fields))
    if isinstance(layout, Array):
        return "Q" + "q" * layout.dimensions
    return "d" if layout is float else "q"


def _flatten(layouts: tuple[Any, ...], values: Any, words: list[Any], copies: list[Any]) -> None:
    """Machine code checks nothing, so this does. `copies` gets each array that was widened."""
    for layout, value in zip(layouts, values, strict=True):
        if type(layout) is Array:
            if value.dtype != layout[0] or value.ndim != layout[1]:
                # NumPy 1 on Windows makes int32 wherever no type is named.
                if (value.dtype, layout.dtype, value.ndim) != (np.int32, np.int64, layout[1]):
                    raise TypeError(f"{layout} was given {value.dtype} in the shape {value.shape}.")
                copies.append((value, value := value.astype(np.int64, "C")))
            words += ctypes.addressof(_in_place(value)), *value.shape
        elif type(layout) is Fields:
            _flatten(layout.fields, value, words, copies)
        else:
            words.append(value if layout is not bool else bool(value))


class Kernel:
    def __init__(self, function: Any) -> None:
        update_wrapper(self, function)
        self.function, hints = function, dict(function.__annotations__)
        self.result = hints.pop("return")
        self._hints = tuple(hints.values())
        self.is_inner = function.__name__.startswith("_")
        source = _digest_of_file(function.__code__.co_filename)
        self.fingerprint = _digest(source, *map(_described, self._hints), *self._frozen())

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        return tuple(map(layout_of, self._hints))

    def _frozen(self) -> Iterator[Any]:
        """What the compiler copies into it from outside its body, perhaps from other modules."""
        for name in sorted(self.function.__code__.co_names):
            value = self.function.__globals__.get(name)
            if isinstance(value, Kernel):
                yield value.fingerprint
            elif isinstance(value, np.ndarray | np.generic):
                yield value.tolist()
            elif isinstance(value, int | float | tuple):
                yield value

    @cached_property
    def _entry(self) -> tuple[Any, Callable[..., bytes]]:
        with _loading:
            entry = _library(self.function.__module__)[self.function.__name__]
        entry.argtypes, entry.restype = [ctypes.c_char_p] * 3, _RESULTS[self.result]
        return entry, struct.Struct("".join(map(_format, self.layouts))).pack

    def __call__(self, *arguments: Any) -> Any:
        if self.is_inner:
            return self.function(*arguments)
        if PLAIN:
            from .interpreting import interpret

            return interpret(self.function, arguments)
        (entry, pack), words, copies = self._entry, list[Any](), list[Any]()
        _flatten(self.layouts, arguments, words, copies)
        block = pack(*words)
        result = entry(block, block, block)  # read as addresses, as integers and as floats
        for narrow, wide in copies:
            narrow[...] = wide
        return result


def kernel(function: F) -> F:
    return cast(F, Kernel(function))


@cache
def _described(hint: Any) -> str:
    if hasattr(hint, "_fields"):
        return repr([(name, _described(inner)) for name, inner in hint.__annotations__.items()])
    return repr(getattr(hint, "__metadata__", hint))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@cache
def _digest_of_file(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def entries_of(module: str) -> list[Kernel]:
    """The kernels of an imported module that Python calls."""
    kernels = (value for value in vars(sys.modules[module]).values() if isinstance(value, Kernel))
    return [one for one in kernels if one.function.__module__ == module and not one.is_inner]


def library_path(module: str) -> Path:
    here = Path(__file__)
    tools = _digest_of_file(str(here)), _digest_of_file(str(here.with_name("building.py")))
    fingerprint = _digest(tools, *(one.fingerprint for one in entries_of(module)))
    return LIBRARIES / f"{module.rpartition('.')[2]}-{fingerprint}{SUFFIX}"


@cache
def _library(module: str) -> ctypes.CDLL:
    if not (path := library_path(module)).exists():
        import subprocess

        # In a process of its own, which keeps numba out of this one and is safe to interrupt.
        command = [sys.executable, "-m", f"{__package__}.building", module]
        env = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        said = subprocess.run(command, capture_output=True, text=True, env=env).stderr.strip()
        if not path.exists():
            raise RuntimeError(
                f"The kernels of {module} differ from those that were built. "
                + (said or "Its source changed after it was imported: start Python again.")
            )
    return ctypes.CDLL(str(path))
