"""How the readers refuse a file."""

# A complete graph of this size already takes some 3 GB in networkx.
MAX_NODES = 5_000


class FormatError(ValueError):
    """A fault at a line, or in the whole file (None). `read_graph` adds the file's name."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def quote(text: str) -> str:
    """Text from the file, cut short enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def check_size(count: int, line: int) -> None:
    """Refuse too many nodes, before anything of their square's size is built."""
    if count > MAX_NODES:
        raise FormatError(
            line, f"{count:,} nodes are more than the limit of {MAX_NODES:,}; use fewer nodes"
        )
