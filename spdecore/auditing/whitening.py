"""Turning classes into independent standard normals, if they have a given law.

A class first loses its slowest mode, by η_i = U_{i+1} − a·U_i. What is left forgets quickly and has no huge
variance, so Durbin and Levinson's recursion settles after a few lags. A start at zero changes the covariance only
in a few directions, which are rescaled last.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, slices
from spdecore.gaussian.covariances import curvature
from spdecore.gaussian.law import Law

#: The recursion is frozen once a whole run of its partial autocorrelations is below this.
_NEGLIGIBLE, _RUN = 1e-7, 8
#: The start's term has no more directions than this above rounding error, however many modes it comes from.
_MOST_DIRECTIONS = 40
_BLOCK_VALUES = 2**21
#: In a long run the start's term is followed for so many steps, and for four times as many until it has faded.
_START_STEPS, _FADED = 2048, 1e-4


@dataclass(frozen=True, eq=False)
class Whitened:
    """`steps` has the shape (samples, classes, N). `start` holds what a stationary first row adds, or is empty."""

    steps: Array
    start: Array
    log_determinant: float

    @property
    def size(self) -> int:
        return self.steps.size + self.start.size

    @property
    def mean_square(self) -> float:
        return float(np.vdot(self.steps, self.steps) + np.vdot(self.start, self.start)) / self.size


def whiten(classes: Array, law: Law) -> Whitened:
    """Whiten the leading classes of a law, given in the shape (samples, classes, N + 1)."""
    samples, count, _ = classes.shape
    if law.mean is not None:
        classes = classes - law.mean[:count].remaining(law.N + 1)
    whitened, log_variances = np.zeros(classes.shape), np.zeros((count, law.N + 1))
    correlated = min(law.correlated, count)
    for part in slices(correlated, max(1, _BLOCK_VALUES // ((samples + 32) * law.N))):
        series, log_variances[part] = _whiten_block(classes[:, part].transpose(1, 0, 2), law, part)
        whitened[:, part] = series.transpose(1, 0, 2)
    white = law.white[correlated:count, None]
    whitened[:, correlated:], log_variances[correlated:] = classes[:, correlated:] / np.sqrt(white), np.log(white)
    # A Brownian mean may start anywhere, so the first value of its class is not tested.
    random_start = slice(1 if law.brownian else 0, count if law.stationary else 0)
    log_determinant = log_variances[:, 1:].sum() + log_variances[random_start, 0].sum()
    return Whitened(whitened[..., 1:], whitened[:, random_start, 0], samples * float(log_determinant))


def _whiten_block(series: Array, law: Law, classes: slice, start_steps: int = _START_STEPS) -> tuple[Array, Array]:
    """Series of shape (classes, samples, N + 1), whitened, and log-variances that add up to the log-determinant."""
    covariance = law.covariance(classes, start_steps if 2 * start_steps < law.N else None)
    variance, variogram, a = covariance.variance[:, None], covariance.variogram, law.persistence(classes)[:, None]
    brownian = law.brownian if classes.start == 0 else 0.0
    if brownian:
        a[0] = 1.0
    of_steps = (1 - a) ** 2 * (variance - variogram[:, :-1]) + a * curvature(variogram)
    of_steps[0, 0] += brownian

    def steps_of(rows: Array) -> Array:
        return np.asarray(rows[..., 1:] - a[..., None] * rows[..., :-1])

    # What the start needs goes through the same filter as the samples.
    if covariance.start is None:
        others: list[Array] = [((1 - a) * (variance - variogram[:, :-1]) - np.diff(variogram))[:, None]]
    else:
        others = [steps_of(factor) for factor in covariance.start]
    (steps, rest), log_variances = _innovations(of_steps, [steps_of(series), np.concatenate(others, axis=1)])
    reach = rest.shape[2]
    if reach < law.N and np.abs(rest[..., -_RUN:]).max() * math.sqrt(law.N) > _FADED:
        return _whiten_block(series, law, classes, 4 * start_steps)
    first, log_first = np.zeros((*steps.shape[:2], 1)), np.zeros(variance.shape)
    if covariance.start is None:
        unexplained = np.maximum(variance - np.vecdot(rest, rest), 1e-15 * variance + 1e-300)
        first, log_first = (series[..., :1] - steps @ rest.mT) / np.sqrt(unexplained[..., None]), np.log(unexplained)
    else:
        steps[..., :reach], log_scales = _rescaled(steps[..., :reach], *np.split(rest, 2, axis=1))
        log_variances[:, 0] += log_scales
    return np.concatenate([first, steps], axis=2), np.hstack([log_first, log_variances])


def _innovations(autocovariance: Array, stacks: list[Array]) -> tuple[list[Array], Array]:
    """The standardised prediction errors of stacks of series (classes, ·, ≤ n), and the log-variance of each error."""
    count, n = autocovariance.shape
    errors: list[Array] = [np.empty(series.shape) for series in stacks]
    variances = np.empty((count, n))
    weights, variance = np.zeros((count, n + 1)), autocovariance[:, 0].copy()  # on the values 0, 1, … steps back
    weights[:, 0], done = 1.0, 0
    while done < n:
        stop = min(done + max(_RUN, min(done // 2, 64)), n)
        rows, largest = np.zeros((count, stop - done, stop)), np.zeros(count)
        for order in range(done, stop):
            if order:
                partial = np.vecdot(weights[:, :order], autocovariance[:, order:0:-1]) / variance
                weights[:, 1 : order + 1] -= partial[:, None] * weights[:, order - 1 :: -1]
                variance = variance * (1 - partial**2)
                largest = np.maximum(largest, np.abs(partial))
            rows[:, order - done, : order + 1], variances[:, order] = weights[:, order::-1], variance
        for series, out in zip(stacks, errors, strict=True):
            if (end := min(stop, series.shape[2])) > done:
                out[..., done:end] = series[..., :end] @ rows[:, : end - done, :end].mT
        done = stop
        if largest.max() < _NEGLIGIBLE:
            break
    variances[:, done:] = variance[:, None]
    for series, out in zip(stacks, errors, strict=True):
        if (end := series.shape[2]) > done:
            size = fft.next_fast_len(end, real=True)
            filtered = fft.irfft(fft.rfft(series, size) * fft.rfft(weights[:, None, :done], size), size)
            out[..., done:] = filtered[..., done:end]
        out /= np.sqrt(variances[:, None, :end])
    return errors, np.log(variances)


def _rescaled(steps: Array, left: Array, right: Array) -> tuple[Array, Array]:
    """Whiten series of the covariance I + leftᵀ·right + rightᵀ·left, and give its log-determinant."""
    span = np.concatenate([left, right], axis=1)
    if span.shape[1] > _MOST_DIRECTIONS:
        probes = np.random.default_rng(0).standard_normal((_MOST_DIRECTIONS, steps.shape[2]))
        span = (probes @ left.mT) @ right + (probes @ right.mT) @ left
    basis = np.linalg.qr(span.mT).Q
    half = (left @ basis).mT @ (right @ basis)
    changes, turn = np.linalg.eigh(half + half.mT)
    scales, directions = np.maximum(1 + changes, 1e-14), basis @ turn
    return steps + ((steps @ directions) * (scales**-0.5 - 1)[:, None]) @ directions.mT, np.log(scales).sum(axis=1)
