"""Turning classes of several modes into independent standard normals, if they have a given law at even times.

A class first loses its slowest mode, by η_i = U_{i+1} − a·U_i. What is left forgets quickly and has no huge
variance, so Durbin and Levinson's recursion settles after a few lags. A start at zero changes the covariance only
in a few directions, which are rescaled last.

Classes come and go in the shape (samples, times, classes). Inside, a block has the shape (classes, samples, times).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, slices
from spdecore.core.levinson import predictors
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.covariances import curvature
from spdecore.gaussian.law import Law

#: The recursion is frozen once a whole run of its partial autocorrelations is below this.
_NEGLIGIBLE, _RUN = 1e-7, 8
#: The start's term has no more directions than this above rounding error, however many modes it comes from.
_MOST_DIRECTIONS = 40
_BLOCK_VALUES = 2**18
#: The variance that stands in for none at all.
NO_VARIANCE = 1e-200
#: In a long run the start's term is followed for so many steps, and for four times as many until it has faded.
_START_STEPS, _FADED = 2048, 1e-4


@dataclass(frozen=True, eq=False)
class Whitened:
    """What is left of some classes when all that their law can predict is taken off.

    Attributes:
        steps: The prediction errors over their standard deviations, in the shape (samples, N, classes).
        log_variances: For each class, the mean logarithm of the variances of those errors.
        start: What a stationary first row adds, in the shape (samples, classes). None if it adds nothing.
    """

    steps: Array
    log_variances: Array
    start: Array | None = None


def whiten(classes: Array, law: Law) -> Whitened:
    """Whiten all the classes of a law, whose mean has been taken off. No class may have two unsettled modes."""
    samples, _, count = classes.shape
    whitened, log_variances = np.empty(classes.shape), np.empty(count)
    # Each term of a class brings two rows of its own for the start.
    terms = law.memory.weights.shape[1] if isinstance(law, AutoregressiveLaw) else _MOST_DIRECTIONS
    per_class = (samples + 8) * law.N + 2 * terms * min(law.N, _START_STEPS)
    for part in slices(law.correlated, max(1, _BLOCK_VALUES // per_class)):
        block = np.ascontiguousarray(classes[..., part].transpose(2, 0, 1))
        series, logs = _whiten_block(block, law, part)
        whitened[..., part] = series.transpose(1, 2, 0)
        log_variances[part] = logs.mean(axis=1)
    rest = slice(law.correlated, count)
    white = np.maximum(law.white[rest], NO_VARIANCE)
    np.divide(classes[..., rest], np.sqrt(white), out=whitened[..., rest])
    log_variances[rest] = np.log(white)
    return Whitened(whitened[:, 1:], log_variances, whitened[:, 0] if law.stationary else None)


def _whiten_block(series: Array, law: Law, classes: slice, start_steps: int = _START_STEPS) -> tuple[Array, Array]:
    """Series of shape (classes, samples, N + 1), whitened, and the log-variances of their N steps."""
    covariance = law.covariance(classes, start_steps if 2 * start_steps < law.N else None)
    variance, variogram, a = covariance.variance[:, None], covariance.variogram, law.persistence(classes)[:, None]
    of_unsettled = np.zeros(len(a))
    if law.unsettled is not None:
        # A mode that wanders or grows is the one to lose. Only its fresh noise is then left.
        modes = law.unsettled.within(classes)
        a[modes.classes, 0] = modes.coefficients
        of_unsettled[modes.classes] = modes.innovations
    of_steps = (1 - a) ** 2 * (variance - variogram[:, :-1]) + a * curvature(variogram)
    of_steps[:, 0] = np.maximum(of_steps[:, 0] + of_unsettled, NO_VARIANCE)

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
    first = np.zeros((*steps.shape[:2], 1))
    if covariance.start is None:
        unexplained = np.maximum(variance - np.vecdot(rest, rest), 1e-15 * variance + NO_VARIANCE)
        first = (series[..., :1] - steps @ rest.mT) / np.sqrt(unexplained[..., None])
    else:
        steps[..., :reach], log_scales = _rescaled(steps[..., :reach], *np.split(rest, 2, axis=1))
        log_variances[:, 0] += log_scales
    return np.concatenate([first, steps], axis=2), log_variances


def _innovations(autocovariance: Array, stacks: list[Array]) -> tuple[list[Array], Array]:
    """The standardised prediction errors of stacks of series (classes, ·, ≤ n), and the log-variance of each error."""
    count, n = autocovariance.shape
    errors: list[Array] = [np.empty(series.shape) for series in stacks]
    variances = np.empty((count, n))
    orders, done = predictors(autocovariance), 0
    while done < n:
        # The predictors of a run of orders are the rows of one matrix, which is applied to all series at once.
        stop = min(done + max(_RUN, min(done // 2, 64)), n)
        rows, largest = np.zeros((count, stop - done, stop)), np.zeros(count)
        for order in range(done, stop):
            weights, variance, partial, _ = next(orders)
            rows[:, order - done, : order + 1] = weights[:, ::-1]
            variances[:, order] = variance
            if order:
                largest = np.maximum(largest, np.abs(partial))
        for series, out in zip(stacks, errors, strict=True):
            if (end := min(stop, series.shape[2])) > done:
                out[..., done:end] = series[..., :end] @ rows[:, : end - done, :end].mT
        done = stop
        if not largest.max() >= _NEGLIGIBLE:
            break
    variances[:, done:] = variance[:, None]
    for series, out in zip(stacks, errors, strict=True):
        if (end := series.shape[2]) > done:
            size = fft.next_fast_len(end, real=True)
            filtered = fft.irfft(fft.rfft(series, size) * fft.rfft(weights[:, None], size), size)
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
