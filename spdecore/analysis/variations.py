"""The realised quadratic variations of a field."""

import math

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field, recorded, time_step
from spdecore.core.limits import MAX_KAPPA
from spdecore.core.sites import ends_of
from spdecore.models.fractional_noise import checked_hurst, increment_exponent

VARIATIONS = ("temporal", "spatial")


def temporal_qv(
    field: Field,
    kappa: float | tuple[float, float] = 0.0,
    *,
    hurst: float | None = None,
    smoothing: float | None = None,
    holder: float | None = None,
) -> float:
    """The mean of e^(κx) (X(t + Δ, x) − X(t, x))² / √Δ, over all steps and sites.

    For the heat equation it tends to σ²/√(πθ₂). `field.ends` decides the sites. With periodic ends each point
    counts once, and insulated ends count half among M + 1 sites. Otherwise the two end columns are left out.
    Cell averages all count once.

    Args:
        field: Evenly spaced in time.
        kappa: κ = θ₁/θ₂. On the square, a pair.
        hurst: Under fractional noise the divisor is Δ^(2H − ½). By default, the H of the model that `field.meta`
            records, or else ½.
        smoothing: On the square the divisor is Δ^α. By default, the α of the model that `field.meta` records.
        holder: For any equation, the Hölder exponent in time. The divisor is Δ to twice that power. By default, that
            of the `LinearEquation` that `field.meta` records.

    Returns:
        The variation.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=5000), seed=1)
        >>> round(sc.temporal_qv(field), 1)  # 1/√π = 0.56
        0.6
    """
    checks.instance("field", field, Field, "Field(t, x, values)")
    shares, sites = _site_shares(field)
    exponent = _exponent(field, holder, 0) if hurst is None and smoothing is None else None
    if field.values.ndim == 2:
        step, weights = time_step(field), _tilt(field, kappa) * shares / sites
        exponent = increment_exponent(_hurst(field, hurst)) if exponent is None else exponent
    else:
        step = time_step(field, dimensions=2)
        exponent = _smoothing(field, smoothing) if exponent is None else exponent
        first, second = checks.pair("kappa", (0, 0) if np.ndim(kappa) == 0 and kappa == 0 else kappa)
        weights = np.outer(_tilt(field, first) * shares, _tilt(field, second) * shares).ravel() / sites**2
    rows = field.values.reshape(field.t.size, -1)
    counted = weights != 0
    squares = column_squares(rows[1:], rows[:-1])
    return _finite(squares[counted] @ weights[counted] / ((field.t.size - 1) * _power(step, exponent)))


def spatial_qv(field: Field, kappa: float = 0.0, *, hurst: float | None = None, holder: float | None = None) -> float:
    """The sum of e^(κx) (X(t, x + δ) − X(t, x))² per unit length, averaged over all times but the last.

    For the heat equation it tends to σ²/(2θ₂). Cell averages are continued past the ends by the boundary, and the two
    increments across the ends count half.

    Args:
        field: In one space dimension, and evenly spaced in time.
        kappa: κ = θ₁/θ₂.
        hurst: Under fractional noise the sum is also divided by δ^(4H − 2), or by δ from H = ¾ on. By default,
            the H of the model that `field.meta` records, or else ½.
        holder: For any equation, the Hölder exponent in space. The mean squared increment is divided by δ to twice
            that power. By default, that of the `LinearEquation` that `field.meta` records.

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
    exponent = _exponent(field, holder, 1) if hurst is None else None
    if exponent is None:
        exponent = 2 * min(increment_exponent(_hurst(field, hurst)), 1)
    rows, cells = field.values[:-1], field.x.size - 1
    spacing = (field.x[-1] - field.x[0]) / cells
    total = column_squares(rows[:, 1:], rows[:, :-1]) @ _tilt(field, kappa)[:-1]
    if field.meta.get("observe") == "averages" and (ends := ends_of(field)) is not None:
        edges = rows[:, [0, -1]]
        total += column_squares(edges, edges[:, ::-1] if ends.joined else ends.mirror * edges).sum() / 2
        cells += 1
    return _finite(total / (len(rows) * cells * _power(spacing, exponent)))


def column_squares(later: Array, earlier: Array) -> Array:
    """The sum of (later − earlier)² down each column, in little memory."""
    total = np.zeros(later.shape[1])
    for rows in blocks(*later.shape):
        increments = later[rows] - earlier[rows]
        total += np.einsum("ik,ik->k", increments, increments)
    return total


def _site_shares(field: Field) -> tuple[Array, float]:
    """How much each position counts in the temporal variation, and the number of sites that it is a mean over."""
    shares, ends = np.ones(field.x.size), ends_of(field)
    if field.meta.get("observe") == "averages":
        return shares, shares.size
    if field.x.size < 3:
        raise DataError(f"This variation needs at least 3 positions, not {field.x.size}.")
    shares[[0, -1]] = 0.0 if ends is None or ends.held else 0.5
    return shares, shares.size if ends is not None and ends.insulated else shares.sum()


def _exponent(field: Field, holder: float | None, which: int) -> float | None:
    """Twice the Hölder exponent in time (0) or in space (1), if it is given or recorded."""
    if holder is None:
        if (both := field.meta.get("holder_exponents")) is None:
            return None
        holder = checks.pair('field.meta["holder_exponents"]', both)[which]
    return 2 * checks.real("holder", holder, -100, 1)


def _power(step: float, exponent: float) -> float:
    with np.errstate(over="ignore"):
        return max(float(np.float64(step) ** exponent), 1e-300)


def _hurst(field: Field, given: float | None) -> float:
    hurst = (recorded(field, "hurst") or 0.5) if given is None else given
    return checked_hurst(checks.real("hurst", hurst), riesz=1.0)


def _smoothing(field: Field, given: float | None) -> float:
    if (smoothing := recorded(field, "smoothing") if given is None else given) is None:
        raise DataError(
            f"The field has two space dimensions, with shape {field.values.shape}. Give the smoothing α of its noise, "
            "its Hölder exponent as holder=, or a field in one space dimension."
        )
    return checks.real("smoothing", smoothing, 0, 1)


def _tilt(field: Field, kappa: object) -> Array:
    most = MAX_KAPPA / min(float(np.abs(field.x).max()), 1.0)
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(checks.real("kappa", kappa, -most, most) * field.x))


def _finite(variation: Array | float) -> float:
    if not math.isfinite(variation):
        raise DataError("The variation overflows. Rescale the values, or scale the positions to [0, 1].")
    return float(variation)
