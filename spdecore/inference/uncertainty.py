"""The standard errors of a fit, the reasons to withhold them, and the test for a measurement error."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.inference.coordinates import (
    AXES,
    DIFFUSIVITY,
    ERROR,
    GAMMA,
    HIGHEST,
    INERTIA,
    KAPPA,
    LOWEST,
    Free,
    free_coordinates,
    measurement_variance_at,
    model_at,
    modes_at,
)
from spdecore.inference.information import information
from spdecore.inference.observations import Observations
from spdecore.inference.search import Profile
from spdecore.models.wave import DampedWaveEquation

PARAMETERS = ("eta1", "eta2", "xi0", "xi1", "xi2", "kappa")
#: A model with η₂ = 0 is also a heat equation, with these parameters.
HEAT_PARAMETERS = ("sigma2", "theta2", "theta1", "theta0")
_EDGES = {
    KAPPA: ("κ = −100", "κ = 100"),
    GAMMA: (
        "Γ = −π², where the slowest mode no longer decays, as a mean that is not zero would cause",
        "Γ = 10⁶, where the sites are independent",
    ),
    DIFFUSIVITY: ("where nothing diffuses within a time step", "where the rows are independent"),
    INERTIA: ("", "where waves are not damped at all"),
    ERROR: ("", "where the data are nothing but measurement error"),
}
#: A parameter whose logarithm has a larger standard error than this is not known to within a factor of about 7.
_VAGUE = 1.0
#: Fronts that a time step damps below this share leave no kink to speak of.
_FAINT = 0.05
_NEAR_ZERO = "{} is within two standard errors of its edge at 0, where a normal interval does not hold."


def heat_values(model: DampedWaveEquation) -> dict[str, float]:
    """`HEAT_PARAMETERS` of a model with η₂ = 0. Unlike `to_heat`, it allows data on any scale."""
    values = (model.eta1**-2, model.xi2 / model.eta1, model.xi1 / model.eta1, model.xi0 / model.eta1)
    return dict(zip(HEAT_PARAMETERS, values, strict=True))


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The standard errors that mean something at an optimum, and a sentence for each that does not.

    `error_p_value` is from the score test for a measurement error, if the fit has none and the test can be made.
    `with_error` then holds two numbers for each parameter: how far its estimate would move if the error were fitted
    too, and its standard error in that case.
    """

    stderr: dict[str, float]
    warnings: list[str]
    error_p_value: float | None
    with_error: dict[str, tuple[float, float]]


def uncertainty(data: Observations, point: Array, scale: float, order: int) -> Uncertainty:
    """What the Fisher information says of an optimum, whose amplitude is `scale`."""
    free = free_coordinates(data, inertia=bool(modes_at(point).relaxation))

    # The information always includes the measurement error, so that a fit without one can be tested for it.
    tested = free if data.has_error else [*free, ERROR]
    try:
        total = data.degrees_of_freedom / data.x.size * information(data, point, tested, order)
    except (np.linalg.LinAlgError, LimitError):
        total = None

    p_value, with_error = None, {}
    if total is not None and not data.has_error:
        # The error's row and column come last but for the amplitude's.
        covariance = _inverse(total)
        if (score := _error_score(data, point, order)) is not None:
            p_value = float(ndtr(-score * math.sqrt(covariance[-2, -2])))  # Rao's one-sided test
            with_error = _allowing_for_error(data, point, scale, tested, covariance, score)
        total = np.delete(np.delete(total, -2, axis=0), -2, axis=1)  # the fit itself held the error at 0

    if edges := _edges(point):
        warnings = [
            f"The fit ended on an edge of the parameters, {edge}. No standard error holds there." for edge in edges
        ]
    elif total is None:
        warnings = ["The Fisher information cannot be computed at this fit, so it has no standard errors."]
    else:
        return Uncertainty(*_standard_errors(data, point, scale, free, _inverse(total)), p_value, with_error)
    return Uncertainty({}, warnings, p_value, {})


def _error_score(data: Observations, point: Array, order: int) -> float | None:
    """How steeply the log-likelihood rises as a measurement error is let in."""
    profile, step = Profile(data, order), 1e-4
    score = (profile(point + step * AXES[ERROR]) - profile(point)) / step
    return score if math.isfinite(score) else None


def _allowing_for_error(
    data: Observations, point: Array, scale: float, free: Free, covariance: Array, score: float
) -> dict[str, tuple[float, float]]:
    """The shift and the standard error of each estimate, after one step of Fisher scoring that frees the error.

    At the optimum the log-likelihood is flat in every other coordinate, so that step is the `score` times the
    error's column of the `covariance`.
    """
    jacobian = _jacobian(data, point, scale, free)
    shifts = jacobian @ covariance[:, -2] * score
    errors = _delta_method(jacobian, covariance)
    return dict(zip(_names(free), zip(shifts.tolist(), errors.tolist(), strict=True), strict=True))


