"""The realised quadratic variations of a field."""

import math

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step
from spdecore.core.limits import MAX_KAPPA

VARIATIONS = ("temporal", "spatial")


def temporal_qv(field: Field, kappa: float = 0.0) -> float:
    """The mean of e^(κx) (X(t + Δ, x) − X(t, x))² / √Δ, over all steps and all but the two end columns.

    A circle has no ends. It is known by a last column that repeats the first and moves, and each of
    its points counts once. For the heat equation the variation tends to σ²/√(πθ₂).
    """
    step = time_step(field)
    columns = slice(0 if field.ends == "periodic" else 1, -1)
    weights = _weights(field, kappa, columns=3)[columns]
    inside = field.values[:, columns]
    squares = _column_squares(inside[1:], inside[:-1])
    return _finite(squares @ weights / (inside[1:].size * math.sqrt(step)))


def spatial_qv(field: Field, kappa: float = 0.0) -> float:
    """The sum of e^(κx) (X(t, x + δ) − X(t, x))² per unit length, averaged over all times but the last.

    For the heat equation it tends to σ²/(2θ₂).
    """
    time_step(field)
    weights = _weights(field, kappa, columns=2)[:-1]
    rows = field.values[:-1]
    squares = _column_squares(rows[:, 1:], rows[:, :-1])
    return _finite(squares @ weights / (len(rows) * (field.x[-1] - field.x[0])))


def _weights(field: Field, kappa: float, columns: int) -> Array:
    if field.x.size < columns:
        raise DataError(f"This variation needs at least {columns} positions, not {field.x.size}.")
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(checks.real("kappa", kappa, -MAX_KAPPA, MAX_KAPPA) * field.x))


def _column_squares(later: Array, earlier: Array) -> Array:
    total = np.zeros(later.shape[1])
    for rows in blocks(*later.shape):
        increments = later[rows] - earlier[rows]
        total += np.einsum("ik,ik->k", increments, increments)
    return total


def _finite(variation: Array | float) -> float:
    if not math.isfinite(variation):
        raise DataError("The variation overflows. Rescale the values, or scale the positions to [0, 1].")
    return float(variation)
