"""Times of day and dates to seconds, and back. Nothing else in the package knows of clocks."""

import re
import sys
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, tzinfo
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .weights import Number

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
DAY = 24 * 3600

CLOCK_TIMES = str, time, datetime, np.datetime64

UNITS = "time_unit='seconds', 'minutes' or 'hours'"
USE_DATES = "Use dates with the times, such as datetime(2030, 1, 31, 22, 0)."

_TEXT = r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.?m\.?)?"
_MICROSECOND = timedelta(microseconds=1)


class Moment(NamedTuple):
    """A clock time, as it was read."""

    kind: str
    """The type that it comes back as: "time", "datetime", "Timestamp" or "datetime64"."""
    since: timedelta
    """From `datetime.min`, in UTC if it has a zone; or from midnight, for a time of day."""
    zone: tzinfo | None = None

    @property
    def family(self) -> str:
        """Only times of one family can be compared. A Timestamp is a datetime."""
        if self.kind in ("time", "datetime64"):
            return "a time of day" if self.kind == "time" else "a datetime64"
        return f"a datetime {'without' if self.zone is None else 'with'} a time zone"


def read_unit(time_unit: Any) -> int | None:
    """Its seconds."""
    if time_unit is not None and not (isinstance(time_unit, str) and time_unit in SECONDS_IN):
        raise ValueError(f"Pass {UNITS}, not {time_unit!r}.")
    return SECONDS_IN.get(time_unit or "")


def read_moment(value: Any, what: str) -> Moment:
    """`value` is one of `CLOCK_TIMES`."""
    if value != value:
        raise ValueError(f"The {what} is NaT. Give a time, or None for an open end of a window.")
    if isinstance(value, str):
        return _from_text(value, what)
    if isinstance(value, time):
        if value.tzinfo is not None:
            raise TypeError(f"The {what} has a time zone, which means nothing without a date.")
        return Moment("time", datetime.combine(datetime.min, value) - datetime.min)
    kind = "datetime"
    if isinstance(value, np.datetime64):
        kind, value = "datetime64", value.astype("datetime64[us]").item()
        if not isinstance(value, datetime):
            raise ValueError(f"The {what} is not in the years 1 to 9999.")
    elif "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Timestamp):
        kind, value = "Timestamp", value.to_pydatetime(warn=False)
    since, offset = value.replace(tzinfo=None) - datetime.min, value.utcoffset()
    return Moment(kind, since) if offset is None else Moment(kind, since - offset, value.tzinfo)


def _from_text(text: str, what: str) -> Moment:
    found = re.fullmatch(_TEXT, plain := " ".join(text.split()), re.IGNORECASE)
    if found and (1 <= int(found[1]) <= 12 if found[4] else found[2]):
        hours = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
        since = timedelta(hours=hours, minutes=int(found[2] or 0), seconds=float(found[3] or 0))
        if since > timedelta(days=1):
            raise ValueError(f"The {what}, {text!r}, is past midnight. {USE_DATES}")
        return Moment("time", since)
    if re.match(r"\d{4}-\d\d-\d\d[ T]\d\d:", plain):
        with suppress(ValueError):
            return read_moment(datetime.fromisoformat(plain), what)
    raise TypeError(f"The {what} is {text!r:.60}, which is no number and no time such as '09:30'.")


def exact_seconds(duration: timedelta) -> int | Fraction:
    seconds = Fraction(duration // _MICROSECOND, 10**6)
    return int(seconds) if seconds.denominator == 1 else seconds


class Dial(Moment):
    """The midnight from which a problem's seconds count, in the kind that its times have."""

    @classmethod
    def of(cls, moments: Collection[Moment]) -> "Dial":
        """They are of one family. The earliest gives the day, and the zone of the results."""
        first = min(moments, key=lambda moment: moment.since)
        if first.kind == "time":
            return cls("time", timedelta(0))
        midnight = datetime.combine(cls(*first)._dated(timedelta(0)).date(), time())
        localize = getattr(first.zone, "localize", None)  # each of pytz's zones has one offset
        midnight = localize(midnight) if localize else midnight.replace(tzinfo=first.zone)
        kind = min(moment.kind for moment in moments)  # Timestamp, if any is one
        return cls(kind, read_moment(midnight, "day").since, first.zone)

    def seconds(self, moment: Moment) -> int | Fraction:
        return exact_seconds(moment.since - self.since)

    def _dated(self, elapsed: timedelta) -> datetime:
        moment = datetime.min + (self.since + elapsed)
        return moment if self.zone is None else moment.replace(tzinfo=UTC).astimezone(self.zone)

    def shown(self, seconds: Number) -> Any:
        """To the microsecond. A time of day that is past midnight can only be a timedelta."""
        try:
            elapsed = round(Fraction(seconds) * 10**6) * _MICROSECOND
            moment = self._dated(elapsed)
        except OverflowError:
            raise ValueError("The tour would end after the year 9999. Check time_unit.") from None
        if self.kind == "time":
            return elapsed if elapsed.days else moment.time()
        if self.kind == "Timestamp":
            import pandas

            return pandas.Timestamp(moment)
        return np.datetime64(moment) if self.kind == "datetime64" else moment

    def said(self, seconds: Number) -> str:
        """For a message, without seconds where there are none."""
        if self.kind == "time":
            days, rest = (0, DAY) if seconds == DAY else divmod(round(seconds), DAY)
            text = f"{rest // 3600:02}:{rest // 60 % 60:02}" + f":{rest % 60:02}" * bool(rest % 60)
            return text + (f" on day {days + 1}" if days else "")
        moment = self._replace(kind="datetime").shown(round(seconds))
        return str(moment.isoformat(" ", "seconds" if moment.second else "minutes"))
