"""Times that are written as text: dates, clocks, and numbers too long for a float."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from quat.arrays import FloatArray
from viewer.formats.logs.columns import to_float

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = r"\d{4}-\d{3}(?!\d)|\d{1,4}[-/. ](?:\d{1,2}|[a-z]{3,9})[-/. ]\d{1,4}|[a-z]{3,9} \d{1,2},? \d{4}"
_CLOCK = r"(?:(\d{1,4})[:.](?=\d\d?[:.]\d\d?(?!\d)))?(\d{1,4})[:.](\d\d?)(?!\d)(?:([.,:_])(\d+))?"
_STAMP = re.compile(rf"(?:({_DATE})[t_, ]*)?(?:{_CLOCK})?\s*([ap]m)?\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?")


def is_date_or_clock(cell: str) -> bool:
    match = _STAMP.fullmatch(cell.lower())
    return bool(match and (match[1] or ":" in cell)) and np.isnan(to_float(cell))


def is_time(cell: str) -> bool:
    return bool(np.isfinite(to_float(cell))) or is_date_or_clock(cell)


def completes(cell: str, other: str) -> bool:
    """Whether one is only a date and the other only a time of day."""
    return (
        is_date_or_clock(other)
        and (":" in cell) != (":" in other)
        and is_date_or_clock(" ".join(sorted((cell, other), key=lambda c: ":" in c)))
    )


def exact_numbers(cells: NDArray[np.str_]) -> tuple[Decimal, FloatArray]:
    """Return the first number, and each one's distance from it, taken before any digit is rounded away."""
    with suppress(ValueError, OverflowError):
        whole = cells.astype(np.int64)
        return Decimal(int(whole[0])), (whole - whole[0]).astype(float)
    values = [Decimal(cell) if abs(to_float(cell)) < 1e30 else None for cell in cells.tolist()]
    first = next((value for value in values if value is not None), Decimal(0))
    return first, np.array([np.nan if value is None else float(value - first) for value in values])


def dates_and_clocks(cells: Sequence[str]) -> tuple[Decimal, FloatArray, str]:
    """Return the first in nanoseconds since 1970 or since midnight, each one's distance from it, and any assumption."""
    matches = [_STAMP.fullmatch(cell.lower()) for cell in cells]
    days = list(dict.fromkeys(match[1] for match in matches if match and match[1]))
    # 01/02/2024 can be either. The reading under which all the dates are real, and lie closest, is the right one.
    readings = {day_first: [_day(text, day_first) for text in days] for day_first in (True, False)}
    scores = {
        key: (found.count(None), np.ptp([day for day in found if day is not None] or [0]))
        for key, found in readings.items()
    }
    day_first = scores[True] <= scores[False]
    is_unsure = len(days) > 1 and scores[True][0] == scores[False][0] and scores[True] != scores[False]
    assumption = f"dates give the {'day' if day_first else 'month'} first" * is_unsure

    stamps = [_nanoseconds(match, day_first) if match and (match[1] or match[3]) else None for match in matches]
    first = next((stamp for stamp in stamps if stamp is not None), 0)
    return Decimal(first), np.array([np.nan if stamp is None else stamp - first for stamp in stamps], float), assumption


def _nanoseconds(match: re.Match[str], day_first: bool) -> int | None:
    day_text, hours, minutes, seconds, mark, fraction, half, sign, zone_hours, zone_minutes = match.groups("")
    if (day := _day(day_text, day_first) if day_text else 0) is None:
        return None
    if (day_text or half) and minutes and not hours and not fraction:  # beside a date, 12:30 is hours and minutes
        hours, minutes, seconds = minutes, seconds, ""
    hour = int(hours or 0) % 12 + 12 * (half == "pm") if half else int(hours or 0)
    zone = int(sign + "1") * (int(zone_hours) * 60 + int(zone_minutes or 0)) if sign else 0
    # After a colon the digits count milliseconds, and may come without their leading zeros.
    digits = fraction.rjust(3, "0") if mark in ":_" else fraction
    whole = ((day * 24 + hour) * 60 + int(minutes or 0) - zone) * 60 + int(seconds or 0)
    return whole * 10**9 + int(digits[:9].ljust(9, "0"))


@lru_cache(maxsize=1024)
def _day(text: str, day_first: bool) -> int | None:
    """Return the days since 1970."""
    parts = re.findall(r"\d+|[a-z]+", text)
    with suppress(ValueError, OverflowError):
        if len(parts) == 2:  # a year, and a day of that year
            return (date(int(parts[0]), 1, 1) - date(1970, 1, 1)).days + int(parts[1]) - 1
        if len(parts[0]) == 4 and parts[0].isdigit():
            year, month, day = parts
        elif parts[1].isalpha() or (parts[0].isdigit() and (day_first or "." in text)):
            day, month, year = parts
        else:
            month, day, year = parts
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return (date(int(year) + 2000 * (len(year) <= 2), number, int(day)) - date(1970, 1, 1)).days
    return None
