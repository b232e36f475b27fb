"""Numbers that stand for "no value", as -9999 does."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.numerals import number
from spdecore.io.parsing.table import Table
from spdecore.io.wording import counted, listed

_NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(2, 9) for decimals in range(5)]
#: The marks of loggers, archives and file formats. Each also comes with a minus, and rounded to single precision.
_MARKS = np.array([*_NINES, 999.25, 6999, 7777, 7999, 8888, 32767, 32768, 65535, 1e20, 1e30, 1e36, 1e37, 1e38])
_MARKS = np.concatenate([_MARKS, [9.96921e36, 9.969209968386869e36, 3.4028235e38, 9.9e37, 9.91e37]])
_MARKS = np.concatenate([_MARKS, _MARKS.astype(np.float32)])
#: Fewer other values than this do not show what is far from them.
_FEWEST = 12
#: Any number that recurs this many ranges of the others away from them is suspect.
_FAR = 30


def marked(values: Array, missing: Sequence[str | float]) -> Mask:
    """Which values are among the user's marks, in double or in single precision."""
    numbers = [number(mark) if isinstance(mark, str) else mark for mark in missing]
    marks = np.array([mark for mark in numbers if mark is not None])
    return np.isin(values, np.concatenate([marks, marks.astype(np.float32)]))


def without_fill_values(table: Table, missing: Sequence[str | float] | None, notes: list[str]) -> Table:
    """The table with blanks for the `missing` marks, or by default for usual marks that lie far from the rest."""
    if missing is not None:
        blank = marked(table.values, missing)
    elif table.meta is not None or table.values.ndim != 2:
        return table
    else:
        blank = _usual_marks(table.values)
        _check_extremes(table, blank)
    if not blank.any():
        return table
    marks = listed([f"{mark:g}" for mark in np.unique(table.values[blank])])
    advice = ' Set missing="none" if that is a measurement.' if missing is None else ""
    notes.append(f"Taken as blank: {counted(int(blank.sum()), 'cell')} with {marks}.{advice}")
    return dataclasses.replace(table, values=np.where(blank, np.nan, table.values))


def _usual_marks(values: Array) -> Mask:
    blank = np.zeros(values.shape, bool)
    large = (values >= _MARKS.min()) | (values <= -_MARKS.min())
    blank[large] = np.isin(abs(values[large]), _MARKS)
    if not blank.any() or (rest := values[~blank & ~np.isnan(values)]).size < _FEWEST:
        return np.zeros(values.shape, bool)
    low, high = rest.min(), rest.max()
    # Among positive measurements a negative mark is plain, however large they are.
    lowest = 0 if low >= 0 else low - (high - low)
    highest = high + max(high - low, 0.5 * abs(high))
    if np.unique(rest).size < _FEWEST:
        # So few different numbers say little of what is far, and only -999 and its like are plain.
        blank &= (values <= -999) & (values > -1e6)
    return np.asarray(blank & ((values < lowest) | (values > highest)))


def _check_extremes(table: Table, blank: Mask) -> None:
    """Refuse a number that looks like a mark of the file's own: it recurs, far from everything else."""
    values = table.values
    usable = ~blank & ~np.isnan(values)
    if usable.sum() < 4 * _FEWEST:
        return
    for extreme in (values.min(where=usable, initial=np.inf), values.max(where=usable, initial=-np.inf)):
        equal = values == extreme
        # A boundary or a start may be held at any value.
        if extreme == 0 or not 2 <= equal.sum() < usable.sum() / 2 or equal[:, [0, -1]].all(axis=0).any():
            continue
        rest = usable & ~equal
        low, high = values.min(where=rest, initial=np.inf), values.max(where=rest, initial=-np.inf)
        far = min(abs(extreme - low), abs(extreme - high)) > _FAR * (high - low)
        if far and np.unique(values[rest]).size >= 3 * _FEWEST:
            i, k = np.argwhere(equal)[0].tolist()
            raise DataError(
                f"The number {extreme:g} comes {equal.sum():,} times, first in {table.times.place(i)}, "
                f"{table.sites.place(k)}, far from all the others. Set missing={extreme:g} if it marks a blank, or "
                'missing="none" if it is a measurement.'
            )
