"""A table whose rows name stops: its header, the columns that hold the names, and their nodes."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

from nx_labeltsp.text import listing, quote

from ..errors import FormatError
from ..node_names import known_as, node_named
from ..tables.moments import is_blank, is_clocked, spans
from ..tables.notation import is_number
from ..tables.roles import role_of, turn_of
from ..tables.rows import MOST_TITLES, Table, TableRow, check_widths


class Stated(NamedTuple):
    """What a table says."""

    arguments: dict[str, Any]
    """Keywords of `labelling_tsp`."""
    summary: str
    doubts: list[str]


@dataclass(frozen=True)
class Roster:
    source: str
    """What messages call the table."""
    names: dict[str, Any]
    """The graph's `spellings`."""
    header: list[str]
    rows: list[TableRow]
    spaced: bool = False
    usual_marks: str = "."
    in_order: list[Any] | None = None
    """The node of each row, if this is the very table that the graph was read from."""

    @classmethod
    def of(
        cls, table: Table, source: str, names: dict[str, Any], in_order: list[Any] | None = None
    ) -> "Roster":
        top = list(takewhile(lambda row: _is_above(row, names), table.rows[:MOST_TITLES]))
        if not (rows := table.rows[len(top) :]):
            raise FormatError(None, "no row names a node of the graph; correct the names")
        header = max(reversed(top), key=_is_known).filled if top else []
        header = header if len(header) > 1 else []
        if header and table.separator in " \t" and len(rows[0].filled) == len(header) + 1:
            header = [""] * rows[0].cells[0].isdigit() + header  # as R and pandas print an index
        rows = [row for row in rows if row.filled != header]
        roster = cls(source, names, header, rows, table.spaced, table.usual_marks, in_order)
        if header:
            longer = [row for row in rows if len(row.filled) > len(header)]
            check_widths(longer, len(header), table.spaced)
        return roster

    @cached_property
    def width(self) -> int:
        return len(self.header) or max(len(row.filled) for row in self.rows)

    @cached_property
    def roles(self) -> list[str | None]:
        return [role_of(self.heading(column)) for column in range(self.width)]

    def heading(self, column: int) -> str:
        return TableRow(0, self.header).cell(column)

    def called(self, column: int) -> str:
        return quote(self.heading(column)) if self.heading(column) else f"column {column + 1}"

    def cells(self, *columns: int) -> dict[str, int]:
        """Those that are not blank, each with its first line."""
        found: dict[str, int] = {}
        for row in self.rows:
            for cell in map(row.cell, columns):
                if not is_blank(cell):
                    found.setdefault(cell, row.line)
        return found

    def share_named(self, column: int) -> float:
        """Of the rows, those that name a node in this column."""
        named = sum(known_as(row.cell(column), self.names) is not None for row in self.rows)
        return named / len(self.rows)

    def is_index(self, column: int) -> bool:
        """Whether it is the column with no heading that pandas puts first."""
        return bool(self.header) and column == 0 and self.header[0] in ("", "Unnamed: 0")

    @cached_property
    def stop_column(self) -> int | None:
        """The one that names nodes; of several, that headed so. None if the rows are in order."""
        free = [c for c, role in enumerate(self.roles) if role in (None, "stop", "other")]
        headed = [c for c in free if self.roles[c] == "stop"]
        if self.in_order is not None:
            own = (c for c in [*headed, *free] if self._lists(c, self.in_order))
            if (column := next(own, None)) is not None or len(self.rows) == len(self.in_order):
                return column
        shares = {column: self.share_named(column) for column in free}
        # Times and scores may look like node numbers, and so may an index.
        spare = self.width > 3 or bool(set(self.roles) - {None, "other"})

        def rank(column: int) -> tuple[bool, bool, bool]:
            named = shares[column] > (0 if column in headed or not column else 0.5)
            return named, column in headed, not (spare and self.is_index(column))

        best = max(free, key=rank, default=None)
        rivals = (
            c for c in headed if best is not None and shares[c] == 1 and self._differ(best, c)
        )
        if best is None or next(rivals, None) is not None:
            raise FormatError(None, "cannot tell which column names the stops; head just that stop")
        return best

    def _lists(self, column: int, nodes: list[Any]) -> bool:
        keys = dict.fromkeys(known_as(row.cell(column), self.names) for row in self.rows)
        return [self.names.get(key) for key in keys if key] == nodes

    def _differ(self, a: int, b: int) -> bool:
        return any(row.cell(a) != row.cell(b) for row in self.rows)

    def nodes(self, column: int | None) -> list[Any]:
        """Of each row."""
        if column is None:
            return list(self.in_order or ())
        return [
            node_named(row.cell(column), self.names, f"{self.source}, line {row.line}")
            for row in self.rows
        ]

    def unread(self, used: Iterable[int | None]) -> list[int]:
        others = sorted(set(range(self.width)).difference(used))
        return [column for column in others if self.cells(column) and not self.is_index(column)]

    def summary(self, found: str, unread: list[int]) -> str:
        said = found + f" under the header {quote(', '.join(self.header))}" * bool(self.header)
        unread = [] if self.in_order else unread  # the rest is the graph
        return said + f"; not read: {listing(list(map(self.called, unread)))}" * bool(unread)


def _is_known(row: TableRow) -> bool:
    return any(role_of(cell) or turn_of(cell) for cell in row.cells)


def _is_above(row: TableRow, names: dict[str, Any]) -> bool:
    """Whether it is a title or a header. A row of misspelt names is neither."""
    cells = [cell for cell in row.cells if cell]
    if any(is_number(cell) or is_clocked(cell) or spans(cell) for cell in cells):
        return False
    unknown = [cell for cell in cells if not (role_of(cell) or turn_of(cell))]
    if any(cell in names for cell in cells):  # there may be a node called Start
        return len(cells) > 1 and not unknown and cells[0] not in names
    folded = [name.casefold() for name in names] if len(cells) > 1 else []
    alike = sum(bool(get_close_matches(cell.casefold(), folded, 1, 0.75)) for cell in unknown[:5])
    return not alike or len(unknown) < len(cells)
