"""Making a reading fit for the estimators: even steps, positions in [0, 1], and no site that stands still."""

from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.inference.goodness import MIN_TIMES
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.loading import reading_file
from spdecore.io.parsing.table import Axis
from spdecore.io.reading import Reading, constant_columns
from spdecore.io.wording import counted, quoted

#: Times within this share of a step of an even grid are taken to have been rounded.
_ROUNDING = 0.2


@dataclass(frozen=True, eq=False)
class Prepared:
    """The `field` to estimate from, the file's own `times` for its rows, and all the `notes` since the file."""

    reading: Reading
    field: Field
    times: Axis
    notes: tuple[str, ...]


def prepare(reading: Reading, yield_curve: bool | None = None, centre: bool = False) -> Prepared:
    """Prepare a reading. By default it is a `yield_curve` if its headers are maturities."""
    if yield_curve is None:
        yield_curve = reading.sites.kind == "maturities"
    checks.instance("yield_curve", yield_curve, bool, "True")
    checks.instance("centre", centre, bool, "True")
    with reading_file(reading.name, "estimate from"):
        return _prepared(reading, yield_curve, centre)


def prepare_yields(field: Field) -> Field:
    """Each curve's deviation from the line between its shortest and its longest rate, less its mean over time.

    The maturities are scaled to [0, 1], so the first and the last column become zero.

    Args:
        field: Rates, with the maturities as its positions.

    Returns:
        A field that is held at zero at both ends of [0, 1], as the models are.

    Examples:
        >>> prepare_yields(Field([0, 1], [1, 2, 5], [[1, 4, 5], [2, 2, 2]])).values
        array([[ 0.,  1.,  0.],
               [ 0., -1.,  0.]])
    """
    rates = checks.instance("field", field, Field, "Field(t, x, values)").values
    if rates.ndim != 2 or field.x.size < 3:
        raise DataError(f"A yield curve needs a table of at least 3 maturities, not shape {rates.shape}.")
    x = (field.x - field.x[0]) / (field.x[-1] - field.x[0])
    deviation = rates - rates[:, :1] * (1 - x) - rates[:, -1:] * x
    return Field(field.t, x, deviation - deviation.mean(axis=0))


def _prepared(reading: Reading, yield_curve: bool, centre: bool) -> Prepared:
    if reading.field.values.ndim != 2:
        raise DataError("It has two space dimensions, and the estimators are for one.")
    notes = list(reading.notes)
    rows, t = _even_times(reading, notes)
    times, x, values = reading.times[rows], reading.field.x, reading.field.values[rows]
    if len(times) < MIN_TIMES:
        raise DataError(
            f"It has {counted(len(times), 'usable time')}, from {times.place(0)} to {times.place(-1)}, and the "
            f"estimators need {MIN_TIMES}. If the times run across, set transpose=True."
        )
    if yield_curve or x[0] < 0 or x[-1] > 1:
        notes.append(f"The positions are scaled to [0, 1], from {x[0]:g} to {x[-1]:g}.")
        x = (x - x[0]) / (np.ptp(x) or 1.0)
    inside = (x > 0) & (x < 1)
    _check_sites(reading.sites, inside, values)
    field = Field(t, x, values, ends=reading.field.ends)
    if yield_curve:
        field = prepare_yields(field)
        notes.append(
            f"Prepared as yield curves: each is its deviation from the straight line between "
            f"{quoted(reading.sites.label(0))} and {quoted(reading.sites.label(-1))}, less its mean over time."
        )
    elif centre:
        field = Field(t, x, values - values.mean(axis=0), ends=field.ends)
        notes.append("As asked, each column has its mean over time taken off.")
    return Prepared(reading, field, times, (*notes, *_cautions(field.values, inside)))


def _even_times(reading: Reading, notes: list[str]) -> tuple[Integers, Array]:
    """The longest stretch of rows at even steps, and its times."""
    t, times = reading.field.t, reading.times
    if t.size < 3:
        return np.arange(t.size), t
    steps = np.diff(t)
    usual = np.quantile(steps, 0.5, method="lower")
    breaks = np.flatnonzero(~(abs(steps - usual) <= 2 * _ROUNDING * usual))
    edges = np.concatenate([[0], breaks + 1, [t.size]])
    best = int(np.argmax(np.diff(edges)))
    rows = np.arange(edges[best], edges[best + 1])
    even = np.linspace(t[rows[0]], t[rows[-1]], rows.size)
    error = abs(t[rows] - even).max() / usual
    if not error <= _ROUNDING or (breaks.size and rows.size < MIN_TIMES <= t.size):
        i = int(np.argmax(abs(steps - usual)))
        raise DataError(
            f"The estimators need even steps in time, but the step from {times.place(i)} to {times.place(i + 1)} is "
            f"{steps[i]:g}, where the usual one is {usual:g}. Set start= and end= to an even stretch."
        )
    if breaks.size:
        i = int(breaks[max(best - 1, 0)])
        notes.append(
            f"The times have a gap between {times.place(i)} and {times.place(i + 1)}. Only the longest even stretch is "
            f"used: {rows.size:,} of {t.size:,} rows, from {times.label(int(rows[0]))} to {times.label(int(rows[-1]))}."
        )
    if error > 1e-4:
        notes.append(f"The times are off an even grid by up to {error:.2g} of a step, which is taken for rounding.")
    return rows, even


def _check_sites(sites: Axis, inside: Mask, values: Array) -> None:
    if inside.sum() < 2:
        raise DataError(
            f"The estimators need 2 positions between the two ends, and it has {inside.sum()}. If its first and last "
            "column are not the ends, set interval= to where they lie in (0, 1)."
        )
    if (still := constant_columns(values) & inside).any():
        k = int(np.argmax(still))
        raise DataError(
            f"The value in {sites.place(k)} ({quoted(sites.label(k))}) is {values[0, k]:zg} in every row, which no "
            "model allows. Set columns= to leave it out."
        )


def _cautions(values: Array, inside: Mask) -> list[str]:
    """Signs that the data are not what the models describe, with the option that may help."""
    cautions, spread = [], values[:, inside].std(axis=0)
    if abs(values[:, ~inside]).max(initial=0) > 1e-3 * spread.max():
        cautions.append(
            "The columns at 0 and 1 are not used. The models hold the field at zero there, and these are not zero. "
            "If they lie inside, set interval= to where."
        )
    return cautions
