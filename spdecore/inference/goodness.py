"""A check of fit: are the whitened residuals independent standard normals?"""

import contextlib
import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.inference.likelihood import Accuracy, as_wave, autocovariance, predict_model, standardised
from spdecore.inference.means import explained_squares
from spdecore.inference.observations import Observations, in_steps, observe
from spdecore.inference.prediction import Prediction
from spdecore.models.heat import HeatEquation
from spdecore.models.wave import DampedWaveEquation, oscillators

#: A model is said not to fit at a p-value below this.
LEVEL = 1e-3
#: A test that is aimed at a fault which biases a fit withholds its standard errors at a p-value below this.
SUSPECT = 4e-3
MIN_TIMES = 20
#: As exact as `log_likelihood` wherever that takes under about half a second.
REPORT = Accuracy(tail=1e-8, freeze=1e-8, work=1e10, terms=100_000_000)
_LAGS = 10
_FAULTS = {
    "time": "are correlated in time",
    "space": "are correlated across the sites",
    "spread": "differ in size across the sites",
    "size": "are too large or too small",
    "tails": "do not have normal tails",
    "mean": "have a mean that is not zero",
    "trend": "drift with time",
    "error": "hold a white error",
}
_REMEDIES = {
    "mean": 'Set mean="sites" to estimate a mean at each site.',
    "trend": "No model here has a trend. Take it off the data, or use a stretch where they have settled.",
    "error": "Set measurement_error=True to allow for an error of measurement or of rounding.",
}


@dataclass(frozen=True, eq=False, repr=False)
class FitCheck:
    """Tests of a model's residuals, from `check_fit` or as the `check` of a fit.

    Attributes:
        tests: A p-value each for correlation in "time" and in "space", equal "spread" of the columns, their
            overall "size", normal "tails", a "mean" and a "trend". A fit adds one for a measurement "error".
            What a fit estimates is not tested.
        residuals: The whitened prediction errors, which are independent standard normals if the model is true.
        lags: The lags 1, 2, … in steps.
        observed: At those lags, the autocorrelations of the increments in time, over all sites.
        fitted: What the model gives for them.
        off_centre: Whether most sites stay more than twice their spread away from the model's mean.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=500), seed=1)
        >>> check_fit(sc.HeatEquation(), sc.Field(field.t, field.x, field.values + 1)).suggestions[0]
        'Set mean="sites" to estimate a mean at each site.'
    """

    tests: dict[str, float]
    residuals: Array
    lags: Array
    observed: Array
    fitted: Array
    off_centre: bool = dataclasses.field(default=False, kw_only=True)

    @property
    def p_value(self) -> float:
        """Of all the tests together, by Bonferroni's rule."""
        return min(1.0, len(self.tests) * min(self.tests.values()))

    @property
    def fits(self) -> bool:
        """Whether the p-value is at least 0.001."""
        return self.p_value >= LEVEL

    @property
    def suspects(self) -> tuple[str, ...]:
        """Those of "mean", "trend" and "error" whose own p-value is below 0.004."""
        return tuple(name for name in _REMEDIES if self.tests.get(name, 1.0) < SUSPECT)

    @property
    def suggestions(self) -> tuple[str, ...]:
        """For each of the `suspects`, what to do about it."""
        # A fit can bend so far towards a large mean that other tests fail in the place of that one.
        names = {*self.suspects, "mean"} if self.off_centre and not self.fits else set(self.suspects)
        return tuple(remedy for name, remedy in _REMEDIES.items() if name in names)

    @property
    def verdict(self) -> str:
        """One sentence, with the p-value and what is wrong."""
        if not self.fits:
            faults = [name for name, p in self.tests.items() if len(self.tests) * p < LEVEL]
            return f"The model does not fit ({p_text(self.p_value)}): its residuals {_in_words(faults)}."
        if self.suspects:
            p = min(self.tests[name] for name in self.suspects)
            return f"The model is in doubt: its residuals seem to {_in_words(self.suspects)} ({p_text(p)})."
        return f"The residuals give no reason to reject the model ({p_text(self.p_value)})."

    def __repr__(self) -> str:
        return f"<FitCheck: {self.verdict}>"


def _in_words(faults: Sequence[str]) -> str:
    *others, last = (_FAULTS[name] for name in faults)
    return f"{', '.join(others)} and {last}" if others else last


def p_text(p: float | None) -> str:
    """For example "p = 0.42". Tiny p-values rest on the far tail of an approximation, and are not spelt out."""
    if p is None:
        return "no valid p-value"
    return "p < 0.000001" if p < 1e-6 else f"p = {np.format_float_positional(p, 2, fractional=False, trim='-')}"


