"""A table as rows of text cells, and where its titles and header end and its data begins."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, takewhile

from nx_labeltsp.arrays.cells import in_seconds
from nx_labeltsp.text import quote

from ..decoding import plain
from ..errors import FormatError
from .angles import is_angle
from .notation import is_number, is_word

NO_NUMBERS = "found no numbers; give a TSPLIB file, a distance matrix, rows of x, y, or edges"
MOST_TITLES = 30


@dataclass(frozen=True)
class TableRow:
    """The cells that start on one line, without their surrounding spaces."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells up to the last that is not empty."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        return self.cells[:end]

    def cell(self, column: int) -> str:
        """Empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows of data, and the rows above them: any titles, then perhaps a header."""

    headings: list[TableRow]
    body: list[TableRow]
    separator: str

    @classmethod
    def of(cls, rows: list[TableRow], separator: str) -> "Table":
        """The table of these rows, none of them empty, without its empty margin."""
        rows = _without_margin(rows)
        named = is_word(rows[-1].cells[0])
        headings = list(takewhile(lambda row: _is_heading(row, named), rows[:-1]))
        return cls(headings, rows[len(headings) :], separator)

    @cached_property
    def rows(self) -> list[TableRow]:
        return self.headings + self.body

    @property
    def spaced(self) -> bool:
        """Whether spaces separate the cells, so that any title splits as a header would."""
        return self.separator == " "

    @property
    def usual_marks(self) -> str:
        """The decimal mark that goes with the separator."""
        return "," if self.separator == ";" else "."


def split_rows(lines: list[str], separator: str, *, closed: bool = True) -> list[TableRow]:
    """The rows that are not empty. With `closed`, a quotation must end before the lines do."""
    if separator == " ":
        lines = [" ".join(text.split()) for text in lines]
    # The extra line comes out as an empty row, unless an open quotation swallows it.
    reader = csv.reader(
        (text + "\n" for text in [*lines, ""]), delimiter=separator, skipinitialspace=True
    )
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(TableRow(line, [" ".join(cell.split()) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error:
        if closed:
            raise FormatError(line, "a cell is too long; check its quotation marks") from None
    if closed and rows[-1].cells:
        raise FormatError(rows[-1].line, "a quotation mark is never closed; close or remove it")
    return [row for row in rows if any(row.cells)]


def check_has_numbers(table: Table) -> None:
    if not any(is_number(cell) for row in table.rows for cell in row.cells):
        raise FormatError(table.rows[0].line, NO_NUMBERS, is_guess=True)


def cell_text(value: object) -> str:
    """A value of a workbook or of JSON as a cell.

    A time is hh:mm:ss, and a float never reads as grouped thousands.
    """
    if (seconds := in_seconds(value)) is not value and 0 <= seconds < 1e9:
        minutes, rest = divmod(round(seconds, 6), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}".rstrip("0").rstrip(".")
    if isinstance(value := seconds, float):
        text = repr(float(value))
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    return "" if value is None else " ".join(plain(str(value)).split())


def joined_words(row: TableRow) -> TableRow:
    """The row with each run of words as one cell: a name that its own spaces split."""
    cells: list[str] = []
    for worded, run in groupby(row.cells, lambda cell: is_word(cell) and not is_angle(cell)):
        parts = list(run)
        cells += [" ".join(parts)] if worded else parts
    return replace(row, cells=cells)


def check_widths(rows: list[TableRow], width: int, spaced: bool) -> None:
    for row in rows:
        if len(row.filled) > width or len(row.cells) < width:
            found = f"found {len(row.filled)} in {quote(' '.join(row.filled))}"
            hint = "put names with spaces in quotes" if spaced else "correct or remove this row"
            raise FormatError(row.line, f"expected {width} cells but {found}; {hint}")


def unread_columns(columns: Mapping[int, str], rows: list[TableRow]) -> list[str]:
    """For `Reading.without`: those that are not empty."""
    filled = (name for i, name in columns.items() if any(row.cell(i) for row in rows))
    return [f"the column {quote(name)}" for name in filled]


def usual_width(rows: list[TableRow]) -> int:
    return Counter(len(row.filled) for row in rows).most_common(1)[0][0]


def is_numbering(cells: Iterable[str]) -> bool:
    """Whether the cells number things from 0 or from 1, in any order."""
    return counts_up(sorted(cells, key=lambda number: (len(number), number)))


def counts_up(cells: list[str]) -> bool:
    """Whether the cells number things in order, from 0 or from 1."""
    return any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _without_margin(rows: list[TableRow]) -> list[TableRow]:
    """Titles may stand further left than their table, and are then left out."""
    indents = [len(list(takewhile(lambda cell: not cell, row.cells))) for row in rows]
    margin = min(indents)
    top = max(i for i, indent in enumerate(indents) if indent == margin) + 1
    upper_triangle = sum(map(bool, rows[-1].cells)) == 1
    if top < min(len(rows) - 1, MOST_TITLES) and not upper_triangle:
        width = max(sum(map(bool, row.cells)) for row in rows[top:])
        if all(_is_title(row, width) for row in rows[:top]):
            return _without_margin(rows[top:])
    return [replace(row, cells=row.cells[margin:]) for row in rows] if margin else rows


def _is_title(row: TableRow, width: int) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(cells) < width and is_word(cells[0]) and sum(map(is_number, cells)) < 2


def _is_heading(row: TableRow, named: bool) -> bool:
    """Whether a row at the top is a title or a header, given whether the data rows have names."""
    words = sum(map(is_word, row.cells))
    values = sum(map(bool, row.cells)) - words
    if not words or not values:
        return bool(words)
    if values > 1 or (named and words == 1):
        return False
    # One number among words, as in "Deliveries, week 12" split at its spaces.
    return row.cells[0][:1].isalpha()
