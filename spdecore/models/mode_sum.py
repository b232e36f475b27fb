"""The covariance of a linear equation between any two points, as a sum over all of its modes.

By the product formulas for sines and cosines, it is made of a few sums F(θ) = Σ g(|n|) cos(n·θ) over all whole
vectors n, one for each mirror image of the second point. Here g is a mode's covariance between the two times.
Such a sum converges slowly, so it is split by a smooth step. The near part is added up. The far part is smooth, and
so equals its own integral. Where that integral's cosine oscillates quickly it adds nothing, and is faded out.
"""

import itertools
import math
import reprlib

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, j0

from spdecore.core import checks
from spdecore.core.arrays import Array, slices
from spdecore.core.box import Box
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.models.on_box import BoxModel, gathered
from spdecore.models.quadrature import with_geometric_rest

#: The widths of the step in mode numbers, and of the fade in radians. Each is complete after twelve widths.
_STEP_WIDTH, _FADE_WIDTH = 5.0, 16.0
#: The far part's nodes are evenly spaced in the logarithm, closely enough to follow the cosine until it has faded.
_LOG_STEP = 1 / 60
_FAR = np.exp(np.arange(0.0, 32.0, _LOG_STEP))
#: A smaller angle is a rounding error of zero.
_NO_ANGLE = 1e-11
_BLOCK_VALUES = 2**22


def covariance_by_modes(
    model: BoxModel, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, stationary: bool
) -> Array:
    """Cov(X(t, x), X(s, y)), for arguments as a user gives them."""
    box = model._box
    first, second = coordinates("x", x, box), coordinates("y", y, box)
    named = {f"{name}{axis + 1}": part[axis] for name, part in (("x", first), ("y", second)) for axis in range(box.dim)}
    t, s, *places = checks.broadcast(t=checks.array("t", t, 0, 1e30), s=checks.array("s", s, 0, 1e30), **named)
    times = np.stack([np.minimum(t, s).ravel(), np.abs(t - s).ravel()], axis=1)
    here, there = np.split(np.stack([place.ravel() for place in places], axis=1), 2, axis=1)

    sums, total = _Sums(model, stationary), np.zeros(t.size)
    for mirrored in itertools.product((False, True)[: box._ends.repeat], repeat=box.dim):
        angles = box._step * np.where(mirrored, here + there, here - there)
        angles = np.abs((angles + math.pi) % math.tau - math.pi)
        total += box._ends.mirror ** sum(mirrored) * sums(times, angles * (angles > _NO_ANGLE))
    if box._ends.held:
        total *= ((np.minimum(here, there) > 0) & (np.maximum(here, there) < box.length)).all(axis=1)
    if not np.isfinite(total).all():
        raise LimitError(f"The covariance overflows by the time {t.max():g}, as modes grow. Use earlier times.")
    return (total / (box._ends.repeat * box.length) ** box.dim).reshape(t.shape)


def coordinates(name: str, position: ArrayLike, box: Box) -> list[Array]:
    """Check for positions in a box, and give their coordinate along each axis. On a ring they may lie anywhere."""
    low, high = (-1e30, 1e30) if box._ends.joined else (0.0, box.length)
    if box.dim == 1:
        return [checks.array(name, position, low, high)]
    if isinstance(position, tuple) and len(position) == 2:
        return [checks.array(name, part, low, high) for part in position]
    points = checks.array(name, position, low, high)
    if points.shape[-1:] != (2,):
        raise ParameterError(f"On the square {name} must be a pair such as (0.25, 0.5), not {reprlib.repr(position)}.")
    return [points[..., 0], points[..., 1]]


class _Sums:
    """F for one equation and start."""

    def __init__(self, model: BoxModel, stationary: bool) -> None:
        box = model._box
        self._dim, self._stationary = box.dim, stationary
        begin = math.ceil(1.25 * model._smooth_beyond / box._step)
        side = np.arange(1 if box._ends.held else 0, begin + 12 * _STEP_WIDTH)
        if side.size**box.dim > MAX_SLOW_MODES:
            raise LimitError(
                f"The operator or the noise has a peak or a jump beyond {side.size**box.dim:,} modes, above the limit "
                f"of {MAX_SLOW_MODES:,}. Use a shorter box."
            )
        #: The near modes, one a column. Each stands for its mirror images as well.
        self._near = np.stack([part.ravel() for part in np.meshgrid(*[side] * box.dim)])
        radii = np.linalg.norm(self._near, axis=0)
        self._near_weights = 2.0 ** np.count_nonzero(self._near, axis=0) * _falling(radii - begin, _STEP_WIDTH)
        self._far = begin + _FAR
        circumference = 2.0 if box.dim == 1 else math.tau * self._far
        self._far_weights = circumference * _LOG_STEP * _FAR * _falling(12 * _STEP_WIDTH - _FAR, _STEP_WIDTH)
        k = box._step * np.concatenate([radii, self._far])
        self._rates, self._noise = model._rate(k), model._noise(k)

    def __call__(self, times: Array, angles: Array) -> Array:
        """F for rows of (the earlier time, the lag) and rows of angles."""
        cases, case_of = np.unique(np.hstack([times, angles]), axis=0, return_inverse=True)
        sums = np.empty(len(cases))
        for part in slices(len(cases), max(1, _BLOCK_VALUES // self._rates.size)):
            # Points on a grid share their times and their angles, so each is worked out once.
            own_times, time_of = np.unique(cases[part, :2], axis=0, return_inverse=True)
            own_angles, angle_of = np.unique(cases[part, 2:], axis=0, return_inverse=True)
            with np.errstate(over="ignore", invalid="ignore"):
                sums[part] = self._table(own_times, own_angles)[time_of.ravel(), angle_of.ravel()]
        return sums[case_of.ravel()]

    def _table(self, times: Array, angles: Array) -> Array:
        """F at every time (down) and every angle (across)."""
        near, far = np.split(self._mode_covariances(times[:, :1], times[:, 1:]), [self._near.shape[1]], axis=1)
        near_waves = np.cos(angles[:, :, None] * self._near).prod(axis=1)
        distances = np.linalg.norm(angles, axis=1, keepdims=True)
        far_waves = (np.cos if self._dim == 1 else j0)(distances * self._far) * _falling(distances * _FAR, _FADE_WIDTH)
        far = far * self._far_weights
        far_part = np.where(distances.T > 0, far @ far_waves.T, with_geometric_rest(far)[:, None])
        return np.asarray((near * self._near_weights) @ near_waves.T + far_part)

    def _mode_covariances(self, earlier: Array, lag: Array) -> Array:
        variances = self._noise * gathered(self._rates, earlier, self._stationary)
        return np.asarray(variances * np.exp(-self._rates * lag))


def _falling(x: Array, width: float) -> Array:
    """A smooth step from 1 at x = 0 to 0 at twelve widths."""
    return np.asarray(erfc(x / width - 6) / 2)
