"""A table of windows and service, with all its times brought to the unit of travel."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from nx_labeltsp.text import counted, listing, quote

from ..errors import FormatError
from ..tables import moments
from ..tables.moments import DAY, has_date, is_blank, is_moment, since_midnight, spans
from ..tables.notation import Number, is_number, read_numbers, to_number
from ..tables.roles import SECONDS, unit_of
from ..tables.rows import TableRow, check_widths
from .roster import Roster, Stated
from .window_columns import HEAD_THEM, WindowColumns, find_columns, may_matter

_PASS_UNIT = "pass time_unit= with seconds, minutes or hours"
_IN_SECONDS = "hh:mm:ss counts in seconds, as the weights must; if not, pass --time-unit"


class TimeUnits(NamedTuple):
    """What is known beside the table. Each unit is one of SECONDS, or None."""

    travel: str | None
    plain: str | None
    """Of the numbers whose heading names no unit."""
    open: bool = False
    """Whether travel can be put in any unit, as when it comes from a speed."""
    final: bool = True
    """False if the solver may yet find a unit, in travelling times that are durations."""


class _End(NamedTuple):
    cell: str
    column: int
    line: int


def read_windows(
    roster: Roster, units: TimeUnits, given: Mapping[str, Any] | None = None
) -> Stated:
    """An empty cell is an open end, or no service. `given` has cells that need no reading."""
    columns = find_columns(roster)
    if roster.spaced:  # nothing tells which of its cells a short row lacks
        least = min(roster.width, 3)
        check_widths([row for row in roster.rows if len(row.cells) < least], least, True)
    rows = [list(_windows_in(row, columns, roster)) for row in roster.rows]
    ends = [end for row in rows for window in row for end in window if end]
    times = _Times(roster, columns, ends, units, given or {})
    nodes = roster.nodes(roster.stop_column)
    windows: dict[Any, list[tuple[Any, ...]]] = {node: [] for node in nodes}
    for node, row in zip(nodes, rows, strict=True):
        windows[node] += (times.window(*pair) for pair in row)
    arguments: dict[str, Any] = {"windows": {node: _one_or_all(w) for node, w in windows.items()}}
    if columns.service is not None:
        arguments["service"] = _service(roster, nodes, columns.service, times)
    if times.unit:
        arguments["time_unit"] = times.unit
    unread = roster.unread([roster.stop_column, *columns.times, columns.service, columns.date])
    found = counted(sum(map(len, windows.values())), "window")
    found += " with service" * (columns.service is not None)
    summary = "; ".join([roster.summary(found, unread), *dict.fromkeys(times.notes)])
    return Stated(arguments, summary, list(_doubts(roster, columns, nodes, rows, unread)))


def _one_or_all(windows: list[Any]) -> Any:
    distinct = list(dict.fromkeys(windows)) or [(None, None)]
    return distinct if len(distinct) > 1 else distinct[0]


def _windows_in(
    row: TableRow, columns: WindowColumns, roster: Roster
) -> Iterator[tuple[_End | None, _End | None]]:
    day = "" if columns.date is None else row.cell(columns.date).removesuffix(" 00:00:00")

    def end(cell: str, column: int | None) -> _End | None:
        if column is None or is_blank(cell):
            return None
        if has_date(day) and since_midnight(cell) is not None:
            cell = f"{day} {cell}"
        elif not is_blank(day) and not has_date(cell):
            raise FormatError(row.line, f"{quote(f'{day} {cell}')} is not as 2026-03-31 09:30")
        if not (is_number(cell) or is_moment(cell)):
            raise FormatError(row.line, f"{quote(cell)} is no time; write a number, or as 09:30")
        return _End(cell, column, row.line)

    for column in [*columns.whole, *(a for a, b in columns.ends if a == b and a is not None)]:
        if not (found := spans(cell := row.cell(column))) and not is_blank(cell):
            cause = f"{quote(cell)} in {roster.called(column)} is no window such as 08:00-12:00"
            raise FormatError(row.line, f"{cause}; write both ends, or use {HEAD_THEM}")
        yield from ((end(first, column), end(last, column)) for first, last in found)
    for a, b in columns.ends:
        first, last = (None if c is None or a == b else end(row.cell(c), c) for c in (a, b))
        if first or last:
            yield first, last


class _Times:
    """The values of a table's cells. They are all dates, all times of day, or all numbers."""

    def __init__(
        self,
        roster: Roster,
        columns: WindowColumns,
        ends: list[_End],
        units: TimeUnits,
        given: Mapping[str, Any],
    ) -> None:
        self._roster, self._units, self.notes = roster, units, list[str]()
        cells = {end.cell: end.line for end in reversed(ends)}
        spent = {} if columns.service is None else roster.cells(columns.service)
        plain = {c: n for c, n in (cells | spent).items() if is_number(c) and ":" not in c}
        self._values: dict[str, Any] = dict(read_numbers(plain, roster.usual_marks))
        self._values |= moments.read_dates({c: n for c, n in cells.items() if has_date(c)})
        self._values |= {c: since_midnight(c) for c in cells if c not in self._values}
        self._values |= given
        self._headed = {c: self._unit_over(c, c in columns.whole) for c in range(roster.width)}
        counted_in = [self._headed[end.column] for end in ends if end.cell in plain]
        self.unit = units.travel or (
            next(filter(None, counted_in), "minutes") if units.open else None
        )
        self._common = self.unit
        clocks = [end for end in ends if end.cell not in plain]
        self._by_clock = bool(clocks) and self._are_clocks(clocks, ends)

    def _unit_over(self, column: int, whole: bool) -> str | None:
        """Under "opening hours", 8-12 is in hours but 480-720 is not."""
        unit = unit_of(self._roster.heading(column))
        large = whole and any(re.search(r"(?<![\d.,])\d{3}", c) for c in self._roster.cells(column))
        return unit if unit in SECONDS and not (large and unit == "hours") else None

    def _are_clocks(self, clocks: list[_End], ends: list[_End]) -> bool:
        """If not, they are lengths of time from 0, as 36:00:00 must be."""
        unsure = next((end for end in clocks if not is_number(end.cell)), None)
        if self.unit is None and self._units.final:
            if unsure:
                cause = (
                    f"{quote(unsure.cell)} is a clock time, but the travelling times name no unit"
                )
                raise FormatError(unsure.line, f"{cause}; {_PASS_UNIT}")
            self._common = "seconds"
            self.notes.append(_IN_SECONDS)
            return False
        if not unsure and len(clocks) < len(ends) and self.unit == "seconds":
            return False
        kinds = [(isinstance(v, date), isinstance(v, timedelta)) for v in map(self._of, ends)]
        for end, kind in zip(ends, kinds, strict=True):
            if kind != kinds[0]:
                cause = f"{quote(ends[0].cell)} and {quote(end.cell)} are unlike times"
                raise FormatError(end.line, f"{cause}; use just numbers, times of day or dates")
        return kinds[0][0] or max(map(self._of, ends)) <= DAY

    def _of(self, end: _End) -> Any:
        return self._values[end.cell]

    def window(self, first: _End | None, last: _End | None) -> tuple[Any, ...]:
        if not self._by_clock:
            return tuple(end and self._number(self._of(end), end) for end in (first, last))
        a, b = (end and self._of(end) for end in (first, last))
        if type(a) is date:
            a = datetime.combine(a, time())
        if type(b) is date:
            self.notes.append("a latest date lasts to its end")
            b = datetime.combine(b, time(23, 59, 59))
        if isinstance(b, timedelta):  # a window may close at the midnight that ends the day
            b = time(23, 59, 59) if b == DAY or (a and not b) else moments.time_of_day(b)
        if isinstance(a, timedelta):
            a = moments.time_of_day(min(a, DAY - DAY.resolution))
        return a, b

    def duration(self, end: _End) -> Any:
        if is_number(end.cell) and ":" not in end.cell:
            value, unit = self._of(end), self._headed[end.column]
            if self._by_clock and unit and not self.unit:
                return timedelta(seconds=value * SECONDS[unit])
            return self._number(value, end)
        length, brief = moments.length_of_time(end.cell), re.fullmatch(r"\d+:\d\d", end.cell)
        if length is None or (brief and self._headed[end.column] in ("minutes", "seconds")):
            cause = "is no plain length of time; write a number, 00:05:00 or 5 min"
            raise FormatError(end.line, f"{quote(end.cell)} {cause}")
        if brief:
            self.notes.append("service is in hours and minutes")
        if not self._by_clock and not self._common:
            if not is_number(end.cell):
                raise FormatError(
                    end.line, f"{quote(end.cell)} needs the unit of travel; {_PASS_UNIT}"
                )
            self.notes.append(_IN_SECONDS)
            self._common = "seconds"
        return length if self._by_clock else self._number(length, end)

    def _number(self, value: Any, end: _End) -> Number:
        """In the unit of travel. While that is unknown, the table must keep to one unit."""
        unit = self._headed[end.column] or self._units.plain
        column = self._roster.called(end.column)
        if isinstance(value, timedelta):
            value, unit = value.total_seconds(), "seconds"
        if not unit and value and self._units.open:
            raise FormatError(end.line, f"the numbers in {column} name no unit; {_PASS_UNIT}")
        if not unit or not value:
            return to_number(repr(value), end.line)
        if not self._common and not self._by_clock:
            self._common = unit
            self.notes.append(f"{column} is in {unit}, as the weights must be")
        if self._common != unit and not self.unit:
            raise FormatError(
                end.line, f"{column} is in {unit}, and travel in no unit; {_PASS_UNIT}"
            )
        if self._common != unit:
            self.notes.append(f"{column} is turned into {self._common}")
        exact = Fraction(str(value)) * SECONDS[unit] / SECONDS[self._common or unit]
        return int(exact) if exact.denominator == 1 else float(exact)


