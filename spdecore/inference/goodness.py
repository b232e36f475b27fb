"""A check of fit: are the whitened residuals independent standard normals?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.inference.likelihood import Effort, as_wave, autocovariance, predict_model, standardised
from spdecore.inference.observations import Observations, in_steps, observe
from spdecore.inference.prediction import Prediction
from spdecore.models.heat import HeatEquation
from spdecore.models.wave import DampedWaveEquation, oscillators

#: A model is said not to fit at a p-value below this.
LEVEL = 1e-3
MIN_TIMES = 20
#: As exact as `log_likelihood` wherever that takes under about half a second.
REPORT = Effort(tail=1e-8, freeze=1e-8, work=1e10, terms=100_000_000)
_LAGS = 10
_FAULTS = {
    "time": "are correlated in time",
    "space": "are correlated across the sites",
    "spread": "differ in size across the sites",
    "size": "are too large or too small",
    "tails": "do not have normal tails",
}


@dataclass(frozen=True, eq=False, repr=False)
class FitCheck:
    """Tests of the `residuals`, which are independent standard normals if the model is true.

    `tests` holds a p-value each for correlation in "time" and in "space", equal "spread" of the
    columns, their overall "size", and normal "tails". `observed` and `fitted` are the autocorrelations
    of the increments in time at the `lags`, in steps, over all sites.
    """

    tests: dict[str, float]
    residuals: Array
    lags: Array
    observed: Array
    fitted: Array

    @property
    def p_value(self) -> float:
        """Of all the tests together, by Bonferroni's rule."""
        return min(1.0, len(self.tests) * min(self.tests.values()))

    @property
    def fits(self) -> bool:
        """Whether the p-value is at least 0.001."""
        return self.p_value >= LEVEL

    @property
    def verdict(self) -> str:
        """One sentence, with the p-value and what is wrong."""
        if self.fits:
            return f"The residuals give no reason to reject the model ({p_text(self.p_value)})."
        *others, last = (_FAULTS[name] for name, p in self.tests.items() if len(self.tests) * p < LEVEL)
        faults = f"{', '.join(others)} and {last}" if others else last
        return f"The model does not fit ({p_text(self.p_value)}): its residuals {faults}."

    def __repr__(self) -> str:
        return f"<FitCheck: {self.verdict}>"


def p_text(p: float | None) -> str:
    """For example "p = 0.42". Tiny p-values rest on the far tail of an approximation, and are not spelt out."""
    if p is None:
        return "no valid p-value"
    return "p < 0.000001" if p < 1e-6 else f"p = {np.format_float_positional(p, 2, fractional=False, trim='-')}"


def check_fit(model: HeatEquation | DampedWaveEquation, field: Field) -> FitCheck:
    """Check whether a field looks like a sample of the stationary solution of a model.

    >>> import spdecore as sc
    >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=500), seed=1)
    >>> check_fit(sc.HeatEquation(), field).fits, check_fit(sc.DampedWaveEquation(), field).fits
    (True, False)
    """
    data, wave = observe_enough(field, 1), as_wave(model)
    return check_prediction(data, wave, predict_model(data, wave, REPORT))


def observe_enough(field: Field, fewest: int) -> Observations:
    """Check that a field has the times, the sites and the variation that statistics need."""
    data = observe(field, fewest)
    require_variation(data.x, data.rows)
    return data


def require_variation(x: Array, rows: Array) -> None:
    """Refuse too few rows, or a site where nothing happens."""
    if len(rows) < MIN_TIMES:
        raise DataError(f"This needs at least {MIN_TIMES} times, not {len(rows)}.")
    if (still := rows.min(axis=0) == rows.max(axis=0)).any():
        raise DataError(f"The field never changes at x = {x[still][0]:g}, which no model allows. Leave that site out.")


def check_prediction(data: Observations, model: DampedWaveEquation, prediction: Prediction) -> FitCheck:
    """`check_fit`, once the model's prediction errors are known."""
    residuals = standardised(data, model, prediction)
    lags = np.arange(1, min(_LAGS, len(residuals) // 4) + 1)
    increments = np.diff(data.untilted(model.kappa), axis=0)
    observed = np.array([np.mean(increments[lag:] * increments[:-lag]) for lag in lags]) / np.mean(increments**2)
    modes = in_steps(oscillators(model), data.step)
    lagged = data.total_variance(autocovariance(data, modes, lags.size + 1, REPORT))
    fitted = np.diff(lagged, 2) / (2 * (lagged[1] - lagged[0]))
    return FitCheck(_tests(residuals), residuals, lags.astype(float), observed, fitted)


def _tests(residuals: Array) -> dict[str, float]:
    n, count = residuals.shape
    variances = np.maximum(np.mean(residuals**2, axis=0), 1e-300)
    unit = residuals / np.sqrt(n * variances)
    # Ljung and Box's statistic, and its like for neighbouring columns. Few rows bear only few lags.
    reach = max(1, min(_LAGS, n // 50))
    in_time = [n * (n + 2) / (n - h) * np.sum(unit[h:] * unit[:-h], axis=0) ** 2 for h in range(1, reach + 1)]
    in_space = [n * np.sum(unit[:, h:] * unit[:, :-h], axis=0) ** 2 for h in range(1, min(reach + 1, count))]
    larger = float(chdtrc(residuals.size, n * variances.sum()))
    tests = {"time": _chi_squared(in_time), "size": 2 * min(larger, 1 - larger), "tails": _tails(unit)}
    if count > 1:
        bartlett = n * np.sum(np.log(variances.mean() / variances)) / (1 + (count + 1) / (3 * count * n))
        tests |= {"space": _chi_squared(in_space), "spread": float(chdtrc(count - 1, max(bartlett, 0.0)))}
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
