"""The standard errors of a fit, and the reasons to withhold them."""

import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.inference.coordinates import (
    DIFFUSIVITY,
    GAMMA,
    HIGHEST,
    INERTIA,
    KAPPA,
    LOWEST,
    model_at,
    modes_at,
)
from spdecore.inference.information import information
from spdecore.inference.observations import Observations
from spdecore.models.wave import DampedWaveEquation

PARAMETERS = ("eta1", "eta2", "xi0", "xi1", "xi2", "kappa")
#: A model with η₂ = 0 is also a heat equation, with these parameters.
HEAT_PARAMETERS = ("sigma2", "theta2", "theta1", "theta0")
_EDGES = {
    KAPPA: ("κ = −100", "κ = 100"),
    GAMMA: ("Γ = −π², where the slowest mode no longer decays", "Γ = 10⁶, where the sites are independent"),
    DIFFUSIVITY: ("where nothing diffuses within a time step", "where the rows are independent"),
    INERTIA: ("", "where waves are not damped at all"),
}
#: A parameter whose logarithm has a larger standard error than this is not known to within a factor of about 7.
_VAGUE = 1.0
#: Fronts that a time step damps below this share leave no kink to speak of.
_FAINT = 0.05


def heat_values(model: DampedWaveEquation) -> dict[str, float]:
    """`HEAT_PARAMETERS` of a model with η₂ = 0. Unlike `to_heat`, it allows data on any scale."""
    values = (model.eta1**-2, model.xi2 / model.eta1, model.xi1 / model.eta1, model.xi0 / model.eta1)
    return dict(zip(HEAT_PARAMETERS, values, strict=True))


def standard_errors(data: Observations, point: Array, scale: float, order: int) -> tuple[dict[str, float], list[str]]:
    """The standard errors that mean something at a summit, and a sentence for each that does not."""
    free = 4 if modes_at(point).relaxation else 3
    if edges := _edges(point):
        return {}, [
            f"The fit ended on an edge of the parameters, {edge}. No standard error holds there." for edge in edges
        ]
    try:
        covariance = _inverse(len(data.rows) * information(data, point, free, order))
    except (np.linalg.LinAlgError, LimitError):
        return {}, ["The Fisher information cannot be computed at this fit, so it has no standard errors."]
    jacobian = _jacobian(data, point, scale, free)
    names = PARAMETERS if free == 4 else PARAMETERS + HEAT_PARAMETERS
    errors = dict(zip(names, np.sqrt(np.sum(jacobian @ covariance * jacobian, axis=1)).tolist(), strict=True))
    spread, warnings = np.sqrt(covariance.diagonal()), []
    withheld = set() if free == 4 else {"eta2"}
    if spread[DIFFUSIVITY] > _VAGUE / 2 or spread[-1] > _VAGUE / 2:
        warnings.append(
            "The data leave η₁, η₂, ξ₀, ξ₁ and ξ₂ undetermined: very different values fit as well. That happens when "
            "the rows are nearly independent, or the sites are, or the record is too short to show any damping."
        )
        return {"kappa": errors["kappa"]}, warnings
    if spread[GAMMA] > _VAGUE:
        withheld |= {"xi0", "theta0"}
        warnings.append("The data leave ξ₀ undetermined: the record is too short for the slowest mode to decay.")
    if free == 4 and model_at(data, point, scale).eta2 < 2 * errors["eta2"]:
        withheld.add("eta2")
        warnings.append("η₂ is within two standard errors of its edge at 0, where a normal interval does not hold.")
    elif free == 4 and _resonates(data, point, covariance):
        return {}, [
            "The fit sits at a resonance: in one time step a wave front goes from one site to another. The likelihood "
            "has a kink there, so no standard error holds."
        ]
    return {name: error for name, error in errors.items() if name not in withheld}, warnings


def _edges(point: Array) -> list[str]:
    reached = np.array([point < LOWEST + 0.01, point > HIGHEST - 0.01]).T
    return [_EDGES[axis][side] for axis, side in np.argwhere(reached).tolist() if _EDGES[axis][side]]


def _inverse(information: Array) -> Array:
    """The inverse, in which a direction without information gets a huge variance."""
    size = np.sqrt(np.maximum(information.diagonal(), 1e-12))
    values, vectors = np.linalg.eigh(information / np.outer(size, size))
    return np.asarray((vectors / np.maximum(values, 1e-12)) @ vectors.T / np.outer(size, size))


def _jacobian(data: Observations, point: Array, scale: float, free: int) -> Array:
    """The slopes of the parameters (down) in the free coordinates and the logarithm of the amplitude."""

    def parameters(shift: Array) -> Array:
        model = model_at(data, point + shift[:4], scale * math.exp(shift[4]))
        values = [getattr(model, name) for name in PARAMETERS]
        if free == 3:
            values += heat_values(model).values()
        return np.array(values)

    shifts = 1e-7 * np.eye(5)[[*range(free), 4]]
    return np.asarray(np.array([parameters(shift) - parameters(0 * shift) for shift in shifts]).T / 1e-7)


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