def _service(roster: Roster, nodes: list[Any], column: int, times: _Times) -> dict[Any, Any]:
    service: dict[Any, Any] = {}
    for node, row in zip(nodes, roster.rows, strict=True):
        if not is_blank(cell := row.cell(column)):
            spent = times.duration(_End(cell, column, row.line))
            if service.setdefault(node, spent) != spent:
                raise FormatError(row.line, f"{node!r} has another service above; give it one")
    return service


def _doubts(
    roster: Roster, columns: WindowColumns, nodes: list[Any], rows: list[Any], unread: list[int]
) -> Iterator[str]:
    if columns.guessed:
        place = max(range(len(rows)), key=lambda n: sum(map(bool, (*rows[n], ())[0])))
        first, last = (end.cell if end else "any time" for end in (*rows[place], (None, None))[0])
        reading = f"{nodes[place]} from {first} to {last}"
        if columns.service is not None:
            reading += f", with the service in {roster.called(columns.service)}"
        yield f"not every heading is known, so a row is read as {reading}; expected {HEAD_THEM}"

    def tells_rows_apart(column: int) -> bool:
        """As a weekday does, if a stop has a row for each."""
        cells = (row.cell(column) for row in roster.rows)
        return len(set(zip(nodes, cells, strict=True))) > len(set(nodes))

    served = columns.service is not None
    names = [
        roster.called(c) for c in unread if may_matter(roster, c, served) or tells_rows_apart(c)
    ]
    if names:
        yield f"not read: {listing(names)}; the route may not keep what they say"
    cells = [end.cell for row in rows for window in row for end in window if end]
    for every, some in (
        (r"\d\d?([.,][0-5]\d?)?", r"\d+[.,](15|30|45)"),
        (r"\d?\d[0-5]\d", r"0\d{3}"),
    ):
        like = next((cell for cell in cells if re.fullmatch(some, cell)), None)
        if like and all(re.fullmatch(every, cell) for cell in cells):
            yield f"{quote(like)} is read as a plain number; write a time of day as 09:30"
