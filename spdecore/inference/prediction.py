"""Durbin and Levinson's recursion: each row of a stationary series, predicted from the rows before it.

Once the partial autocorrelations have died out, the predictor is frozen and the other rows are only filtered.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import fft
from scipy.linalg import blas, lapack

from spdecore.core.arrays import Array
from spdecore.core.levinson import predictors

#: So many successive partial autocorrelations must be negligible before the predictor is frozen.
QUIET_LAGS = 5
#: Told the order so far and the size of the latest partial autocorrelations, says whether to freeze.
Settled: TypeAlias = Callable[[int, float], bool]
#: A filter longer than this is applied by FFT.
_SHORT_FILTER = 16


@dataclass(frozen=True, eq=False)
class Prediction:
    """Prediction errors scaled to unit covariance, and for each row the log-determinant of that scaling.

    The frozen `filter` turns the rows 0, 1, … steps back into a residual. It is `settled` if a longer
    one would change nothing.

    The `partials` (partial autocorrelations) and the `whiteners` (inverse roots of the errors' covariance) of
    each order let other series be whitened alike. Their shape is (order, groups, size, size), for independent
    groups of columns.

    Where a mean is estimated at each site, the residuals are those about it, `means` holds it, and
    `mean_log_determinant` is that of its information.
    """

    residuals: Array
    log_determinants: Array
    filter: Array
    settled: bool
    partials: Array
    whiteners: Array
    means: Array | None = None
    mean_log_determinant: float = 0.0

    @property
    def order(self) -> int:
        return len(self.filter) - 1


def predict_columns(autocovariance: Array, rows: Array, settled: Settled | None) -> Prediction:
    """For independent columns, from their autocovariances at the lags 0, 1, … (down). None never freezes early."""
    (n, count), most = rows.shape, len(autocovariance) - 1
    residuals, variances, partial = np.empty((count, n)), np.empty((most + 1, count)), np.ones((most + 1, count))
    for order, predictor in enumerate(predictors(autocovariance.T, rows.T)):
        weights, variances[order], partial[order], residuals[:, order] = predictor
        if (done := _freezes(settled, partial, order)) or order == most:
            break
    variances = variances[: order + 1]
    if not (variances > 0).all():
        raise np.linalg.LinAlgError
    deviations = np.sqrt(variances).T
    weights = weights / deviations[:, -1:]
    residuals[:, :order] /= deviations[:, :-1]
    for column in range(count):
        residuals[column, order:] = np.convolve(rows[:, column], weights[column], "valid")
    return Prediction(
        residuals.T,
        _extended(np.log(variances).sum(axis=1), n),
        weights.T,
        done or order == n - 1,
        partial[1 : order + 1, :, None, None],
        1 / deviations.T[:, :, None, None],
    )


def predict_rows(autocovariance: Array, rows: Array, settled: Settled | None) -> Prediction:
    """For correlated columns, from their symmetric covariance matrices at the lags 0, 1, …."""
    (n, count), most = rows.shape, len(autocovariance) - 1
    past = np.zeros((most + 1, count, count + 1))
    past[1:, :, :count], past[:, :, count] = autocovariance[:0:-1], rows[most::-1]
    past = past.reshape(-1, count + 1)
    # Each lag's matrix is stored transposed, so that the first few lags are one contiguous matrix.
    weights = np.zeros((most + 1, count, count))
    weights[0] = np.eye(count)
    stacked = weights.reshape(-1, count)
    errors, whiteners, partial = np.empty((most + 1, count)), np.empty(weights.shape), np.ones(weights.shape)
    variance = autocovariance[0]
    for order in range(most + 1):
        root, failed = lapack.dpotrf(variance, lower=1)
        if failed:
            raise np.linalg.LinAlgError
        whitener = whiteners[order] = lapack.dtrtri(root, lower=1)[0]
        product = stacked[: (order + 1) * count].T.dot(past[(most - order) * count :])
        errors[order] = product[:, count]
        if (done := _freezes(settled, partial, order)) or order == most:
            break
        half = product[:, :count].dot(whitener.T)
        step = partial[order + 1] = half.dot(whitener)
        backward = weights[order::-1].reshape(-1, count)
        blas.dgemm(-1.0, step, backward.T, 1.0, stacked[count : (order + 2) * count].T, overwrite_c=1)
        variance = variance - half.dot(half.T)
    whiteners = whiteners[: order + 1]
    frozen = whitener @ weights[: order + 1].mT
    residuals = np.empty((n, count))
    residuals[:order] = (whiteners[:order] @ errors[:order, :, None])[..., 0]
    residuals[order:] = _filtered(frozen, rows)
    log_determinants = _extended(-2 * np.log(whiteners.diagonal(axis1=1, axis2=2)).sum(axis=1), n)
    return Prediction(
        residuals, log_determinants, frozen, done or order == n - 1, partial[1 : order + 1, None], whiteners[:, None]
    )


def _freezes(settled: Settled | None, partial: Array, order: int) -> bool:
    if settled is None or (order % QUIET_LAGS and order < len(partial) - 1):
        return False
    return settled(order, float(np.abs(partial[max(order + 1 - QUIET_LAGS, 0) : order + 1]).max()))


def _filtered(matrices: Array, rows: Array) -> Array:
    """Σ_j matrices[j] · rows[i − j], for each i with that many rows before it."""
    (n, count), width = rows.shape, len(matrices)
    wanted = n - width + 1
    if min(width, wanted) <= _SHORT_FILTER:
        # Windows that start `width` rows apart do not overlap, so they are one matrix without a copy.
        flat, stacked = np.ascontiguousarray(rows).ravel(), matrices[::-1].mT.reshape(-1, count)
        out = np.empty((wanted, count))
        for first in range(min(width, wanted)):
            windows = (n - first) // width
            out[first::width] = flat[first * count : (first + windows * width) * count].reshape(windows, -1) @ stacked
        return out
    # Overlap and save: each block's circular convolution is right from its `width`-th row on.
    length = fft.next_fast_len(min(3 * width, n), real=True)
    stride = length - width + 1
    padded = np.zeros((-(-wanted // stride) * stride + width - 1, count))
    padded[:n] = rows
    blocks = np.lib.stride_tricks.sliding_window_view(padded, length, axis=0)[::stride].T
    spectrum = fft.rfft(matrices, length, axis=0) @ fft.rfft(blocks, axis=0)
    return np.asarray(fft.irfft(spectrum, length, axis=0)[width - 1 :].transpose(2, 0, 1).reshape(-1, count)[:wanted])


def _extended(values: Array, length: int) -> Array:
    return np.concatenate([values, np.full(length - values.size, values[-1])])
