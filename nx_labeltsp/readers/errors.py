"""How the readers refuse a file, and the limits on its size."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from nx_labeltsp.arrays.distances import MAX_COORDINATE

# A complete graph of this size already takes some 3 GB in networkx.
MAX_NODES = 5_000

MAX_XML_BYTES = 100_000_000
"""Of XML, and of a workbook once unpacked. Parsed, XML takes some fifteen times its size."""

MAX_UNPACKED_BYTES = 250_000_000
"""Of JSON and of gzip data: enough for a matrix of MAX_NODES with nine digits to a cell."""

MAX_BYTES = 1_000_000_000
"""Of any file: enough for such a matrix as `numpy.savetxt` writes it."""

MAX_LINES, MAX_LINE_LENGTH = 5_000_000, 1_000_000
"""Of a table in text."""

LONG, SAMPLE = 10_000, 2_000
"""A table of more than LONG rows is refused unless its first SAMPLE look like a list of edges."""


class FormatError(ValueError):
    """A fault at a line, or in the whole file (None). `naming` adds the file's name.

    `is_guess` says that the reader only tried the file, so another reader's error is more apt.
    """

    def __init__(self, line: int | None, cause: str, *, is_guess: bool = False) -> None:
        super().__init__(cause)
        self.line, self.is_guess = line, is_guess


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn a FormatError into the ValueError that users see."""
    try:
        yield
    except FormatError as error:
        where = "" if error.line is None else f", line {error.line}"
        raise ValueError(f"{os.fspath(path)}{where}: {error}") from None


def check_size(count: int, line: int | None, *, so_far: bool = False) -> None:
    """Refuse too many nodes, before anything of their square's size is built."""
    if count > MAX_NODES:
        nodes = f"{'at least ' * so_far}{count:,} nodes"
        raise FormatError(
            line, f"{nodes} are more than the limit of {MAX_NODES:,}; use fewer nodes"
        )


def check_bytes(count: int, most: int, what: str) -> None:
    if count > most:
        raise FormatError(None, f"{what} is larger than the limit of {most // 10**6:,} MB")


def check_coordinate(value: float, line: int) -> float:
    """The coordinate as a float, if distances can be computed from it."""
    if not abs(value) <= MAX_COORDINATE:
        raise FormatError(line, f"a coordinate is beyond {MAX_COORDINATE:g}; use a larger unit")
    return float(value)
