"""A short cut for a large square matrix of plain numbers, which numpy reads far faster.

Anything else, and every fault, is left to the reader of tables.
"""

import warnings
from contextlib import suppress

import numpy as np

from nx_labeltsp.arrays.matrices import read_weights

from .cells import split_rows
from .errors import MAX_NODES
from .names import as_nodes
from .reading import Options, Reading
from .stand_ins import matrix_reading

LEAST_ROWS = 300
_EXACT_IN_FLOATS = 2**53


def read_large_matrix(lines: list[str], options: Options) -> Reading | None:
    """Its diagonal is zero. It has no names, or the same in its header and its first column."""
    if not LEAST_ROWS <= len(lines) <= MAX_NODES + 1:
        return None
    separator = next((mark for mark in ";\t," if mark in lines[-1]), " ")
    if len(lines[-1].split(separator.strip(" ") or None)) != len(lines):
        return None
    if separator == ";" and any("." in text for text in lines):  # they may group thousands
        return None
    names = _names(lines, separator)
    rows = [text.partition(separator)[2] for text in lines[1:]] if names else lines
    values = _numbers(rows, separator)
    if values is None or values.shape != (len(rows), len(rows)) or values.diagonal().any():
        return None
    values, present = read_weights(values)
    if values.dtype == float:
        np.copyto(values, 0.0, where=~present)
        if max(values.max(), -values.min()) >= _EXACT_IN_FLOATS:
            return None
        if all((row == row.round()).all() for row in values):
            values = values.astype(np.int64)
    nodes = as_nodes(names) if names else range(1, len(rows) + 1)
    return matrix_reading(nodes, {"weight": (values, present)}, options, 1)


def _names(lines: list[str], separator: str) -> list[str] | None:
    side = [text.partition(separator)[0].strip().strip('"') for text in lines[1:]]
    for top in split_rows(lines[:1], separator, closed=False):
        corner, *names = top.cells
        if names == side and all(side) and len(set(side)) == len(side) and not corner[:1].isdigit():
            return side
    return None


def _numbers(rows: list[str], separator: str) -> np.ndarray | None:
    """Small integers if they all are, which are quicker to read and half the size."""
    for kind in (np.int32, np.float64):
        with suppress(ValueError, DeprecationWarning), warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # older numpy cuts 2.5 down to 2
            return np.loadtxt(rows, kind, delimiter=separator.strip(" ") or None, comments=None)
    return None
