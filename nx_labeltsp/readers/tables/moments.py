"""What a cell spells of time: a time of day, a date, a window, or a length of time."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from nx_labeltsp.text import quote

from ..errors import FormatError
from .notation import MISSING_WORDS, is_gap, is_number
from .roles import SECONDS, unit_named

DAY = timedelta(days=1)

_CLOCK = re.compile(
    r"(?:(\d{1,6}) days?,? )?(\d{1,6})(?:(?::| ?h ?|\.)([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:([ap])\.? ?m\.?|h|hrs|uhr)?",
    re.ASCII | re.IGNORECASE,
)
_NAMED = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_DATE = re.compile(
    r"(?:[a-z]{3,9},? (?=\d+\W\w+\W+\d{4}|\d{4}|[a-z]))?"
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(?:\d{4}|\d\d)|"
    r"\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9} \d\d?,? \d{4})(?:(?:T|,? )(.+))?",
    re.ASCII | re.IGNORECASE,
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONE = re.compile(r"(.+:\d\d:\d\d(?:\.\d+)?) ?([+-]\d\d:?\d\d)|(.+?) ?(?:Z|UTC)")
_DASH = re.compile(r" ?(?:[-\u2013\u2014~/]|\.\.|\b(?:to|until|bis)\b) ?", re.IGNORECASE)
_AND = re.compile(r" ?[;&|+] ?| (?:and|or) |, |(?<=:\d\d),|(?<=m),", re.IGNORECASE)
_ALWAYS = {"24/7", "any", "anytime", "any time", "all day", "always", "nat"}


def is_blank(cell: str) -> bool:
    """Whether the cell sets no limit."""
    return is_gap(cell) or cell.lower() in MISSING_WORDS or cell.lower() in _ALWAYS


def since_midnight(cell: str) -> timedelta | None:
    """Of 9:30, 09:30:00, 9h30, 9:30 AM or 9pm. A plain number is no time of day."""
    found = _CLOCK.fullmatch(_NAMED.get(cell.lower(), cell))
    if not found or (is_number(cell) and ":" not in cell) or found[0].isdigit():
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[:4])
    if half := found[5]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (half in "pP")
    return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)


def has_date(cell: str) -> bool:
    found = _DATE.fullmatch(cell)
    return bool(found and (not found[4] or since_midnight(_zoned(found[4])[0]) is not None))


def is_moment(cell: str) -> bool:
    return since_midnight(cell) is not None or has_date(cell)


def is_clocked(cell: str) -> bool:
    """Whether it is a moment, or windows between moments."""
    return is_moment(cell) or any(is_moment(end) for span in spans(cell) for end in span)


def _zoned(clock: str) -> tuple[str, str]:
    """The time of day, and its offset from UTC if it has one."""
    if found := _ZONE.fullmatch(clock) or re.fullmatch(r"(.+:\d\d)(\+\d\d:?\d\d)()", clock):
        return found[1] or found[3], found[2] or "+00:00"
    return clock, ""


def read_dates(cells: Mapping[str, int]) -> dict[str, date | timedelta]:
    """A datetime for each cell, or a date if it has no time. `cells` gives their lines.

    01/02/2026 reads either way. Unless another cell settles the matter it is refused; but if all
    are of that one day, their times of day are enough.
    """
    found = {cell: match for cell in cells if (match := _DATE.fullmatch(cell))}
    days = {match[1] for match in found.values()}
    ways = [{day: _day(day, day_first) for day in days} for day_first in (True, False)]
    valid = [way for way in ways if all(way.values())]
    if not valid:
        cell = next(cell for cell in found if not ways[0][found[cell][1]])
        raise FormatError(cells[cell], f"{quote(cell)} is no date; write one such as 2026-03-31")
    unsure = valid[0] != valid[-1]
    if unsure and (len(days) > 1 or not all(match[4] for match in found.values())):
        cell = next(c for c in found if valid[0][found[c][1]] != valid[1][found[c][1]])
        cause = "may begin with the day or the month; write dates as 2026-03-31"
        raise FormatError(cells[cell], f"{quote(cell)} {cause}")
    moments: dict[str, date | timedelta] = {}
    for cell, match in found.items():
        clock, zone = _zoned(match[4] or "")
        day, since = valid[0][match[1]], since_midnight(clock)
        assert day is not None
        if since is None:
            moments[cell] = day
        else:
            moments[cell] = (
                since if unsure else datetime.fromisoformat(f"{day}T00:00{zone}") + since
            )
    return moments


def _day(text: str, day_first: bool) -> date | None:
    a, b, c = re.findall(r"\w+", text.lower())
    if len(a) == 4 and a.isdigit():
        a, c = c, a
    elif a.isalpha() or not (day_first or b.isalpha() or "." in text):
        a, b = b, a
    with suppress(ValueError):
        month = int(b) if b.isdigit() else _MONTHS.index(b[:3]) + 1
        return date(int(c) + 2000 * (len(c) == 2), month, int(a))
    return None


def time_of_day(since: timedelta) -> time:
    return (datetime.min + since).time()


def spans(cell: str) -> list[tuple[str, str]]:
    """The ends of each window in 08:00-12:00, "9-11am; 2-5pm" or [480, 720]. Else nothing."""
    if len(cell) > 400 or is_number(cell) or has_date(cell):
        return []
    if pairs := re.findall(r"[\[(]([^\[\](),]*),([^\[\](),]*)[\])]", cell):
        ends = [(a.strip(" '\""), b.strip(" '\"")) for a, b in pairs]
        found = [("", "") if all(map(is_blank, pair)) else _ends(*pair) for pair in ends]
    else:
        found = [whole] if (whole := _span(cell)) else list(map(_span, _AND.split(cell)))
    return [span for span in found if span] if all(found) else []


def _span(text: str) -> tuple[str, str] | None:
    ways = (_ends(text[: dash.start()], text[dash.end() :]) for dash in _DASH.finditer(text))
    return next(filter(None, ways), None)


def _ends(first: str, last: str) -> tuple[str, str] | None:
    """Each end takes from the other what it leaves unsaid, as in 9-11am."""
    given = [end for end in (first, last) if not is_blank(end)]
    if not given or not all(is_number(end) or is_moment(end) for end in given):
        return None
    if (day := _DATE.fullmatch(first)) and since_midnight(last) is not None:
        return first, f"{day[1]} {last}"
    if re.search(r"(?i)p\.? ?m", last) and re.fullmatch(r"[\d:.]+", first):
        start, end = since_midnight(f"{first} pm"), since_midnight(last)
        if start is not None and end is not None:
            return f"{first} {'pm' if start <= end else 'am'}", last
    if any(since_midnight(end) is not None for end in (first, last)):
        first, last = (
            f"{end} h" if is_number(end) and ":" not in end else end for end in (first, last)
        )
    return first, last


def length_of_time(cell: str) -> timedelta | None:
    """Of 0:05, 00:05:00, "5 min" or "1h 30m"."""
    if parts := re.fullmatch(r"(?:\d{1,9}(?:[.,]\d\d?)? ?[a-z]+\.? ?){1,3}", cell.lower()):
        counts = re.findall(r"(\d[\d.,]*) ?([a-z]+)", parts[0])
        units = [SECONDS.get(unit_named("min" if u == "m" else u) or "", 0) for _, u in counts]
        numbers = (float(count.replace(",", ".")) for count, _ in counts)
        seconds = sum(number * unit for number, unit in zip(numbers, units, strict=True))
        return timedelta(seconds=seconds) if all(units) else None
    return None if re.search(r"(?i)[ap]\.? ?m|n", cell) else since_midnight(cell)
