"""Making a reading fit for the estimators: even steps, positions in [0, 1], and no site that stands still."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import Field
from spdecore.inference.domain import UNIT, Domain, find_domain, on_unit_interval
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
    """The `field` to estimate from, the file's own `times` for its rows, and all the `notes` since the file.

    The field's positions are scaled to [0, 1] from the `domain`. `caveats` are what any interval takes for granted.
    """

    reading: Reading
    field: Field
    times: Axis
    notes: tuple[str, ...]
    domain: Domain
    caveats: tuple[str, ...]

    @property
    def in_own_units(self) -> Field:
        """The field with its positions in the domain."""
        left, right = self.domain
        return dataclasses.replace(self.field, x=left * (1 - self.field.x) + right * self.field.x)


def prepare(
    reading: Reading, yield_curve: bool | None = None, centre: bool = False, domain: Domain | None = None
) -> Prepared:
    """Prepare a reading. By default it is a `yield_curve` if its headers are maturities."""
    if yield_curve is None:
        yield_curve = reading.sites.kind == "maturities"
    checks.instance("yield_curve", yield_curve, bool, "True")
    checks.instance("centre", centre, bool, "True")
    with reading_file(reading.name, "estimate from"):
        return _prepared(reading, yield_curve, centre, domain)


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


def _prepared(reading: Reading, yield_curve: bool, centre: bool, given: Domain | None) -> Prepared:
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
    field = Field(t, x, values, ends=reading.field.ends)
    if yield_curve:
        if given is not None:
            raise ParameterError("A yield curve is held at its shortest and its longest maturity. Leave domain= out.")
        notes.append(f"The positions are scaled to [0, 1], from {x[0]:g} to {x[-1]:g}.")
        field = dataclasses.replace(field, x=(x - x[0]) / (np.ptp(x) or 1.0))
    domain = find_domain(field, given)
    if domain != UNIT:
        notes.append(
            f"The field is taken to be held at zero at {domain[0]:g} and {domain[1]:g}. The positions are scaled to "
            "[0, 1] for the fits, and the estimates are in the file's own units."
        )
    field = on_unit_interval(field, domain)
    inside = (field.x > 0) & (field.x < 1)
    _check_sites(reading.sites, inside, values)
    if yield_curve:
        field = prepare_yields(field)
        notes.append(
            f"Prepared as yield curves: each is its deviation from the straight line between "
            f"{quoted(reading.sites.label(0))} and {quoted(reading.sites.label(-1))}, less its mean over time."
        )
    elif centre:
        field = dataclasses.replace(field, values=values - values.mean(axis=0))
        notes.append("As asked, each column has its mean over time taken off.")
    if abs(field.values[:, ~inside]).max(initial=0) > 1e-3 * field.values[:, inside].std(axis=0).max():
        notes.append("The columns at the ends are not used. The models are zero there, and these are not zero.")
    ends_unseen = given is None and bool(inside[0] or inside[-1])
    caveats = _caveats(reading, ends_unseen=ends_unseen, centred=centre or yield_curve)
    return Prepared(reading, field, times, tuple(notes), domain, caveats)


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
            "column are not the ends, set interval= to where they lie in (0, 1), or domain= to the ends."
        )
    if (still := constant_columns(values) & inside).any():
        k = int(np.argmax(still))
        raise DataError(
            f"The value in {sites.place(k)} ({quoted(sites.label(k))}) is {values[0, k]:zg} in every row, which no "
            "model allows. Set columns= to leave it out."
        )


def _caveats(reading: Reading, *, ends_unseen: bool, centred: bool) -> tuple[str, ...]:
    """What the intervals take for granted and no check of fit can see, each with its remedy."""
    caveats = []
    if "times" in reading.assumed:
        caveats.append("The file gives no times, so the intervals are for a record of length T = 1. Set dt= if not.")
    if "positions" in reading.assumed:
        caveats.append("The file gives no positions, so the intervals are for sites on [0, 1]. Set positions= if not.")
    elif ends_unseen:
        caveats.append("The intervals take the field to be held at zero at 0 and 1. Set domain= if its ends differ.")
    if centred:
        caveats.append(
            "The intervals do not allow for the means that were taken off, so those of θ₀ and ξ₀ may lie too low. Set "
            'mean="sites" to allow for them.'
        )
    return tuple(caveats)
