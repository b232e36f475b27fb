"""Dates in their usual spellings. They are kept as days since 1970, with the time of day as a fraction."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.options import DATE_ORDERS
from spdecore.io.wording import quoted

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}"
_DAY = r"(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
    (?: (?P<a>\d{{4}}|\d\d?|{_MONTH}){_DAY} (?P<mark>[-/.\s]+|(?<=\d)(?=[a-z])) (?P<b>\d\d?|{_MONTH}){_DAY}
        (?:[-/.,\s]+|(?<=[a-z])) (?P<c>\d{{4}}|\d\d?)
      | (?P<year>\d{{4}}) (?: [-/m](?P<month>\d\d?) | [-\s]?q(?P<quarter>[1-4]) )
      | (?P<month_first>\d\d?(?=[-/])|{_MONTH}) [-/.\s]+ (?P<year_last>\d{{4}}) )
    (?: (?:t|,?\s+) (?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d) (?::(?P<second>[0-5]\d(?:\.\d+)?))?
        \s*(?P<half>[ap]m)? \s*(?:z|utc|gmt)? (?:(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)? )?""",
    re.VERBOSE | re.ASCII,
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
#: Spreadsheets count days from 30 December 1899.
_SERIAL_EPOCH = 25_569
#: The last of a file's two-digit years is no later than this.
_LATEST_YEAR = 2049
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class _Spelled(NamedTuple):
    parts: tuple[int, int, int]
    #: The order of the parts, if the spelling shows it.
    order: str | None
    clock: float
    zone: float


def is_date(text: str) -> bool:
    """Whether the text has the form of a date."""
    return len(text) < 60 and _DATE.fullmatch(text.lower()) is not None


def read_dates(texts: Sequence[str], order: str | None, place: Callable[[int], str], notes: list[str]) -> Array:
    """The days of texts that all have the form of a date. `place` says where the i-th text is."""
    spelled = [_spelled(text) for text in texts]
    open_order = next((i for i, date in enumerate(spelled) if date.order is None), None)
    orders = (order or "ymd",) if order or open_order is None else DATE_ORDERS
    readings = {name: _days(spelled, name) for name in orders}
    valid = {name: days for name, days in readings.items() if not np.isnan(days).any()}
    if not valid:
        name = min(readings, key=lambda name: np.isnan(readings[name]).sum())
        bad = int(np.argmax(np.isnan(readings[name])))
        how = "" if spelled[bad].order else f" when read {_ORDER_NAMES[name]}"
        raise DataError(f"The cell in {place(bad)} holds {quoted(texts[bad])}, which is no date{how}.")
    name = next(iter(valid))
    if open_order is not None:
        if (settled := _settled(valid)) is None:
            choices = " or ".join(f'date_order="{name}"' for name in valid if name != "ymd" or len(valid) == 2)
            raise DataError(
                f"The date {quoted(texts[open_order])} in {place(open_order)} may have the day or the month first, "
                f"and no other date settles it. Set {choices}."
            )
        name = settled
        notes.append(f"Dates are read {_ORDER_NAMES[name]}.")
    if any(date.parts[(date.order or name).index("y")] < 100 for date in spelled):
        notes.append(f"Two-digit years are read as {show(valid[name].min())[:4]} to {show(valid[name].max())[:4]}.")
    clock, zone = np.array([(date.clock, date.zone) for date in spelled]).T
    # Daily data keep their local dates, even across a change to summer time.
    return np.asarray(valid[name] + clock - (zone if np.ptp(clock) else 0))


def numbered_dates(numbers: Array, notes: list[str]) -> Array | None:
    """The days of numbers such as 20240131, or of a spreadsheet's serial numbers. None for other numbers."""
    if numbers.min() >= 10_000 and numbers.max() < 80_000:
        notes.append("Dates are read as a spreadsheet's serial numbers.")
        return numbers - _SERIAL_EPOCH
    if numbers.min() >= 10_000_101 and numbers.max() < 30_000_000 and not (numbers % 1).any():
        days = np.array([_day(n // 10_000, n // 100 % 100, n % 100) for n in numbers.astype(int).tolist()])
        return None if np.isnan(days).any() else days
    return None


def show(day: float) -> str:
    """The ISO spelling, with the time of day if there is one."""
    text = str(np.datetime64(round(day * 86_400_000), "ms"))
    return text.removesuffix(".000").removesuffix("T00:00:00").replace("T", " ")


def _settled(valid: dict[str, Array]) -> str | None:
    """The one order that the dates allow, if there is one."""
    usual = [name for name in valid if name != "ymd"]
    if "ymd" in valid and usual:
        # 15-01-24 also reads year first. Whichever order takes days for years scatters the dates.
        if np.ptp(valid["ymd"]) < min(np.ptp(valid[name]) for name in usual) / 5:
            return "ymd"
        if all(np.ptp(valid["ymd"]) <= np.ptp(valid[name]) for name in usual):
            return None
    names = usual or list(valid)
    return names[0] if all(np.array_equal(valid[name], valid[names[0]]) for name in names) else None


def _spelled(text: str) -> _Spelled:
    found = _DATE.fullmatch(text.lower())
    assert found is not None
    a, b, c = found["a"], found["b"], found["c"]
    if a is None:
        month = found["month"] or found["month_first"] or str(3 * int(found["quarter"]) - 2)
        a, b, c = found["year"] or found["year_last"], month, "1"
    order = None
    if a.isalpha():
        order = "mdy"
    elif len(a) == 4:
        order = "ymd"
    elif b.isalpha():
        order = "dmy"
    hour = int(found["hour"] or 0)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    seconds = 3600 * hour + 60 * int(found["minute"] or 0) + float(found["second"] or 0)
    zone = found["zone"] or "+0"
    zone_minutes = 60 * int(zone) + int(zone[0] + (found["zone_minutes"] or "0"))
    return _Spelled((_part(a), _part(b), _part(c)), order, seconds / 86_400, zone_minutes / 1440)


def _part(text: str) -> int:
    return MONTHS.index(text[:3]) + 1 if text.isalpha() else int(text)


def _days(spelled: Sequence[_Spelled], order: str) -> Array:
    """NaN where there is no such date."""
    places = {name: [name.index(letter) for letter in "ymd"] for name in DATE_ORDERS}
    dates = [[date.parts[i] for i in places[date.order or order]] for date in spelled]
    years = _full_years(sorted({year for year, _, _ in dates if year < 100}))
    return np.array([_day(years.get(year, year), month, day) for year, month, day in dates])


def _full_years(short: list[int]) -> dict[int, int]:
    """Centuries that keep the years together: the series ends before the widest gap round the century."""
    if not short:
        return {}
    last = short[int(np.argmax(np.diff([*short, short[0] + 100])))]
    end = _LATEST_YEAR - (_LATEST_YEAR - last) % 100
    return {year: end - (last - year) % 100 for year in short}


def _day(year: int, month: int, day: int) -> float:
    try:
        return float(datetime.date(year, month, day).toordinal() - _EPOCH)
    except ValueError:
        return np.nan
