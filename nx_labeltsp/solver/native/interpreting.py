"""Run a kernel as plain Python, where every index is checked, with machine code's arithmetic."""

from collections.abc import Callable
from typing import Any

import numpy as np


class _Widening(np.ndarray):
    """Its items come out as 64-bit integers, as machine code takes them into any sum."""

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return np.int64(item) if isinstance(item, np.integer) else item


def _widened(value: Any) -> Any:
    if type(value) is np.ndarray and value.dtype.kind in "iu" and value.itemsize < 8:
        return value.view(_Widening)
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_widened, value))
    return value


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    with np.errstate(all="ignore"):  # hashes overflow on purpose
        return function(*map(_widened, arguments))
