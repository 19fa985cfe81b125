"""Dates and periods as the text that experiment files and tables would have."""

import datetime
from typing import Any

import pandas as pd


def is_time(value: object) -> bool:
    if isinstance(value, pd.Interval):
        return value.closed == "left" and is_time(value.left)
    return isinstance(value, (datetime.date, pd.Period)) or type(value).__name__ == "datetime64"


def time_text(value: Any, with_clock: bool = False) -> str:
    """A time without a zone is a date at midnight, unless `with_clock` is set."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Period):
        return _period_text(value)
    if isinstance(value, pd.Interval):
        return _span_text(value.left, value.right)
    moment = pd.Timestamp(value)
    return str(moment.isoformat() if with_clock or _shows_clock(moment) else moment.date())


def is_moment(value: Any) -> bool:
    """Whether it has a time of day, be that midnight. NumPy's have one unless they count days."""
    if type(value).__name__ == "datetime64":
        return "T" in str(value)
    return isinstance(value, datetime.datetime)


def zone_name(zone: datetime.tzinfo) -> str:
    """Such as "Europe/Berlin", from zoneinfo, pytz or dateutil."""
    file = getattr(zone, "_filename", "")
    return str(getattr(zone, "key", "") or file.rpartition("zoneinfo/")[2] or zone)


def column_text(values: Any) -> list[Any]:
    """Writes the times of a column alike, and leaves other values as they are."""
    items = list(values)
    with_clock = any(isinstance(item, datetime.datetime) and _shows_clock(item) for item in items)
    return [time_text(item, with_clock) if is_time(item) else item for item in items]


def _shows_clock(moment: datetime.datetime) -> bool:
    return not pd.isna(moment) and (moment.tzinfo is not None or moment.time() != datetime.time())


# By its two ends, since pandas' name for a fiscal quarter or year would be read as another period.
def _period_text(period: Any) -> str:
    first, after = period.start_time, (period + 1).start_time
    if after - first < pd.Timedelta(days=1):
        return str(first.isoformat())
    return _span_text(first, after)


def _span_text(first: Any, after: Any) -> str:
    if _shows_clock(first) or _shows_clock(after):
        return f"{first.isoformat()} to {after.isoformat()}"
    if after - first == pd.Timedelta(days=1):
        return str(first.date())
    if first.day == 1 and after == first + pd.DateOffset(months=1):
        return f"{first:%Y-%m}"
    return f"{first.date()} to {(after - pd.Timedelta(days=1)).date()}"
