"""The coordinates that a fit moves in: κ, log(Γ + π²), log(θ₂Δ), the inertia and the measurement error.

The last parameter, the amplitude 1/(2η₁ξ₂), only scales the covariance and is profiled out.
"""

import math
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, SpdeError
from spdecore.inference.observations import Observations
from spdecore.models.wave import DampedWaveEquation
from spdecore.models.wave_modes import Oscillators

KAPPA, GAMMA, DIFFUSIVITY, INERTIA, ERROR = range(5)
AXES = np.eye(5)
#: The coordinates that are free to move, in order.
Free: TypeAlias = list[int]

#: The inertia is linear in the relaxation time below this many steps, so that it reaches 0, and logarithmic above.
_INERTIA_KNEE = 0.05
#: The same for the variance of the measurement error, in units of the amplitude.
_ERROR_KNEE = 1e-3
LOWEST = np.array([-100.0, math.log(1e-3), math.log(1e-8), 0.0, 0.0])
HIGHEST = np.array(
    [100.0, math.log(1e6), math.log(1e3), math.log1p(1e5 / _INERTIA_KNEE), math.log1p(1e3 / _ERROR_KNEE)]
)


def free_coordinates(data: Observations, *, inertia: bool) -> Free:
    """The coordinates of a fit with or without inertia."""
    free = [KAPPA, GAMMA, DIFFUSIVITY]
    if inertia:
        free.append(INERTIA)
    if data.has_error:
        free.append(ERROR)
    return free


def point_of(kappa: float, modes: Oscillators, error: float = 0.0) -> Array:
    """The nearest point within the bounds. Time is counted in steps, and `error` is as `error_at` gives it."""
    stiffness, diffusivity = np.log(np.maximum([modes.Gamma + math.pi**2, modes.diffusivity], 1e-300))
    inertia = math.log1p(modes.relaxation / _INERTIA_KNEE)
    point = [kappa, stiffness, diffusivity, inertia, math.log1p(error / _ERROR_KNEE)]
    return np.asarray(np.clip(point, LOWEST, HIGHEST))


def modes_at(point: Array) -> Oscillators:
    """The modes at a point. Time is counted in steps."""
    relaxation = _INERTIA_KNEE * math.expm1(point[INERTIA]) if point[INERTIA] > 1e-12 else 0.0
    return Oscillators(math.exp(point[GAMMA]) - math.pi**2, math.exp(point[DIFFUSIVITY]), relaxation)


def error_at(point: Array) -> float:
    """The variance of the measurement error, over the amplitude times the tilt e^(−κx) at x = ½."""
    return _ERROR_KNEE * math.expm1(point[ERROR])


def measurement_variance_at(data: Observations, point: Array, scale: float) -> float:
    """The variance of the measurement error in the units of the field. `scale` is as in `model_at`."""
    return error_at(point) * math.exp(-point[KAPPA] / 2) * scale * data.unit * data.unit


def model_at(data: Observations, point: Array, scale: float) -> DampedWaveEquation:
    """The model at a point, whose amplitude is `scale` in the units of `data`."""
    modes, kappa = modes_at(point), float(point[KAPPA])
    theta2 = modes.diffusivity / data.step
    eta1 = 1 / math.sqrt(2 * scale * theta2) / data.unit
    xi2 = theta2 * eta1
    try:
        return DampedWaveEquation(
            eta1, eta1 * modes.relaxation * data.step, xi2 * (kappa**2 / 4 - modes.Gamma), kappa * xi2, xi2
        )
    except SpdeError as error:
        raise DataError(
            f"With values up to {data.unit:g} and a time step of {data.step:g}, the fitted parameters leave their "
            "range. Rescale the values or the times."
        ) from error
