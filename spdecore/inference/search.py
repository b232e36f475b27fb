"""Climbing the profile likelihood from one start.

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
from spdecore.inference.coordinates import HIGHEST, KAPPA, LOWEST, modes_at
from spdecore.inference.likelihood import Effort, predict
from spdecore.inference.observations import Observations

#: One evaluation of a fit costs a few hundredths of a second at most, unless the data alone cost more.
SEARCH = Effort(tail=1e-6, freeze=1e-4, work=5e8, terms=300_000)
_DIFFERENCE = 1e-6
_LONGEST_STEP = 1.5
_MOST_STEPS = 40
_MOST_SIMPLEX_CALLS = 150


@dataclass(frozen=True, eq=False)
class Profile:
    """The log-likelihood, up to a constant and with the amplitude at its best, for a predictor of fixed order.

    It calls `tick` at each evaluation, so that a caller can give up.
    """

    data: Observations
    order: int
    tick: Callable[[], None] = lambda: None

    def rows(self, point: Array) -> Array:
        """What each row adds. It is −∞ where the likelihood is singular or too costly."""
        self.tick()
        data, kappa = self.data, point[KAPPA]
        try:
            prediction = predict(data, modes_at(point), kappa, SEARCH, self.order)
        except (np.linalg.LinAlgError, LimitError):
            return np.full(len(data.rows), -math.inf)
        squares = np.einsum("ij,ij->i", prediction.residuals, prediction.residuals)
        scale = squares.sum() / data.rows.size
        constant = data.x.size * math.log(scale) - kappa * data.x.sum()
        return np.asarray(-(prediction.log_determinants + squares / scale + constant) / 2)

    def __call__(self, point: Array) -> float:
        return float(self.rows(point).sum())


@dataclass(frozen=True, eq=False)
class Summit:
    """Where a climb ended, and the curvature there as far as it is known."""

    point: Array
    height: float
    converged: bool
    curvature: Array | None = None


def climb(profile: Profile, start: Array, free: int, tolerance: float) -> Summit:
    """Move the first `free` coordinates uphill, until less than `tolerance` is left to gain."""
    point, rows = start, profile.rows(start)
    curvature: Array = np.eye(free)
    gradient, moved = np.zeros(free), np.zeros(free)
    for count in range(_MOST_STEPS):
        height = float(rows.sum())
        scores = _scores(profile, point, rows, free)
        if not np.isfinite(scores).all():
            return Summit(point, height, False)
        gradient, change = scores.sum(axis=1), gradient - scores.sum(axis=1)
        # Far from the summit the curvature changes too fast to be learnt step by step.
        fresh = count == 0 or np.abs(moved).max() > _LONGEST_STEP / 3
        curvature = _outer_curvature(scores) if fresh else _updated(curvature, moved, change)
        step = _best_step(curvature, gradient, point)
        if gradient @ step[:free] < 2 * tolerance:
            return Summit(point, height, True, curvature)
        for length in 0.3 ** np.arange(7):
            trial = np.clip(point + length * step, LOWEST, HIGHEST)
            if (rows := profile.rows(trial)).sum() > height + 0.05 * length * gradient @ step[:free]:
                break
        else:
            return Summit(point, height, False, curvature)
        point, moved = trial, (trial - point)[:free]
    return Summit(point, float(rows.sum()), False, curvature)


def crawl(profile: Profile, summit: Summit, tolerance: float) -> Summit:
    """Go on without derivatives from where `climb` got stuck, as it does on a kink."""
    if summit.converged or summit.curvature is None:
        return summit
    free = len(summit.curvature)
    axes = np.zeros((free, summit.point.size))
    axes[:, :free] = np.linalg.inv(np.linalg.cholesky(summit.curvature + np.eye(free)))

    def place(offsets: Array) -> Array:
        return np.asarray(np.clip(summit.point + offsets @ axes, LOWEST, HIGHEST))

    simplex = np.eye(free + 1, free, -1) / 2
    result = minimize(  # type: ignore[call-overload]  # the stubs lack two of Nelder-Mead's options
        lambda offsets: min(summit.height - profile(place(offsets)), 1e300),
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 0.1, "fatol": 10 * tolerance, "maxfev": _MOST_SIMPLEX_CALLS},
    )
    return Summit(place(result.x), summit.height - float(result.fun), bool(result.success), summit.curvature)


def _scores(profile: Profile, point: Array, rows: Array, free: int) -> Array:
    with np.errstate(invalid="ignore"):
        return np.array([profile.rows(point + _DIFFERENCE * axis) - rows for axis in np.eye(4)[:free]]) / _DIFFERENCE


def _outer_curvature(scores: Array) -> Array:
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


def _best_step(curvature: Array, gradient: Array, point: Array) -> Array:
    """The summit of the quadratic model, within the bounds and not too far."""
    free, step = gradient.size, np.zeros(point.size)
    low, high = np.maximum(LOWEST - point, -_LONGEST_STEP)[:free], np.minimum(HIGHEST - point, _LONGEST_STEP)[:free]
    root = np.linalg.cholesky(curvature)
    step[:free] = lsq_linear(root.T, np.linalg.solve(root, gradient), (low, high), method="bvls").x
    return step
