"""Durbin and Levinson's recursion: the best prediction of a stationary series from 0, 1, 2, … earlier values.

It runs for many independent series at once. Every array has one series a row.
"""

from collections.abc import Iterator

import numpy as np

from spdecore.core.arrays import Array


def predictors(autocovariance: Array, series: Array | None = None) -> Iterator[tuple[Array, Array, Array, Array]]:
    """The predictor of each order in turn, from autocovariances at the lags 0, 1, … (across).

    Yields:
        The weights that turn the values 0, 1, … steps back into a prediction error, which the next order overwrites;
        the variance of that error; the partial autocorrelation that this order added; and, if `series` are given,
        their error at the time that equals the order.
    """
    count, lags = autocovariance.shape
    # Newest first, so that one product gives both the next partial covariance and the error of the series.
    past = np.zeros((1 if series is None else 2, count, lags))
    past[0, :, 1:] = autocovariance[:, :0:-1]
    if series is not None:
        past[1] = series[:, lags - 1 :: -1]
    weights = np.zeros((count, lags + 1))
    weights[:, 0] = 1.0
    variance, partial = autocovariance[:, 0], np.ones(count)
    for order in range(lags):
        in_use = weights[:, : order + 1]
        products = np.vecdot(in_use, past[:, :, lags - 1 - order :])
        yield in_use, variance, partial, products[-1]
        covariance = products[0]
        partial = covariance / variance
        weights[:, 1 : order + 2] -= partial[:, None] * weights[:, order::-1]
        variance = variance - partial * covariance