def check_fit(model: HeatEquation | DampedWaveEquation, field: Field) -> FitCheck:
    """Check whether a field looks like a sample of the stationary solution of a model.

    Args:
        model: A `HeatEquation` or a `DampedWaveEquation`.
        field: At least 20 evenly spaced times, at positions in [0, 1]. Columns at 0 and 1 are ignored.

    Returns:
        The tests of the residuals. `fits` and `verdict` sum them up.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=500), seed=1)
        >>> check_fit(sc.HeatEquation(), field).fits, check_fit(sc.DampedWaveEquation(), field).fits
        (True, False)
    """
    data, wave = observe(field), as_wave(model)
    require_variation(data.x, data.rows)
    return check_prediction(data, wave, predict_model(data, wave, REPORT))


def require_variation(x: Array, rows: Array) -> None:
    """Refuse too few rows, or a site where nothing happens."""
    if len(rows) < MIN_TIMES:
        raise DataError(f"This needs at least {MIN_TIMES} times, not {len(rows)}.")
    if (still := rows.min(axis=0) == rows.max(axis=0)).any():
        raise DataError(f"The field never changes at x = {x[still][0]:g}, which no model allows. Leave that site out.")


def check_prediction(
    data: Observations, model: DampedWaveEquation, prediction: Prediction, error: float = 0.0
) -> FitCheck:
    """`check_fit`, once the model's prediction errors are known. `error` is as `error_at` gives it."""
    residuals = standardised(data, model, prediction)
    lags = np.arange(1, min(_LAGS, len(residuals) // 4) + 1)
    increments = np.diff(data.untilted(model.kappa), axis=0)
    observed = np.array([np.mean(increments[lag:] * increments[:-lag]) for lag in lags]) / np.mean(increments**2)
    modes = in_steps(oscillators(model), data.step)
    # The increments' autocovariance is minus the second difference of the values' own.
    lagged = data.total_variance(autocovariance(data, modes, lags.size + 1, REPORT))
    lagged[0] += error * data.error_covariance(model.kappa).sum()
    fitted = np.diff(lagged, 2) / (2 * (lagged[1] - lagged[0]))
    tests = _tests(residuals, data.degrees_of_freedom)
    with contextlib.suppress(np.linalg.LinAlgError):
        mean, trend = explained_squares(dataclasses.replace(prediction, residuals=residuals))
        if data.offsets is None:
            tests["mean"] = float(chdtrc(data.x.size, mean))
        tests["trend"] = float(chdtrc(data.x.size, trend))
    off_centre = bool(np.median(abs(data.rows.mean(axis=0)) - 2 * data.rows.std(axis=0)) > 0)
    return FitCheck(tests, residuals, lags.astype(float), observed, fitted, off_centre=off_centre)


def _tests(residuals: Array, degrees_of_freedom: int) -> dict[str, float]:
    """The p-values that the residuals alone give, with the times down and the columns across."""
    n, count = residuals.shape
    variances = np.maximum(np.mean(residuals**2, axis=0), 1e-300)
    # Columns of length 1, so that a sum of products is a correlation.
    unit = residuals / np.sqrt(n * variances)
    reach = max(1, min(_LAGS, n // 50))  # few rows bear only few lags

    # Ljung and Box: each autocorrelation, squared and scaled so, is χ² with one degree of freedom.
    in_time = []
    for lag in range(1, reach + 1):
        correlations = np.sum(unit[lag:] * unit[:-lag], axis=0)
        in_time.append(n * (n + 2) / (n - lag) * correlations**2)
    tests = {"time": _chi_squared(in_time), "tails": _tails(unit)}

    # The sum of all squares is χ² too, and may be too large or too small.
    larger = float(chdtrc(degrees_of_freedom, n * variances.sum()))
    tests["size"] = 2 * min(larger, 1 - larger)

    if count > 1:
        in_space = []
        for distance in range(1, min(reach + 1, count)):
            correlations = np.sum(unit[:, distance:] * unit[:, :-distance], axis=0)
            in_space.append(n * correlations**2)
        tests["space"] = _chi_squared(in_space)
        # Bartlett's test that the columns have one variance, with his correction for few rows.
        correction = 1 + (count + 1) / (3 * count * n)
        bartlett = n * np.sum(np.log(variances.mean() / variances)) / correction
        tests["spread"] = float(chdtrc(count - 1, max(bartlett, 0.0)))
    return {name: tests[name] for name in _FAULTS if name in tests}


def _chi_squared(squares: list[Array]) -> float:
    terms = np.concatenate(squares)
    return float(chdtrc(terms.size, terms.sum()))


def _tails(unit: Array) -> float:
    """Geary's test: the mean absolute value of columns of length 1, against that of normal ones."""
    n = len(unit)
    mean = math.exp(math.lgamma(n / 2) - math.lgamma((n + 1) / 2)) / math.sqrt(math.pi)
    variance = 1 + 2 * (n - 1) / math.pi - (n * mean) ** 2
    z = (np.abs(unit).sum() - unit.size * mean) / math.sqrt(unit.shape[1] * variance)
    return float(2 * ndtr(-abs(z)))
