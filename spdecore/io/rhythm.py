"""The rhythm of a table's times: which rows are neighbours, and how long a step is."""

from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.table import Axis

BUSINESS_DAYS = 252
#: Up to this many weekdays in a row may be missing, as holidays are. More make a long gap.
LONGEST_HOLIDAY = 3
_YEAR = 365.25
#: Steps whose length in days varies: (shortest, longest), their name, and how many make a year.
_PERIODS = (((6, 8), "week", 52), ((28, 31), "month", 12), ((89, 92), "quarter", 4), ((365, 366), "year", 1))


@dataclass(frozen=True, eq=False)
class Rhythm:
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


def find_rhythm(times: Axis, observed: Mask) -> Rhythm:
    """The rhythm of increasing times, of which the `observed` ones have any value."""
    order = Rhythm(np.arange(float(len(times))), 1)
    if times.kind != "dates" or len(times) < 2:
        return order  # Numeric times are kept as they are, so they show their own gaps.
    steps = np.diff(times.keys)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    days = np.floor(times.keys).astype("datetime64[D]")
    if 0.9 < usual < 1.1 and steps.min() > 0.5 and np.is_busday(days[observed]).mean() > 0.9:
        note = (
            f"The dates are business days. Each row is one step of 1/{BUSINESS_DAYS} year, so a weekend or a holiday "
            "counts as a single step."
        )
        return Rhythm(np.busday_count(days[0], days).astype(float), LONGEST_HOLIDAY + 1, 1 / BUSINESS_DAYS, note)
    if steps.min() < 0.5 * usual:
        return Rhythm(order.ticks, 1, note="The dates are unevenly spaced. Time is in years from the first.")
    for (shortest, longest), name, count in _PERIODS:
        if shortest <= usual <= longest:
            note = f"Each row is one {name}, a step of {f'1/{count}' if count > 1 else 1} year."
            return Rhythm(times.keys, 1.5 * usual, 1 / count, note)
    note = f"Each row is one step of {usual:.6g} day{'s' * (usual > 1)}. Time is in years."
    return Rhythm(times.keys, 1.5 * usual, usual / _YEAR, note)


def years(days: Array) -> Array:
    """Years since the first day."""
    return np.asarray((days - days[0]) / _YEAR)
