"""The first visible sheet of an .xlsx workbook, as a table."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import time, timedelta
from itertools import product
from typing import TYPE_CHECKING, Any

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import listing, quote

from ..decoding import ZIP
from ..errors import LONG, MAX_XML_BYTES, SAMPLE, FormatError, check_bytes
from ..keywords import ANY_TABLE, TABLES, ReadOptions
from ..tables.kinds import check_long, read_table
from ..tables.notation import is_word
from ..tables.rows import Table, TableRow, cell_text

if TYPE_CHECKING:
    from .sheets import Sheet

Grid = dict[int, dict[int, str]]
"""The cells that are not empty, by row and column, both from 1."""

_XLS = b"\xd0\xcf\x11\xe0"
_OTHER = "this is not an .xlsx workbook that can be opened; save it as CSV or .xlsx, or unpack it"
_RECALCULATE = "recalculate the workbook in a spreadsheet program, and save it"
_PLACEHOLDERS = 0, time(), timedelta()
"""What a formula is saved as that was never calculated."""
_MAX_CELLS = 10_000_000
"""From A1 to the last cell that is used. A small file can name a cell that is very far away."""


def matches(data: bytes) -> bool:
    return data.startswith((ZIP, _XLS))


def as_table(data: bytes) -> Table:
    sheet, grid = _open(data, ReadOptions("edges"))
    if unsaved := _unsaved(sheet):
        raise _no_value(unsaved)
    return _table(grid)


def read(data: bytes, options: ReadOptions) -> Reading:
    if options.format not in (None, *TABLES):
        raise FormatError(None, f"a workbook holds a table; leave out format={options.format!r}")
    sheet, grid = _open(data, options)
    if unsaved := _unsaved(sheet):
        reading = _read_without(unsaved, grid, options)
    else:
        try:
            reading = read_table(_table(grid), options)
        except FormatError as error:
            cause = f"{error} (in the first sheet, {quote(sheet.title)})"
            raise FormatError(error.line, cause) from None
    reading = reading.noting(f"from the sheet {quote(sheet.title)}")
    doubts = [f"{doubt}, or pass {ANY_TABLE} if that is meant" for doubt in _doubts(sheet, grid)]
    unread = (f"the sheet {quote(title)}" for title in sheet.other_tables)
    return reading.doubting(*doubts).without(unread, ANY_TABLE)


def _open(data: bytes, options: ReadOptions) -> tuple["Sheet", Grid]:
    from .sheets import Sheet  # which imports openpyxl

    grid: Grid = {}
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and other ornaments
            sheet = Sheet(data)
            for line, cells in sheet.parse():
                texts = {cell["column"]: cell_text(cell["value"]) for cell in cells}
                if filled := {column: text for column, text in texts.items() if text}:
                    grid[line] = filled
                if filled and len(grid) == LONG + 1:
                    check_long(_table({i: grid[i] for i in list(grid)[:SAMPLE]}), options)
            _spread(grid, sheet.merged())
    except (FormatError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever a damaged part makes its parsers raise
        raise FormatError(None, _OTHER) from None
    if not grid and not sheet.formulas:
        cause = f"the first sheet, {quote(sheet.title)}, is empty; put the table first"
        raise FormatError(None, cause)
    return sheet, grid


def _check_archive(data: bytes) -> None:
    """zipfile gives no more of a part than the size that the archive states for it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        check_bytes(sum(part.file_size for part in parts), MAX_XML_BYTES, "unpacked, the workbook")
        for part in parts:
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(4096) and part.filename.endswith(".xml"):
                    raise FormatError(None, _OTHER)


def _spread(grid: Grid, merged: list[tuple[int, int, int, int]]) -> None:
    """A merged value holds for each of its cells. Text spreads only down: across, it is a title."""
    _check_cells(sum((c - a + 1) * (d - b + 1) for a, b, c, d in merged))
    for left, top, right, bottom in merged:
        if text := grid.get(top, {}).get(left):
            columns = [left] if is_word(text) else range(left, right + 1)
            for line, column in product(range(top, bottom + 1), columns):
                grid.setdefault(line, {})[column] = text


def _table(grid: Grid) -> Table:
    if not grid:
        raise FormatError(None, "the sheet is empty")
    width = max(max(cells) for cells in grid.values())
    _check_cells(width * len(grid))
    rows = [TableRow(i, [grid[i].get(j + 1, "") for j in range(width)]) for i in sorted(grid)]
    return Table.of(rows, ",")


def _check_cells(count: int) -> None:
    if count > _MAX_CELLS:
        cause = f"the sheet spans more than the limit of {_MAX_CELLS:,} cells; save it as CSV"
        raise FormatError(None, cause)


def _unsaved(sheet: "Sheet") -> list[dict[str, Any]]:
    """The formulas that have no value. XlsxWriter gives all of them 0, and marks the workbook."""
    if sheet.is_stale and all(cell["value"] in _PLACEHOLDERS for cell in sheet.formulas):
        return sheet.formulas
    return [cell for cell in sheet.formulas if cell["value"] is None and cell["data_type"] == "n"]


def _read_without(unsaved: list[dict[str, Any]], grid: Grid, options: ReadOptions) -> Reading:
    """Such formulas are harmless only beside points, which come out the same whatever they hold."""
    readings = []
    for filler in "01":
        for cell in unsaved:
            grid.setdefault(cell["row"], {})[cell["column"]] = filler
        with suppress(FormatError):
            readings.append(read_table(_table(grid), options))
    places = [list(reading.graph.nodes(data="pos")) for reading in readings]
    if len(places) < 2 or places[0] != places[1] or places[0][0][1] is None:
        raise _no_value(unsaved)
    return readings[0]


def _no_value(unsaved: list[dict[str, Any]]) -> FormatError:
    cause = "the formulas in {} have" if len(unsaved) > 1 else "the formula in {} has"
    cause = f"{cause.format(_addresses(unsaved))} no saved value; {_RECALCULATE}"
    return FormatError(unsaved[0]["row"], cause)


def _doubts(sheet: "Sheet", grid: Grid) -> Iterator[str]:
    """What the sheet's author may not have meant to be read."""
    used = {column for cells in grid.values() for column in cells}
    hidden = [f"row {line}" for line in sheet.hidden_rows() if line in grid]
    hidden += [
        f"column {_letters(column)}"
        for column in sorted(used)
        if any(column in group for group in sheet.hidden_columns())
    ]
    if hidden:
        yield f"hidden or filtered cells are read too: {listing(hidden)}; delete them"
    zeros = [cell for cell in sheet.formulas if cell["value"] in _PLACEHOLDERS]
    off_diagonal = len({cell["row"] - cell["column"] for cell in zeros}) > 1 or len(zeros) == 1
    if off_diagonal and not _unsaved(sheet) and (sheet.is_stale or zeros == sheet.formulas):
        yield f"the formulas in {_addresses(zeros)} are saved as 0; {_RECALCULATE}"


def _addresses(cells: list[dict[str, Any]]) -> str:
    return listing([f"{_letters(cell['column'])}{cell['row']}" for cell in cells])


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column > 0 else ""
