"""The spacing of a table's times: which rows are neighbours, and how long a step is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.table import Axis

BUSINESS_DAYS = 252
#: Up to this many rows in a row may be incomplete. More make a long gap.
LONGEST_INCOMPLETE = 3
#: A market may close for this many business days in a row, as some do for the new year.
LONGEST_HOLIDAY = 9
_YEAR = 365.25
#: Steps whose length in days varies: (shortest, longest), their name, and how many make a year.
_PERIODS = (((6, 8), "week", 52), ((28, 31), "month", 12), ((89, 92), "quarter", 4), ((365, 366), "year", 1))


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


def find_spacing(times: Axis, observed: Mask) -> Spacing:
    """The spacing of increasing times, of which the `observed` ones have any value."""
    order = Spacing(np.arange(float(len(times))), 1)
    if times.kind != "dates" or len(times) < 2:
        return order  # Numeric times are kept as they are, so they show their own gaps.
    steps = np.diff(times.keys)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    days = np.floor(times.keys).astype("datetime64[D]")
    if 0.9 < usual < 1.1 and steps.min() > 0.5 and (week := _working_week(days[observed])) is not None:
        return _business_days(days, observed, week)
    if steps.min() < 0.5 * usual:
        return Spacing(order.ticks, 1, note="The dates are unevenly spaced. Time is in years from the first.")
    for (shortest, longest), name, count in _PERIODS:
        if shortest <= usual <= longest:
            note = f"Each row is one {name}, a step of {f'1/{count}' if count > 1 else 1} year."
            return Spacing(times.keys, 1.5 * usual, 1 / count, note)
    note = f"Each row is one step of {usual:.6g} {'days' if usual > 1 else 'day'}. Time is in years."
    return Spacing(times.keys, 1.5 * usual, usual / _YEAR, note)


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


def years(days: Array) -> Array:
    """Years since the first day."""
    return np.asarray((days - days[0]) / _YEAR)
