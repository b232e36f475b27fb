"""Moment estimators, corrected from Markussen's print. They are the start values of a fit.

Time is counted in steps.
"""

import math

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import brentq

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.inference.coordinates import DIFFUSIVITY, GAMMA, HIGHEST, KAPPA, LOWEST, modes_at, point_of
from spdecore.inference.likelihood import autocovariance
from spdecore.inference.observations import Lattice, Observations
from spdecore.inference.search import SEARCH, Profile, maximise
from spdecore.models.heat_kernel import green
from spdecore.models.wave_modes import Oscillators

_MODES, _LAGS = 6, 8
_RELAXATIONS = np.geomspace(0.1, 1000, 13)
#: A front that crosses the interval and returns within one step looks like a slower one.
_SPEEDS = np.concatenate([np.geomspace(1e-3, 0.2, 50, endpoint=False), np.arange(0.2, 2, 0.02)])


def parabolic_start(data: Observations) -> Array:
    """κ and Γ from the variances, then θ₂ from the first mode's autocorrelation over one step."""
    kappa, Gamma = _lattice_shape(data) if isinstance(data, Lattice) else _scattered_shape(data)
    weights = _projections(data, 1)[:, 0]
    observed = float(np.clip(_autocorrelations(data.untilted(kappa) @ weights, 1)[0], 1e-3, 1 - 1e-9))
    # Without aliasing this would be the answer. Aliased modes forget faster, so the true θ₂ is smaller.
    point = point_of(kappa, Oscillators(Gamma, -math.log(observed) / (math.pi**2 + Gamma), 0.0))

    def excess(log_diffusivity: float) -> float:
        modes = Oscillators(Gamma, math.exp(log_diffusivity), 0.0)
        variance, lagged = data.variance_of(autocovariance(data, modes, 1, SEARCH), weights)
        return float(lagged / variance - observed)

    high = point[DIFFUSIVITY]
    low = max(high - 5, LOWEST[DIFFUSIVITY])
    try:
        if excess(high) < 0:
            point[DIFFUSIVITY] = brentq(excess, low, high, xtol=1e-3) if excess(low) > 0 else low
    except LimitError:
        pass  # The rougher value stands.
    return point


def hyperbolic_starts(data: Observations, parabolic: Array, count: int) -> list[Array]:
    """The best few local fits to the autocorrelations of the leading modes, on a grid of dampings and speeds."""
    kappa, Gamma = parabolic[KAPPA], modes_at(parabolic).Gamma
    k = np.arange(1, min(_MODES, data.x.size) + 1)
    lags = min(_LAGS, len(data.rows) // 2)
    observed = _autocorrelations(data.untilted(kappa) @ _projections(data, k.size), lags)
    # A mode feels the speed and its own wavenumber only through their product.
    misfit = np.empty((_RELAXATIONS.size, _SPEEDS.size))
    wavenumbers = np.sqrt(k**2 + Gamma / math.pi**2) * _SPEEDS[:, None, None]
    for row, relaxation in enumerate(_RELAXATIONS):
        fitted = Oscillators(0.0, relaxation, relaxation).response(wavenumbers, np.arange(1.0, lags + 1)[:, None])[0]
        misfit[row] = ((fitted - observed) ** 2).sum(axis=(1, 2))
    minima = np.argwhere(misfit == minimum_filter(misfit, size=(5, 7), mode="nearest"))
    best = minima[np.argsort(misfit[tuple(minima.T)], kind="stable")[:count]]
    return [wave_point(kappa, Gamma, _RELAXATIONS[row], _SPEEDS[column]) for row, column in best]


def roughness_speed(data: Observations, kappa: float, Gamma: float) -> float:
    """c from the increments in time, whose variance is the amplitude times cΔ for a short step."""
    rows = data.untilted(kappa)
    return float(np.mean(np.diff(rows, axis=0) ** 2) / np.mean(rows**2) * green(Gamma, data.x, data.x).mean())


def wave_point(kappa: float, Gamma: float, relaxation: float, speed: float, error: float = 0.0) -> Array:
    """The point with this relaxation time and this speed of fronts."""
    return point_of(kappa, Oscillators(Gamma, speed**2 * relaxation, relaxation), error)


def _lattice_shape(data: Observations) -> tuple[float, float]:
    """κ and Γ from the variances on the sites j/b, in closed form."""
    b = data.x.size + 1
    # But for the tilt, the variance is the same at x and at 1 − x. So their log-ratio is κ(1 − 2x).
    log_variances = np.log(np.maximum(np.mean(data.rows**2, axis=0), 1e-300))
    lever = 1 - 2 * data.x
    slope = lever @ (log_variances - log_variances[::-1]) / (lever @ lever)
    kappa = float(np.clip(slope, LOWEST[KAPPA], HIGHEST[KAPPA]))

    # Class m has a variance in proportion to 1/(cosh(√Γ/b) − cos(πm/b)). Solve the ratio of the first two for Γ.
    first, second = np.mean((data.untilted(kappa) @ _projections(data, 2)) ** 2, axis=0)
    ratio = max(first / max(second, 1e-12 * first, 1e-300), 1.05)
    cosh = (ratio * math.cos(math.pi / b) - math.cos(2 * math.pi / b)) / (ratio - 1)
    # For a negative Γ the root is imaginary, and the cosh is a cosine.
    Gamma = (b * math.acosh(cosh)) ** 2 if cosh >= 1 else -((b * math.acos(cosh)) ** 2)
    return kappa, max(Gamma, 0.1 - math.pi**2)


def _scattered_shape(data: Observations) -> tuple[float, float]:
    """By the likelihood of independent rows."""
    point = maximise(Profile(data, 0), point_of(0.0, Oscillators(0.0, 1.0, 0.0)), [KAPPA, GAMMA], 0.1).point
    return float(point[KAPPA]), modes_at(point).Gamma


def _projections(data: Observations, count: int) -> Array:
    """For each of the leading modes (across), the weights of the sites in its coefficient, by the trapezoidal rule."""
    padded = np.concatenate([[0.0], data.x, [1.0]])
    widths = (padded[2:] - padded[:-2]) / 2
    return np.asarray(math.sqrt(2) * widths[:, None] * np.sin(math.pi * np.outer(data.x, np.arange(1, count + 1))))


def _autocorrelations(series: Array, lags: int) -> Array:
    """At the lags 1..`lags` (down), about a mean of zero."""
    products = np.array([np.sum(series[lag:] * series[:-lag], axis=0) for lag in range(1, lags + 1)])
    return np.asarray(products / np.maximum(np.sum(series**2, axis=0), 1e-300))
