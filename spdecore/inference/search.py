"""Maximising the profile likelihood from one start.

This is BFGS within bounds. It is written out because the rows' own scores give it the curvature to
start from, with which it needs a few steps where a library's optimiser, starting blind, needs dozens.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear, minimize

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.inference.coordinates import AXES, HIGHEST, KAPPA, LOWEST, Free
from spdecore.inference.likelihood import Accuracy, predict_at
from spdecore.inference.observations import Observations

#: One evaluation of a fit costs a few hundredths of a second at most, unless the data alone cost more.
SEARCH = Accuracy(tail=1e-6, freeze=1e-4, work=5e8, terms=300_000)
_DIFFERENCE = 1e-6
_LONGEST_STEP = 1.5
_MOST_STEPS = 40
_MOST_SIMPLEX_CALLS = 150


@dataclass(frozen=True, eq=False)
class Profile:
    """The log-likelihood, up to a constant and with the amplitude at its best, for a predictor of fixed order.

    Where each site has a mean of its own it is the restricted likelihood, which allows for their estimation.
    It calls `tick` at each evaluation, so that a caller can give up.
    """

    data: Observations
    order: int
    tick: Callable[[], None] = lambda: None
    accuracy: Accuracy = SEARCH

    def rows(self, point: Array) -> Array:
        """What each row adds. It is −∞ where the likelihood is singular or too costly."""
        self.tick()
        data, count = self.data, len(self.data.rows)
        try:
            prediction = predict_at(data, point, self.accuracy, self.order)
        except (np.linalg.LinAlgError, LimitError):
            return np.full(count, -math.inf)
        squares = np.einsum("ij,ij->i", prediction.residuals, prediction.residuals)
        best_amplitude = squares.sum() / data.degrees_of_freedom
        # The amplitude and the tilt scale every row alike, and each adds to the log-determinant of its covariance.
        scaling = data.x.size * math.log(best_amplitude) - point[KAPPA] * data.x.sum()
        # The restricted likelihood counts one row fewer, and adds the information on the means. All rows share that.
        counted_rows = data.degrees_of_freedom / data.x.size
        shared = (scaling * counted_rows + prediction.mean_log_determinant) / count
        return np.asarray(-(prediction.log_determinants + squares / best_amplitude + shared) / 2)

    def __call__(self, point: Array) -> float:
        return float(self.rows(point).sum())


@dataclass(frozen=True, eq=False)
class LocalMaximum:
    """Where a search ended, the profile's `value` there, and its curvature in the free coordinates if known."""

    point: Array
    value: float
    converged: bool
    curvature: Array | None = None


def maximise(
    profile: Profile,
    start: Array,
    free: Free,
    tolerance: float,
    curvature: Array | None = None,
    needed: float = -math.inf,
) -> LocalMaximum:
    """Move the `free` coordinates uphill, until less than `tolerance` is left to gain.

    A `curvature` that is known from a like profile saves the steps that it would take to learn. The search
    gives up once the value that is `needed` is out of reach at its pace, in the steps that it has left.
    """
    point, rows = start, profile.rows(start)
    gradient, moved = np.zeros(len(free)), np.zeros(len(free))
    for count in range(_MOST_STEPS):
        value = float(rows.sum())
        scores = _scores(profile, point, rows, free)
        if not np.isfinite(scores).all():
            return LocalMaximum(point, value, False)
        gradient, change = scores.sum(axis=1), gradient - scores.sum(axis=1)
        # Far from the maximum the curvature changes too fast to be learnt step by step.
        if curvature is None or np.abs(moved).max() > _LONGEST_STEP / 3:
            curvature = _outer_curvature(scores)
        elif count:
            curvature = _updated(curvature, moved, change)
        step = _best_step(curvature, gradient, point, free)
        gain = gradient @ step[free]  # twice what the quadratic model expects of the step
        if gain < 2 * tolerance:
            return LocalMaximum(point, value, True, curvature)
        if count > 1 and value + (_MOST_STEPS - count) * gain < needed:
            return LocalMaximum(point, value, False, curvature)
        # Armijo's rule: shorten the step until it gains a fair share of what the slope promises.
        for length in 0.3 ** np.arange(7):
            trial = np.clip(point + length * step, LOWEST, HIGHEST)
            if (rows := profile.rows(trial)).sum() > value + 0.05 * length * gain:
                break
        else:
            return LocalMaximum(point, value, False, curvature)
        point, moved = trial, (trial - point)[free]
    return LocalMaximum(point, float(rows.sum()), False, curvature)


def continue_by_simplex(profile: Profile, stuck: LocalMaximum, free: Free, tolerance: float) -> LocalMaximum:
    """Go on by Nelder and Mead's method from where `maximise` did not converge, as on a kink."""
    if stuck.converged or stuck.curvature is None:
        return stuck
    # Along these axes a unit step is about one standard error, which suits a simplex of one size.
    axes = np.linalg.inv(np.linalg.cholesky(stuck.curvature + np.eye(len(free)))) @ AXES[free]

    def place(offsets: Array) -> Array:
        return np.asarray(np.clip(stuck.point + offsets @ axes, LOWEST, HIGHEST))

    simplex = np.eye(len(free) + 1, len(free), -1) / 2
    result = minimize(  # type: ignore[call-overload]  # the stubs lack two of Nelder-Mead's options
        lambda offsets: min(stuck.value - profile(place(offsets)), 1e300),
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 0.1, "fatol": 10 * tolerance, "maxfev": _MOST_SIMPLEX_CALLS},
    )
    return LocalMaximum(place(result.x), stuck.value - float(result.fun), bool(result.success), stuck.curvature)


def _scores(profile: Profile, point: Array, rows: Array, free: Free) -> Array:
    """The slope of each row's log-likelihood (across) in each free coordinate (down)."""
    with np.errstate(invalid="ignore"):
        return np.array([profile.rows(point + _DIFFERENCE * axis) - rows for axis in AXES[free]]) / _DIFFERENCE


def _outer_curvature(scores: Array) -> Array:
    """The covariance of the scores, which for a true model is the curvature (Berndt, Hall, Hall and Hausman)."""
    centred = scores - scores.mean(axis=1, keepdims=True)
    outer = centred @ centred.T
    return np.asarray(outer + np.diag(1e-9 * outer.diagonal() + 1e-4))


def _updated(curvature: Array, moved: Array, change: Array) -> Array:
    """The BFGS update, with Powell's damping to keep it positive definite."""
    expected = curvature @ moved
    before, after = moved @ expected, moved @ change
    if after < 0.2 * before:
        change = expected + 0.8 * before / (before - after) * (change - expected)
    updated = curvature - np.outer(expected, expected) / before + np.outer(change, change) / (moved @ change)
    return np.asarray(updated + np.diag(1e-12 * curvature.diagonal()))


def _best_step(curvature: Array, gradient: Array, point: Array, free: Free) -> Array:
    """The step to the maximum of the quadratic model, within the bounds and not too far."""
    step = np.zeros(point.size)
    low, high = np.maximum(LOWEST - point, -_LONGEST_STEP)[free], np.minimum(HIGHEST - point, _LONGEST_STEP)[free]
    root = np.linalg.cholesky(curvature)
    step[free] = lsq_linear(root.T, np.linalg.solve(root, gradient), (low, high), method="bvls").x
    return step
