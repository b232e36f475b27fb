"""Dates in their usual spellings. They are kept as days since 1970, with the time of day as a fraction."""

import datetime
import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.options import DATE_ORDERS
from spdecore.io.parsing.clocks import is_clock
from spdecore.io.wording import quoted

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FULL_MONTHS = "january|february|march|april|june|july|august|september|october|november|december"
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}"
_MONTH_NAME = rf"(?:{'|'.join(MONTHS)}|sept|{_FULL_MONTHS})"
_DAY = r"(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
    (?: (?P<a>\d{{4}}|\d\d?|{_MONTH}){_DAY} (?P<mark>[-/.\s]+|(?<=\d)(?=[a-z])) (?P<b>\d\d?|{_MONTH}){_DAY}
        (?:[-/.,\s]+|(?<=[a-z])) (?P<c>\d{{4}}|\d\d?)
      | (?P<year>\d{{4}}) (?: [-/m](?P<month>\d\d?) | [-\s]?q(?P<quarter>[1-4]) )
      | (?P<month_first>\d\d?(?=[-/])|{_MONTH}) [-/.\s]+ (?P<year_last>\d{{4}})
      | q(?P<quarter_first>[1-4]) [-/\s]? (?P<quarter_year>\d{{4}})
      | (?P<week_year>\d{{4}}) -?w (?P<week>[0-4]\d|5[0-3])
      | (?P<named_month>{_MONTH_NAME}) [-/'\s] (?P<short_year>\d\d)
      | (?P<short_year_first>\d\d) - (?P<named_month_last>{_MONTH_NAME}) )
    (?: (?:t|,?\s+) (?P<hour>[01]?\d|2[0-3]|24(?=:00)):(?P<minute>[0-5]\d) (?::(?P<second>[0-5]\d(?:\.\d+)?))?
        \s*(?P<half>[ap]m)? \s*(?:z|utc|gmt)? (?:(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)? )?""",
    re.VERBOSE | re.ASCII,
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
#: The same count of days, in the words of NetCDF.
CF_DAYS = "days since 1970-01-01"
#: Spreadsheets count days from 30 December 1899.
SERIAL_EPOCH = 25_569
#: 20240131 with a time of day after it.
_PACKED = re.compile(r"^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d)(?::?(\d\d))?")
#: The last of a file's two-digit years is no later than this.
_LATEST_YEAR = 2049
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class _Spelled(NamedTuple):
    parts: tuple[int, int, int]
    #: The order of the parts, if the spelling shows it.
    order: str | None
    clock: float
    zone: float
    #: Whether it is like Jun-18, which could also be a day with no year.
    short: bool = False


def is_date(text: str) -> bool:
    """Whether the text has the form of a date."""
    return len(text) < 60 and _match(text) is not None


def is_month(text: str) -> bool:
    """Whether the text is the name of a month."""
    return re.fullmatch(_MONTH_NAME, text.lower().rstrip(".")) is not None


def read_dates(texts: Sequence[str], order: str | None, place: Callable[[int], str], notes: list[str]) -> Array:
    """The days of texts that all have the form of a date. `place` says where the i-th text is."""
    if (odd := next((i for i, text in enumerate(texts) if is_clock(text)), None)) is not None:
        raise DataError(f"The cell in {place(odd)} holds {quoted(texts[odd])}, where a date should be. Mend it.")
    spelled = [_spelled(text) for text in texts]
    _check_short_dates(spelled, texts, place)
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


def packed_dates(numbers: Array, notes: list[str]) -> Array | None:
    """The days of numbers such as 202401, 20240131 and 202401311330. None unless every one is such a date."""
    digits = len(f"{numbers[0]:.0f}")
    if digits not in (6, 8, 10, 12, 14) or (numbers % 1).any() or not 10 ** (digits - 1) <= numbers.min():
        return None
    year, rest = np.divmod(numbers * 10 ** (14 - digits), 1e10)
    month, day, hour, minute, second = (rest // 100**place % 100 for place in range(4, -1, -1))
    if year.min() < 1800 or year.max() > 2200 or hour.max() > 24 or max(minute.max(), second.max()) > 59:
        return None
    days = from_parts({"year": year, "month": month, "day": day if digits > 6 else day + 1}, numbers.size)
    if np.isnan(days).any():
        return None
    notes.append(f"Numbers such as {numbers[0]:.0f} are read as dates, with the year first.")
    return np.asarray(days + (3600 * hour + 60 * minute + second) / 86_400)


def numbers_called_dates(
    numbers: Array, order: str | None, serial_epoch: int, place: Callable[[int], str], notes: list[str]
) -> Array | None:
    """The days of numbers under a header such as "Date". None for those that count days, years or seconds."""
    if numbers.min() >= 10_000 and numbers.max() < 80_000 and order is None:
        notes.append(f"Dates are read as a spreadsheet's serial numbers, from {show(-serial_epoch)}.")
        return numbers - serial_epoch
    if order in (None, "ymd") and (days := packed_dates(numbers, notes)) is not None:
        return days
    if (numbers % 1).any() or numbers.min() < 10_000 or numbers.max() >= 1e8:
        return None
    if (
        numbers.min() >= 1_800_001
        and numbers.max() <= 2_200_366
        and 1 <= (numbers % 1000).min() <= (numbers % 1000).max() <= 366
    ):
        notes.append(f"Numbers such as {numbers[0]:.0f} are read as a year and a day of that year.")
        return from_parts({"year": numbers // 1000, "day of year": numbers % 1000}, numbers.size)
    digits = [f"{n:0{8 if numbers.max() >= 1e6 else 6}.0f}" for n in numbers]
    return read_dates([f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in digits], order, place, notes)


def from_parts(parts: dict[str, Array], count: int) -> Array:
    """The days of a "year" with any "month" and "day", "quarter" or "day of year". NaN where there is no such date."""
    ones = np.ones(count)
    month = parts.get("month", 3 * parts.get("quarter", ones) - 2)
    triples = np.column_stack([parts.get("year", ones * np.nan), month, parts.get("day", ones)])
    if not (abs(triples) < 10_000).all() or (triples % 1).any():
        return ones * np.nan
    whole = triples.astype(int).tolist()
    years = _full_years(sorted({year for year, _, _ in whole if 0 <= year < 100}))
    days = np.array([_day(years.get(year, year), month, day) for year, month, day in whole])
    if "day of year" in parts and not parts.keys() & {"month", "quarter"}:
        return np.where(abs(parts["day of year"]) <= 367, days + parts["day of year"] - 1, np.nan)
    return days


def show(day: float, calendar: str | None = None) -> str:
    """The ISO spelling, with the time of day if there is one."""
    text = str(np.datetime64(round(day * 86_400_000), "ms"))
    if calendar is not None:
        import cftime

        text = cftime.num2date(round(day * 86_400), "seconds since 1970-01-01", calendar).isoformat()
    return text.removesuffix(".000").removesuffix("T00:00:00").replace("T", " ")


def day_of(text: str, calendar: str | None) -> float:
    """The day of an ISO date. It raises ValueError if the calendar has no such date."""
    if calendar is None:
        since = datetime.datetime.fromisoformat(text).replace(tzinfo=None) - datetime.datetime(1970, 1, 1)
        return since / datetime.timedelta(days=1)
    import cftime

    return float(cftime.date2num(cftime.num2date(0, f"days since {text}", calendar), CF_DAYS, calendar))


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


def _match(text: str) -> re.Match[str] | None:
    text = text.lower()
    if packed := _PACKED.match(text):
        year, month, day, hour, minute, second = packed.groups("00")
        text = f"{year}-{month}-{day} {hour}:{minute}:{second}{text[packed.end() :]}"
    return _DATE.fullmatch(text)


def _check_short_dates(spelled: Sequence[_Spelled], texts: Sequence[str], place: Callable[[int], str]) -> None:
    """Jun-18 is a month if the next label is another month. Before Jun-19 it may as well be a day."""
    for i, (date, following) in enumerate(itertools.pairwise(spelled)):
        if date.short and date.parts[1] == following.parts[1]:
            raise DataError(
                f"The date {quoted(texts[i])} in {place(i)} may be a month of a year or a day with no year. Write "
                "the years in full, as in 2024-01-31."
            )


def _year_month_day(found: re.Match[str]) -> tuple[str, str, str]:
    """The first day of a month, a quarter or a week."""
    if found["week"]:
        january_fourth = datetime.date(min(max(int(found["week_year"]), 2), 9998), 1, 4)
        monday = january_fourth + datetime.timedelta(7 * int(found["week"]) - 7 - january_fourth.weekday())
        return str(monday.year), str(monday.month), str(monday.day)
    years = found.group("year", "year_last", "quarter_year", "short_year", "short_year_first")
    months = found.group("month", "month_first", "named_month", "named_month_last")
    month = next(filter(None, months), None) or str(3 * int(found["quarter"] or found["quarter_first"]) - 2)
    return next(filter(None, years)), month, "1"


def _spelled(text: str) -> _Spelled:
    found = _match(text)
    assert found is not None
    a, b, c = found.group("a", "b", "c") if found["a"] else _year_month_day(found)
    order = None
    if not found["a"] or (len(a) == 4 and a.isdigit()):
        order = "ymd"
    elif a.isalpha():
        order = "mdy"
    elif b.isalpha():
        order = "dmy"
    hour = int(found["hour"] or 0)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    seconds = 3600 * hour + 60 * int(found["minute"] or 0) + float(found["second"] or 0)
    zone = found["zone"] or "+0"
    zone_minutes = 60 * int(zone) + int(zone[0] + (found["zone_minutes"] or "0"))
    short = bool(found["short_year"] or found["short_year_first"])
    return _Spelled((_part(a), _part(b), _part(c)), order, seconds / 86_400, zone_minutes / 1440, short)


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
