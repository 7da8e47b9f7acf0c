"""The columns beside points that would change the route, if they were read."""

from collections.abc import Mapping

from nx_labeltsp.headings import is_constraint
from nx_labeltsp.text import listing, quote

from ..keywords import ReadOptions
from .moments import has_date, is_blank, is_clocked
from .roles import keyword_of
from .rows import TableRow

_VAGUE = {"start", "end", "from", "to", "min", "max"}
"""Over plain numbers beside points, these need not be about time."""
_LOOKED_AT = 20
"""Filled cells of a column, to see whether it holds clock times."""


def unused_columns(
    columns: Mapping[int, str], rows: list[TableRow], options: ReadOptions, format: str = "points"
) -> list[str]:
    """A warning for each argument that some of them are for, and one for other limits."""
    unused: dict[str | None, list[str]] = {}
    for i, name in columns.items():
        cells = [row.cell(i) for row in rows if not is_blank(row.cell(i))][:_LOOKED_AT]
        clocked = all(is_clocked(cell) and not has_date(cell) for cell in cells)
        vague = name.casefold() in _VAGUE
        keyword = "windows" if clocked else None if vague else keyword_of(name)
        # The reader of windows itself names the limits that it leaves out.
        if (
            cells
            and (keyword or is_constraint(name))
            and (keyword or "windows") not in options.read_as
        ):
            unused.setdefault(keyword, []).append(f"the column {quote(name)}")
    return [
        f"not read: {listing(names)}; pass {f'them as {keyword}=, or ' * bool(keyword)}"
        f"format={format!r} to solve without them"
        for keyword, names in unused.items()
    ]
