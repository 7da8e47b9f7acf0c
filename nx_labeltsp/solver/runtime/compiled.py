"""The `kernel` decorator: compile a function with numba when its module is imported.

Compiling at import, for the one signature in the annotations, puts the whole wait in one place,
where the clock is paused, and no call can set off another.

Kernels allocate nothing: callers pass the arrays to fill. That lets numba leave out reference
counting, which halves the compile. A kernel whose name begins with an underscore is for other
kernels only, and cannot be called from Python.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numba.core import event, types

from .kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class _Notice(event.Listener):
    """Says once that a compile has begun. Loading from the cache does not reach it."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and sys.stderr is not None:
            print("nx-labeltsp: compiling the solver, once (up to 15 s)", file=sys.stderr)
        self.given = True

    def on_end(self, event: Any) -> None:
        pass


_notice = _Notice()


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "__metadata__"):
        item, dimensions = hint.__metadata__
        return types.Array(getattr(types, item), dimensions, "C")
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types(_field_types(hint), hint)
    return _SCALARS[hint]


def _field_types(annotated: Any) -> tuple[Any, ...]:
    hints = get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _widened(value: Any, wanted: Any, copies: list[tuple[np.ndarray, np.ndarray]]) -> Any:
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*(_widened(*pair, copies) for pair in zip(value, wanted, strict=True)))
    if isinstance(value, np.ndarray) and value.dtype == np.int32 and wanted.dtype == types.int64:
        copies.append((value, value.astype(np.int64)))
        return copies[-1][1]
    return value


def _with_any_default_integer(compiled: Any) -> Callable[..., Any]:
    """Kernels take int64. NumPy 1 on Windows makes int32 wherever no type is named."""

    def call(*arguments: Any) -> Any:
        try:
            return compiled(*arguments)
        except TypeError:
            copies: list[tuple[np.ndarray, np.ndarray]] = []
            pairs = zip(arguments, compiled.signatures[0], strict=True)
            result = compiled(*(_widened(*pair, copies) for pair in pairs))
            for narrow, wide in copies:
                narrow[...] = wide
            return result

    vars(call)["_numba_type_"] = numba.typeof(compiled)  # so that other kernels can call it
    return call


def kernel(function: F) -> F:
    if numba.config.DISABLE_JIT:
        return function
    inner = function.__name__.startswith("_")
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    compiled = numba.njit(no_cpython_wrapper=inner, **options)(function)
    compiled._cache = KernelCache(function)
    with event.install_listener("numba:compile", _notice):
        compiled.compile(_field_types(function))
    compiled.disable_compile()
    return compiled if inner else cast(F, _with_any_default_integer(compiled))
