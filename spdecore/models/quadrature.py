"""Integrals over time whose integrand may have a power singularity at either end, and any scale in between."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from spdecore.core.arrays import Array, blocks

#: The trapezoid rule in v, where the share of the way is 1/(1 + e^(−v)). Its error is about e^(−π²/_STEP).
_STEP = 0.35
_NODES = np.arange(-80.0, 36.0, _STEP)
_FROM_LEFT, _FROM_RIGHT = expit(_NODES), expit(-_NODES)


def integral(integrand: Callable[..., Array], length: Array, *arguments: Array) -> Array:
    """The integral over a stretch of each `length`, point by point along arrays of one shape.

    The integrand is called with the distances to the left and to the right end, which keep their digits where
    they are tiny, and then with the `arguments`. The nodes run across.
    """
    total = np.zeros(length.size)
    points = np.flatnonzero(length > 1e-250)
    columns = [array.reshape(-1, 1) for array in (length, *arguments)]
    for part in blocks(points.size, _NODES.size):
        whole, *rest = (column[points[part]] for column in columns)
        terms = integrand(whole * _FROM_LEFT, whole * _FROM_RIGHT, *rest) * (_STEP * _FROM_LEFT * _FROM_RIGHT)
        beyond = _geometric_rest(terms[:, 0], terms[:, 1]) + _geometric_rest(terms[:, -1], terms[:, -2])
        total[points[part]] = whole[:, 0] * (terms.sum(axis=1) + beyond)
    return total.reshape(length.shape)


def with_geometric_rest(terms: Array) -> Array:
    """The sum along the last axis, and of the geometric series that its last two terms begin."""
    return np.asarray(terms.sum(axis=-1) + _geometric_rest(terms[..., -1], terms[..., -2]))


def _geometric_rest(last: Array, before: Array) -> Array:
    """Near an end the integrand is a plain power, so the terms beyond the last form a geometric series."""
    falling = np.abs(last) < np.abs(before)
    ratio = np.divide(last, before, out=np.zeros(last.shape), where=falling)
    return np.asarray(last * ratio / (1 - ratio))
