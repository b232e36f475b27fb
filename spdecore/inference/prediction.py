"""Durbin and Levinson's recursion: each row of a stationary series, predicted from the rows before it.

Once the partial autocorrelations have died out, the predictor is frozen and the other rows are only filtered.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.linalg import lapack

from spdecore.core.arrays import Array

#: So many successive partial autocorrelations must be negligible before the predictor is frozen.
QUIET_LAGS = 5
#: Told the order so far and the size of the latest partial autocorrelations, says whether to freeze.
Settled: TypeAlias = Callable[[int, float], bool]


@dataclass(frozen=True, eq=False)
class Prediction:
    """Prediction errors scaled to unit covariance, and for each row the log-determinant of that scaling.

    The frozen `filter` turns the rows 0, 1, … steps back into a residual. It is `settled` if a longer
    one would change nothing.
    """

    residuals: Array
    log_determinants: Array
    filter: Array
    settled: bool

    @property
    def order(self) -> int:
        return len(self.filter) - 1


def predict_columns(autocovariance: Array, rows: Array, settled: Settled) -> Prediction:
    """For independent columns, from their autocovariances at the lags 0, 1, … (down)."""
    (n, count), most = rows.shape, len(autocovariance) - 1
    # Newest first, so that one product gives both the next partial covariance and a row's error.
    past = np.zeros((2, count, most + 1))
    past[0, :, 1:], past[1] = autocovariance[:0:-1].T, rows[most::-1].T
    weights = np.zeros((count, most + 1))
    weights[:, 0] = 1.0
    residuals, variances, partial = np.empty((count, n)), np.empty((most + 1, count)), np.ones((most + 1, count))
    variances[0] = autocovariance[0]
    for order in range(most + 1):
        covariance, residuals[:, order] = np.vecdot(weights[:, : order + 1], past[:, :, most - order :])
        asked = order == most or order % QUIET_LAGS == 0
        done = asked and settled(order, float(np.abs(partial[max(order + 1 - QUIET_LAGS, 0) : order + 1]).max()))
        if done or order == most:
            break
        step = partial[order + 1] = covariance / variances[order]
        weights[:, 1 : order + 2] -= step[:, None] * weights[:, order::-1]
        variances[order + 1] = variances[order] - step * covariance
    variances = variances[: order + 1]
    if not (variances > 0).all():
        raise np.linalg.LinAlgError
    deviations = np.sqrt(variances).T
    weights = weights[:, : order + 1] / deviations[:, -1:]
    residuals[:, :order] /= deviations[:, :-1]
    for column in range(count):
        residuals[column, order:] = np.convolve(rows[:, column], weights[column], "valid")
    return Prediction(residuals.T, _extended(np.log(variances).sum(axis=1), n), weights.T, done or order == n - 1)


def predict_rows(autocovariance: Array, rows: Array, settled: Settled) -> Prediction:
    """For correlated columns, from their symmetric covariance matrices at the lags 0, 1, …."""
    (n, count), most = rows.shape, len(autocovariance) - 1
    past = np.zeros((most + 1, count, count + 1))
    past[1:, :, :count], past[:, :, count] = autocovariance[:0:-1], rows[most::-1]
    weights = np.zeros((count, most + 1, count))
    weights[:, 0] = np.eye(count)
    residuals, diagonals, partial = np.empty((n, count)), np.empty((most + 1, count)), [1.0]
    variance = autocovariance[0]
    for order in range(most + 1):
        current = weights.reshape(count, -1)[:, : (order + 1) * count]
        root, failed = lapack.dpotrf(variance, lower=1)
        if failed:
            raise np.linalg.LinAlgError
        whitener, diagonals[order] = lapack.dtrtri(root, lower=1)[0], root.diagonal()
        product = current @ past[most - order :].reshape(-1, count + 1)
        residuals[order] = whitener @ product[:, count]
        if (done := settled(order, max(partial[-QUIET_LAGS:]))) or order == most:
            break
        half = product[:, :count] @ whitener.T
        step = half @ whitener
        partial.append(float(np.abs(step).max()))
        weights[:, 1 : order + 2] -= (step @ current).reshape(count, -1, count)[:, ::-1]
        variance = variance - half @ half.T
    frozen = (whitener @ current).reshape(count, -1, count).transpose(1, 0, 2)
    residuals[order:] = _filtered(frozen, rows)
    log_determinants = _extended(2 * np.log(diagonals[: order + 1]).sum(axis=1), n)
    return Prediction(residuals, log_determinants, frozen, done or order == n - 1)


def _filtered(matrices: Array, rows: Array) -> Array:
    """Σ_j matrices[j] · rows[i − j], for each i with that many rows before it."""
    width, count = matrices.shape[:2]
    # Windows that start `width` rows apart do not overlap, so they are one matrix without a copy.
    flat, stacked = np.ascontiguousarray(rows).ravel(), matrices[::-1].transpose(0, 2, 1).reshape(-1, count)
    out = np.empty((len(rows) - width + 1, count))
    for first in range(min(width, len(out))):
        windows = (len(rows) - first) // width
        out[first::width] = flat[first * count : (first + windows * width) * count].reshape(windows, -1) @ stacked
    return out


def _extended(values: Array, length: int) -> Array:
    return np.concatenate([values, np.full(length - values.size, values[-1])])
