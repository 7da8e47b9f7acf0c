"""A short cut for a large square matrix of plain numbers, which numpy reads some 30 times faster.

Anything else, and every fault, is left to the reader of tables.
"""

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
    if separator == ";" and any("." in text for text in lines):  # they may group thousands
        return None
    with suppress(ValueError, IndexError):
        top, last = (row.cells for row in split_rows([lines[0], lines[-1]], separator))
        if len(last) != len(lines):
            return None
        names, rows = None, lines
        if top[-1] == last[0] and len(set(top[1:])) == len(top) - 1 and top[0] not in top[1:]:
            firsts = [text.partition(separator)[0].strip().strip('"') for text in lines[1:]]
            if firsts == top[1:] and all(firsts) and not top[0][:1].isdigit():
                names, rows = as_nodes(firsts), lines[1:]
        values = np.loadtxt(
            (text.partition(separator)[2] for text in rows) if names else rows,
            delimiter=separator.strip(" ") or None,
            comments=None,
        )
        largest = max(values.max(where=values < np.inf, initial=0), -values.min())
        square = values.shape == (len(rows), len(rows))
        if square and not values.diagonal().any() and largest < _EXACT_IN_FLOATS:
            values, present = read_weights(values)
            np.copyto(values, 0.0, where=~present)
            if all((row == row.round()).all() for row in values):
                values = values.astype(np.int64)
            nodes = names or range(1, len(values) + 1)
            layers = {"weight": (values, present)}
        else:
            return None
        return matrix_reading(nodes, layers, options, 1)
    return None
