"""The `kernel` decorator: compile a function with numba when its module is imported.

Compiling at import, for the one signature in the annotations, puts the whole wait in one place,
where the clock is paused, and no call can set off another. numba's cache does not notice a
change in another file, so a kernel calls only kernels of its own module.

Kernels allocate nothing: callers pass the arrays to fill. That lets numba leave out reference
counting, which halves the compile. A kernel whose name begins with an underscore is for other
kernels only, and cannot be called from Python.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, get_type_hints

import numba
from numba.core import event, types

F = TypeVar("F", bound=Callable[..., Any])

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class _Notice(event.Listener):
    """Says once that a compile has begun. Loading from the cache does not reach it."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and sys.stderr is not None:
            print("nx-labeltsp: compiling the solver, once (10 to 15 s)", file=sys.stderr)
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


def kernel(function: F) -> F:
    options = {
        "nogil": True,
        "error_model": "numpy",
        "_nrt": False,
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": function.__name__.startswith("_"),
    }
    signature = _field_types(function)
    with event.install_listener("numba:compile", _notice):
        try:
            return numba.njit(signature, cache=True, **options)(function)
        except (RuntimeError, OSError):  # nowhere to keep a cache: compile in each process
            return numba.njit(signature, **options)(function)
