"""The realised quadratic variations of a field."""

import math

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field, recorded, time_step
from spdecore.core.limits import MAX_KAPPA
from spdecore.models.fractional_noise import checked_hurst, increment_exponent

VARIATIONS = ("temporal", "spatial")


def temporal_qv(
    field: Field,
    kappa: float | tuple[float, float] = 0.0,
    *,
    hurst: float | None = None,
    smoothing: float | None = None,
) -> float:
    """The mean of e^(κx) (X(t + Δ, x) − X(t, x))² / √Δ, over all steps and sites.

    For the heat equation it tends to σ²/√(πθ₂). `field.ends` decides the sites. With periodic ends each point
    counts once, and insulated ends count half among M + 1 sites. Otherwise the two end columns are left out.

    Args:
        field: Evenly spaced in time.
        kappa: κ = θ₁/θ₂. On the square, a pair.
        hurst: Under fractional noise the divisor is Δ^(2H − ½). By default, the H of the model that `field.meta`
            records, or else ½.
        smoothing: On the square the divisor is Δ^α. By default, the α of the model that `field.meta` records.

    Returns:
        The variation.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=5000), seed=1)
        >>> round(sc.temporal_qv(field), 1)  # 1/√π = 0.56
        0.6
    """
    checks.instance("field", field, Field, "Field(t, x, values)")
    if field.x.size < 3:
        raise DataError(f"This variation needs at least 3 positions, not {field.x.size}.")
    shares = np.ones(field.x.size)
    shares[[0, -1]] = 0.5 if field.ends in ("neumann", "periodic") else 0.0
    sites = field.x.size if field.ends == "neumann" else shares.sum()
    if field.values.ndim == 2:
        step, exponent = time_step(field), increment_exponent(_hurst(field, hurst))
        weights = _tilt(field, kappa) * shares / sites
    else:
        step, exponent = time_step(field, dimensions=2), _smoothing(field, smoothing)
        first, second = checks.pair("kappa", (0, 0) if np.ndim(kappa) == 0 and kappa == 0 else kappa)
        weights = np.outer(_tilt(field, first) * shares, _tilt(field, second) * shares).ravel() / sites**2
    rows = field.values.reshape(field.t.size, -1)
    counted = weights != 0
    squares = column_squares(rows[1:], rows[:-1])
    return _finite(squares[counted] @ weights[counted] / ((field.t.size - 1) * step**exponent))


def spatial_qv(field: Field, kappa: float = 0.0, *, hurst: float | None = None) -> float:
    """The sum of e^(κx) (X(t, x + δ) − X(t, x))² per unit length, averaged over all times but the last.

    For the heat equation it tends to σ²/(2θ₂).

    Args:
        field: In one space dimension, and evenly spaced in time.
        kappa: κ = θ₁/θ₂.
        hurst: Under fractional noise the sum is also divided by δ^(4H − 2), or by δ from H = ¾ on. By default,
            the H of the model that `field.meta` records, or else ½.

    Returns:
        The variation.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=1000, N=100), seed=1)
        >>> round(sc.spatial_qv(field), 1)
        0.5
    """
    time_step(field)
    if field.x.size < 2:
        raise DataError(f"This variation needs at least 2 positions, not {field.x.size}.")
    rows, length = field.values[:-1], field.x[-1] - field.x[0]
    scale = (length / (field.x.size - 1)) ** (2 * min(increment_exponent(_hurst(field, hurst)), 1) - 1)
    return _finite(column_squares(rows[:, 1:], rows[:, :-1]) @ _tilt(field, kappa)[:-1] / (len(rows) * length * scale))


def column_squares(later: Array, earlier: Array) -> Array:
    """The sum of (later − earlier)² down each column, in little memory."""
    total = np.zeros(later.shape[1])
    for rows in blocks(*later.shape):
        increments = later[rows] - earlier[rows]
        total += np.einsum("ik,ik->k", increments, increments)
    return total


def _hurst(field: Field, given: float | None) -> float:
    hurst = (recorded(field, "hurst") or 0.5) if given is None else given
    return checked_hurst(checks.real("hurst", hurst), riesz=1.0)


def _smoothing(field: Field, given: float | None) -> float:
    if (smoothing := recorded(field, "smoothing") if given is None else given) is None:
        raise DataError(
            f"The field has two space dimensions, with shape {field.values.shape}. Give the smoothing α of its noise, "
            "or a field in one space dimension."
        )
    return checks.real("smoothing", smoothing, 0, 1)


def _tilt(field: Field, kappa: object) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(checks.real("kappa", kappa, -MAX_KAPPA, MAX_KAPPA) * field.x))


def _finite(variation: Array | float) -> float:
    if not math.isfinite(variation):
        raise DataError("The variation overflows. Rescale the values, or scale the positions to [0, 1].")
    return float(variation)
