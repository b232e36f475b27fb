"""The spacing of dates: which of them are neighbours, and how long a step is.

Dates are counted in days since 1970. They seldom move evenly: months differ in length, and markets close for the
weekend. The estimators need even steps, so each row of such a series counts as one step, of 1/12 or 1/252 year.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers

Mask: TypeAlias = NDArray[np.bool_]

BUSINESS_DAYS = 252
#: Up to this many rows in a row may be incomplete. More make a long gap.
LONGEST_INCOMPLETE = 3
#: A market may close for this many business days in a row, as some do for the new year.
LONGEST_HOLIDAY = 9
_YEAR = 365.25
#: Steps whose length in days varies: (shortest, longest), their name, and how many make a year.
_PERIODS = (((6, 8), "week", 52), ((28, 31), "month", 12), ((89, 92), "quarter", 4), ((360, 366), "year", 1))


@dataclass(frozen=True, eq=False)
class Spacing:
    """Rows are neighbours if their `ticks` differ by at most `reach`.

    `step` is set for dates at regular steps, in years, and `note` then says so.
    """

    ticks: Array
    reach: float
    step: float | None = None
    note: str = ""

    def longest_run(self, usable: Mask) -> Integers:
        """The most usable rows that follow each other with no long gap. The latest, if several runs tie."""
        rows = np.flatnonzero(usable)
        edges = np.concatenate([[0], np.flatnonzero(np.diff(self.ticks[rows]) > self.reach) + 1, [rows.size]])
        best = edges.size - 2 - int(np.argmax(np.diff(edges)[::-1]))
        return rows[edges[best] : edges[best + 1]]


def plain_spacing(count: int) -> Spacing:
    """The spacing of times that are kept as they are, and so show their own gaps."""
    return Spacing(np.arange(float(count)), 1)


def date_spacing(dates: Array, observed: Mask) -> Spacing:
    """The spacing of increasing dates, of which the `observed` ones have any value."""
    order = plain_spacing(dates.size)
    if dates.size < 2:
        return order
    steps = np.diff(dates)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    days = np.floor(dates).astype("datetime64[D]")
    if 0.9 < usual < 1.1 and steps.min() > 0.5 and (week := _working_week(days[observed])) is not None:
        return _business_days(days, observed, week)
    if steps.min() < 0.5 * usual:
        return Spacing(order.ticks, 1, note="The dates are unevenly spaced. Time is in years from the first.")
    for (shortest, longest), name, count in _PERIODS:
        if shortest <= usual <= longest:
            note = f"Each row is one {name}, a step of {f'1/{count}' if count > 1 else 1} year."
            return Spacing(dates, 1.5 * usual, 1 / count, note)
    note = f"Each row is one step of {usual:.6g} {'days' if usual > 1 else 'day'}. Time is in years."
    return Spacing(dates, 1.5 * usual, usual / _YEAR, note)


def _working_week(days: NDArray[np.datetime64]) -> list[bool] | None:
    """Which days from Monday to Sunday have data, if one or two of them never do."""
    if np.is_busday(days).mean() > 0.9:
        return [True, True, True, True, True, False, False]
    counts = np.bincount((days.astype(int) + 3) % 7, minlength=7)  # 1 January 1970 was a Thursday
    week = counts > 0.1 * counts.max()
    return list(week.tolist()) if counts.max() >= 3 and week.sum() in (5, 6) else None


def _business_days(days: NDArray[np.datetime64], observed: Mask, week: list[bool]) -> Spacing:
    ticks = np.busday_count(days[0], days, weekmask=week).astype(float)
    # A holiday leaves no value in any column. Count it as one step, unless it is too long to be one.
    jumps = np.diff(ticks[observed])
    closed = np.where((jumps > 1) & (jumps <= LONGEST_HOLIDAY + 1), jumps - 1, 0)
    ticks[observed] -= np.concatenate([[0], np.cumsum(closed)])
    per_year = BUSINESS_DAYS if sum(week) == 5 else round(BUSINESS_DAYS * 6 / 5)
    note = (
        f"The dates are business days. Each row is one step of 1/{per_year} year, so a weekend or a holiday "
        "counts as a single step."
    )
    if closed.max(initial=0) > LONGEST_INCOMPLETE:
        after = days[observed][np.argmax(closed)]
        note += f" The longest such break is {closed.max():.0f} business days, after {after}."
    return Spacing(ticks, LONGEST_INCOMPLETE + 1, 1 / per_year, note)


def date_times(dates: Array) -> tuple[Array, str]:
    """The time in years of each of some increasing dates, and a note on how it is counted. No date is left out."""
    every = np.ones(dates.size, bool)
    spacing = date_spacing(dates, every)
    if spacing.step is not None and spacing.longest_run(every).size == dates.size:
        return np.arange(dates.size) * spacing.step, spacing.note
    return years(dates), "Time is in years from the first."


def years(days: Array) -> Array:
    """Years since the first day."""
    return np.asarray((days - days[0]) / _YEAR)