def _names(free: Free) -> tuple[str, ...]:
    """All that gets a standard error, in the order of the rows of `_jacobian`."""
    return (*PARAMETERS, "measurement_variance", *(() if INERTIA in free else HEAT_PARAMETERS))


def _delta_method(jacobian: Array, covariance: Array) -> Array:
    """The standard errors of some functions of the coordinates, from their slopes."""
    variances = np.sum(jacobian @ covariance * jacobian, axis=1)
    return np.asarray(np.sqrt(np.maximum(variances, 0.0)))


def _standard_errors(
    data: Observations, point: Array, scale: float, free: Free, covariance: Array
) -> tuple[dict[str, float], list[str]]:
    """The standard errors by name, less those that would mislead, and a sentence for each that is left out."""
    jacobian = _jacobian(data, point, scale, free)
    errors = dict(zip(_names(free), _delta_method(jacobian, covariance).tolist(), strict=True))

    # The coordinates are logarithms, so a large spread means that not even the order of magnitude is known.
    spread, warnings = np.sqrt(covariance.diagonal()), []
    if spread[DIFFUSIVITY] > _VAGUE / 2 or spread[-1] > _VAGUE / 2:
        warnings.append(
            "The data leave η₁, η₂, ξ₀, ξ₁ and ξ₂ undetermined: very different values fit as well. That happens when "
            "the rows are nearly independent, or the sites are, or the record is too short to show any damping."
        )
        return {"kappa": errors["kappa"]}, warnings
    if spread[GAMMA] > _VAGUE:
        del errors["xi0"]
        errors.pop("theta0", None)
        warnings.append("The data leave ξ₀ undetermined: the record is too short for the slowest mode to decay.")

    # Two parameters cannot be negative. Near 0 their estimates are not normal.
    if ERROR not in free:
        del errors["measurement_variance"]
    elif measurement_variance_at(data, point, scale) <= 2 * errors["measurement_variance"]:
        del errors["measurement_variance"]
        warnings.append(_NEAR_ZERO.format("The variance of the measurement error"))
    if INERTIA not in free:
        del errors["eta2"]
    elif model_at(data, point, scale).eta2 < 2 * errors["eta2"]:
        del errors["eta2"]
        warnings.append(_NEAR_ZERO.format("η₂"))
    elif _resonates(data, point, covariance):
        return {}, [
            "The fit sits at a resonance: in one time step a wave front goes from one site to another. The likelihood "
            "has a kink there, so no standard error holds."
        ]
    return errors, warnings


def _edges(point: Array) -> list[str]:
    """In words, each bound of the search that the point has reached."""
    reached = np.array([point < LOWEST + 0.01, point > HIGHEST - 0.01]).T
    return [_EDGES[axis][side] for axis, side in np.argwhere(reached).tolist() if _EDGES[axis][side]]


def _inverse(information: Array) -> Array:
    """The inverse, in which a direction without information gets a huge variance."""
    # Scale to a unit diagonal first, so that "without information" does not depend on the coordinates' units.
    size = np.sqrt(np.maximum(information.diagonal(), 1e-12))
    scaling = np.outer(size, size)
    values, vectors = np.linalg.eigh(information / scaling)
    inverse = (vectors / np.maximum(values, 1e-12)) @ vectors.T
    return np.asarray(inverse / scaling)


def _jacobian(data: Observations, point: Array, scale: float, free: Free) -> Array:
    """The slopes of all that gets a standard error (down), in the coordinates of the information."""

    def parameters(shift: Array) -> Array:
        moved, amplitude = point + shift[:-1], scale * math.exp(shift[-1])
        model = model_at(data, moved, amplitude)
        values = [*(getattr(model, name) for name in PARAMETERS), measurement_variance_at(data, moved, amplitude)]
        if INERTIA not in free:
            values += heat_values(model).values()
        return np.array(values)

    # Forward differences along each free coordinate, and last along the logarithm of the amplitude.
    step, directions = 1e-7, np.eye(point.size + 1)[[*free, point.size]]
    here = parameters(np.zeros(point.size + 1))
    return np.column_stack([(parameters(step * direction) - here) / step for direction in directions])


def _resonates(data: Observations, point: Array, covariance: Array) -> bool:
    """Whether, within two standard errors, one step of a front is a distance that many pairs of sites share."""
    modes, x = modes_at(point), data.x
    slope = np.zeros(len(covariance))
    slope[[DIFFUSIVITY, INERTIA]] = 0.5, 0.5 / math.expm1(-point[INERTIA])  # of log c
    error = modes.speed * math.sqrt(slope @ covariance @ slope)
    # Kinks that lie closer together than the standard error average out.
    if math.exp(-modes.damping) < _FAINT or error > data.gap / 4:
        return False
    reach, width = modes.speed % 2, 2 * error + 1e-9
    arrivals = np.concatenate([x + reach, x - reach]) % 2
    arrivals = np.minimum(arrivals, 2 - arrivals)
    hits = np.searchsorted(x, arrivals + width) > np.searchsorted(x, arrivals - width)
    return bool(hits.mean() >= 0.5) and modes.speed > data.gap / 2
