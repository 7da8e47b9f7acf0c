"""The layout of the published problems with time windows, in López-Ibáñez and Blum's collection.

It holds n, then n rows of travelling times, then n rows of earliest and latest. Home is first.
"""

import numpy as np

from nx_labeltsp.arrays.cells import read_cells
from nx_labeltsp.arrays.reading import Reading

from ..errors import FormatError, check_size
from ..keywords import ReadOptions
from ..tables.notation import to_number


def read_tsptw(lines: list[str], options: ReadOptions) -> Reading | None:
    """None if the lines, which have no comments, are not laid out so."""
    filled = [(line, text) for line, text in enumerate(lines, 1) if text.strip()]
    count = filled[0][1].strip(" \t,;") if filled else ""
    size = int(count) if count.isdecimal() and len(count) < 10 else 0
    if not 1 < size < len(filled) - 1 or len(filled) > 3 * size:
        return None
    rows = [(line, text.translate({44: " ", 59: " "}).split()) for line, text in filled[1:]]
    matrix, windows = rows[:size], rows[size:]
    if any(len(words) != size for _, words in matrix) or len(windows[0][1]) != 2:
        return None
    check_size(size, filled[0][0])
    if len(windows) != size or any(len(words) != 2 for _, words in windows):
        line = next((line for line, words in windows if len(words) != 2), windows[-1][0])
        raise FormatError(line, f"expected {size} rows of earliest and latest below the matrix")
    weights, ends = (
        [[to_number(w, n) for w in words] for n, words in p] for p in (matrix, windows)
    )
    nodes, directed = range(1, size + 1), bool(options.directed)
    missing = np.inf if options.missing is None else options.missing  # a crane's zeros are times
    cells = {"weight": np.array(weights, object)}
    reading = read_cells(cells, nodes, missing, directed=directed, mixed=True)
    reading.graph.graph["labeltsp"] = {"windows": dict(zip(nodes, map(tuple, ends), strict=True))}
    return reading.noting("with their time windows")
