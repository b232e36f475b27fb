"""Summing jumps under a user's kernel G(t, x, s, y). Nothing is known about it, so every pair is evaluated."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import ParameterError
from spdecore.core.field import Jumps
from spdecore.jumps.feedback import weight

Kernel: TypeAlias = Callable[[Any, Any, Any, Any], Any]


def weights_at_jumps(jumps: Jumps, y0: Array, sigma: Callable[[Any], Any], kernel: Kernel) -> Array:
    """σ(Y(τ_j, ξ_j))·J_j for each jump, given Y₀ there."""
    weights = np.zeros(len(jumps))
    for j, t in enumerate(jumps.t):
        y = y0[j] + _sum_at(t, jumps.x[j : j + 1], jumps, weights, kernel)[0]
        weights[j] = weight(sigma, y, jumps.size[j], t)
    return weights


def add_to_grid(values: Array, times: Array, points: Array, jumps: Jumps, weights: Array, kernel: Kernel) -> None:
    """Add Σ_j G(t, x, τ_j, ξ_j)·weights[j] to `values`. `points` lists the positions of one time slice."""
    for t, plane in zip(times, values, strict=True):
        plane += _sum_at(t, points, jumps, weights, kernel).reshape(plane.shape)


def _sum_at(t: float, points: Array, jumps: Jumps, weights: Array, kernel: Kernel) -> Array:
    total = np.zeros(len(points))
    past = int(np.searchsorted(jumps.t, t))
    for block in blocks(len(points) if past else 0, past):
        x = points[block, None]
        try:
            given = np.broadcast_to(kernel(t, x, jumps.t[None, :past], jumps.x[None, :past]), (len(x), past))
        except CALL_ERRORS as error:
            raise ParameterError(
                f"kernel must take arrays (t, x, s, y) that broadcast, and give a number for each, but failed: {error}"
            ) from error
        total[block] = checks.array("kernel", given) @ weights[:past]
    return total
