"""The Gaussian likelihood of a stationary heat or damped wave equation, observed at a few sites."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, LimitError
from spdecore.core.field import Field
from spdecore.core.limits import MAX_CUTOFF
from spdecore.inference.coordinates import KAPPA, error_at, modes_at
from spdecore.inference.means import without_means
from spdecore.inference.observations import Observations, finest_scale, in_steps, observe
from spdecore.inference.prediction import Prediction
from spdecore.models.heat import HeatEquation
from spdecore.models.wave import DampedWaveEquation, amplitude, oscillators
from spdecore.models.wave_kernel import MAX_TERMS, ModeSum
from spdecore.models.wave_modes import Oscillators


@dataclass(frozen=True)
class Accuracy:
    """How closely to compute a likelihood, and the most that it may cost.

    The sums over modes are cut at the relative error `tail`, or at the mode `K` with a white tail.
    The predictor is frozen at partial autocorrelations below `freeze`, or when it costs `work` operations.
    """

    tail: float
    freeze: float
    work: float
    terms: int
    K: int | None = None


EXACT = Accuracy(tail=1e-9, freeze=1e-9, work=2e12, terms=MAX_TERMS)
_FIRST_ORDER = 20
_RECENT = 4


def log_likelihood(model: HeatEquation | DampedWaveEquation, field: Field, *, K: int | None = None) -> float:
    """The log-density of a field under the stationary solution of a model.

    Args:
        model: A `HeatEquation` or a `DampedWaveEquation`.
        field: Evenly spaced in time, at any positions in [0, 1]. Columns at 0 and 1 are ignored,
            and nothing is centred.
        K: For Markussen's approximation, in which the modes after K are white in time. By default
            every mode keeps its dynamics.

    Returns:
        The logarithm of the Gaussian density of the values at the positions inside (0, 1).

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(theta2=0.5), sc.Grid(M=10, N=200), seed=1)
        >>> log_likelihood(sc.HeatEquation(theta2=0.5), field) > log_likelihood(sc.HeatEquation(theta2=1.0), field)
        True
    """
    accuracy = EXACT if K is None else dataclasses.replace(EXACT, freeze=1e-12, K=checks.integer("K", K, 0, MAX_CUTOFF))
    data, wave = observe(field), as_wave(model)
    prediction = predict_model(data, wave, accuracy)
    if not prediction.settled:
        raise LimitError(
            f"This model remembers more than {prediction.order:,} steps, too many for a likelihood of "
            f"{len(data.rows):,} times at {data.x.size:,} sites. Use fewer times or fewer sites."
        )
    return log_density(data, wave, prediction)


def as_wave(model: HeatEquation | DampedWaveEquation) -> DampedWaveEquation:
    """Check for one of the two models that have a likelihood."""
    if isinstance(model, HeatEquation):
        return DampedWaveEquation.from_heat(model)
    return checks.instance("model", model, DampedWaveEquation, "HeatEquation() or DampedWaveEquation()")


def predict_model(data: Observations, model: DampedWaveEquation, accuracy: Accuracy) -> Prediction:
    """`predict` for a model as the user gives it."""
    try:
        return predict(data, in_steps(oscillators(model), data.step), model.kappa, accuracy)
    except np.linalg.LinAlgError as error:
        raise DataError(
            f"Under {model!r} these values are so strongly correlated that their covariance is singular in double "
            "precision. Use sites or times that are further apart."
        ) from error


def standardised(data: Observations, model: DampedWaveEquation, prediction: Prediction) -> Array:
    """The residuals that are independent standard normals if the model is true."""
    with np.errstate(over="ignore", invalid="ignore"):
        residuals = prediction.residuals * (data.unit / math.sqrt(amplitude(model)))
    if not np.abs(residuals).max() < 1e60:
        raise DataError(f"The values, up to {data.unit:g}, are far too large for {model!r}. Rescale them.")
    return residuals


def log_density(data: Observations, model: DampedWaveEquation, prediction: Prediction) -> float:
    """The log-likelihood, from the model's prediction errors."""
    squares = np.sum(standardised(data, model, prediction) ** 2)
    scale = data.rows.size * math.log(2 * math.pi * amplitude(model)) - len(data.rows) * model.kappa * data.x.sum()
    return float(-(scale + prediction.log_determinants.sum() + squares) / 2)


def autocovariance(data: Observations, modes: Oscillators, lags: int, accuracy: Accuracy) -> Array:
    """The covariances of the sites at the lags 0..`lags`."""
    tolerance = accuracy.tail * finest_scale(data, modes)
    lagged = ModeSum(modes, np.arange(1.0, lags + 1), tolerance, last=accuracy.K, most_terms=accuracy.terms)
    return data.autocovariance(modes.Gamma, lagged)


def autocovariance_at(data: Observations, point: Array, lags: int, accuracy: Accuracy) -> Array:
    """`autocovariance` at a point of a search, with its measurement error."""
    # A step in κ or in the error alone leaves the sums over the modes as they were.
    key = (modes_at(point), lags, accuracy)
    if key not in data.recent:
        if len(data.recent) == _RECENT:
            del data.recent[next(iter(data.recent))]
        data.recent[key] = autocovariance(data, *key)
    return _with_error(data, data.recent[key].copy(), point[KAPPA], error_at(point))


def _with_error(data: Observations, covariances: Array, kappa: float, error: float) -> Array:
    if error:
        covariances[0] += error * data.error_covariance(kappa)
    return covariances


def predict_at(data: Observations, point: Array, accuracy: Accuracy, order: int | None = None) -> Prediction:
    """Whiten the data at a point of a search, with a predictor of a given `order` or of the one that is needed."""
    if order is None:
        prediction = predict(data, modes_at(point), point[KAPPA], accuracy, error_at(point))
    else:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            prediction = data.predict(autocovariance_at(data, point, order, accuracy), point[KAPPA], None)
    return prediction if data.offsets is None else without_means(prediction)


def predict(data: Observations, modes: Oscillators, kappa: float, accuracy: Accuracy, error: float = 0.0) -> Prediction:
    """Whiten the data with the predictor that `accuracy` calls for.

    Raises `LinAlgError` where the covariance is singular to rounding.
    """
    most = highest_order(data, accuracy.work)
    # A front may return from an end after a long silence, so the predictor waits until the fronts have died.
    lifetime = -math.log(accuracy.freeze) / modes.damping

    def settled(order: int, partial: float) -> bool:
        return order >= lifetime and partial < accuracy.freeze

    lags = int(min(_FIRST_ORDER + 1.25 * lifetime, most))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        while True:
            covariances = _with_error(data, autocovariance(data, modes, lags, accuracy), kappa, error)
            prediction = data.predict(covariances, kappa, settled)
            if prediction.settled or lags == most:
                return prediction
            # A try that is not much shorter than the longest would mostly be wasted.
            lags = 4 * lags if 8 * lags <= most else most


def highest_order(data: Observations, work: float) -> int:
    """The longest predictor that the rows allow and `work` pays for."""
    order = len(data.rows) - 1
    while order > 4 and data.work(order) > work:
        order = int(0.9 * order)
    return order
