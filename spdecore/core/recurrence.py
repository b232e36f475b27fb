"""The recursion x[i] = a · x[i − 1] + drive[i], for many series at once."""

import itertools
import math

import numpy as np

from spdecore.core.arrays import Array

#: With this many series, one step takes longer in arithmetic than in Python.
_WIDE = 512


def recur(a: Array, series: Array) -> None:
    """Turn drives into their series, in place. Time runs along the first axis, and `a` broadcasts to one time.

    The rounding depends on `a` and the number of times only, so a series is the same however many are run with it.
    """
    if a.size >= _WIDE or len(series) < 64:
        _step_by_step(a, series)
        return
    # Too few series to keep NumPy busy. So cut time into stretches, run them side by side from zero, and then add
    # to each what is left of the end of the one before.
    length = math.isqrt(len(series))
    count = len(series) // length
    stretches = series[: count * length].reshape(count, length, *series.shape[1:])
    _step_by_step(a, stretches.swapaxes(0, 1))
    left = a ** np.arange(1.0, length + 1).reshape(-1, *[1] * (series.ndim - 1))
    for before, stretch in itertools.pairwise(stretches):
        stretch += left * before[-1]
    _step_by_step(a, series[count * length - 1 :])


def _step_by_step(a: Array, series: Array) -> None:
    carried = np.empty(series.shape[1:])
    for before, now in itertools.pairwise(series):
        now += np.multiply(a, before, out=carried)
