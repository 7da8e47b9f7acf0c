"""How the readers refuse a file."""

from nx_labeltsp.arrays.distances import MAX_COORDINATE

# A complete graph of this size already takes some 3 GB in networkx.
MAX_NODES = 5_000

MAX_XML_BYTES = 100_000_000
"""Of GraphML, and of a workbook once unpacked. Parsed, XML takes some fifteen times its size."""

MAX_UNPACKED_BYTES = 250_000_000
"""Of gzip data: enough for a matrix of MAX_NODES with nine digits to a cell."""


class FormatError(ValueError):
    """A fault at a line, or in the whole file (None). `read_graph` adds the file's name.

    `is_guess` says that the reader only tried the file, so another reader's error is more apt.
    """

    def __init__(self, line: int | None, cause: str, *, is_guess: bool = False) -> None:
        super().__init__(cause)
        self.line, self.is_guess = line, is_guess


def check_size(count: int, line: int | None) -> None:
    """Refuse too many nodes, before anything of their square's size is built."""
    if count > MAX_NODES:
        raise FormatError(
            line, f"{count:,} nodes are more than the limit of {MAX_NODES:,}; use fewer nodes"
        )


def check_bytes(count: int, most: int, what: str) -> None:
    if count > most:
        raise FormatError(
            None, f"{what} is larger than the limit of {most // 10**6} MB; use a plain text file"
        )


def check_coordinate(value: float, line: int) -> float:
    """The coordinate as a float, if distances can be computed from it."""
    if not abs(value) <= MAX_COORDINATE:
        raise FormatError(line, f"a coordinate is beyond {MAX_COORDINATE:g}; use a larger unit")
    return float(value)
