"""Drawing classes value by value, with one normal for each.

A class is a few AR(1) terms and a white one. Given its past, its next value is normal, with a mean and a variance
that the Kalman filter computes. Drawing each value so is the Cholesky factor of the class's covariance at work. That
holds for terms that decay, wander or grow alike, and it moves smoothly with the parameters. The filter's gains settle
after a few steps, and from then on it is a plain recursion.

Series have the shape (times, replications, classes), and the filter's state (replications, terms, classes).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.recurrence import recur
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.terms import Terms

_MOST_TERMS = 6
#: The filter settles about as fast as a class's second term decays. It is used if that rate is at least this.
_SLOWEST_SETTLING = 0.02
#: The gains have settled when a step changes the filter's covariance by less than this share.
_SETTLED = 1e-14


class Filter:
    """Turns normals into the values that follow a known `state` of the terms, which is zero at first."""

    def __init__(self, terms: Terms, white: Array, reps: int) -> None:
        self._a = np.ascontiguousarray(terms.coefficients.T)
        self.state: Array = np.zeros((reps, *self._a.shape))
        self._gains = _gains(self._a, np.ascontiguousarray(terms.innovations.T), white)
        self._gain = next(self._gains)

    def advance(self, series: Array) -> None:
        """Turn the normals of the next few times into values, in place."""
        while len(series) and not self._gain.settled:
            self.state = _advance(series[:1], self.state, self._a, self._gain)
            series, self._gain = series[1:], next(self._gains)
        if len(series):
            self.state = _advance(series, self.state, self._a, self._gain)


@dataclass(frozen=True, eq=False)
class _Gain:
    """What one normal adds to each term's prediction [term, class], and to the white part of the value [class]."""

    on_terms: Array
    on_white: Array
    settled: bool


def _gains(a: Array, innovations: Array, white: Array) -> Iterator[_Gain]:
    """The Kalman filter's gains at the steps 1, 2, … after a known state, until they have settled."""
    fresh = np.eye(len(a))[:, :, None] * innovations
    carried = a[:, None] * a
    uncertainty = fresh  # the covariance [term, term, class] of the terms, given the values before
    while True:
        with_value = uncertainty.sum(axis=1)
        deviation = np.sqrt(np.maximum(with_value.sum(axis=0) + white, 1e-300))
        on_terms = with_value / deviation
        following = carried * (uncertainty - on_terms[:, None] * on_terms) + fresh
        change = np.abs(following - uncertainty).max(axis=(0, 1))
        settled = bool((change <= _SETTLED * (np.trace(following) + white)).all())
        yield _Gain(on_terms, white / deviation, settled)
        uncertainty = following


def _advance(rows: Array, state: Array, a: Array, gain: _Gain) -> Array:
    """Turn some rows of normals into values, in place, and give the state after the last of them."""
    states = rows[:, :, None] * gain.on_terms
    states[0] += a * state
    recur(a, states)
    rows *= gain.on_white
    for term in range(len(a)):
        rows += states[:, :, term]
    return np.asarray(states[-1])


def terms_of(law: AutoregressiveLaw) -> tuple[Terms, Array]:
    """The terms of the correlated classes with the unsettled ones first, and the white variance of all classes."""
    memory: Decay = law.memory
    rates, innovations = memory.rates, memory.weights * -np.expm1(-2 * memory.rates)
    negative = np.full(rates.shape, False) if memory.negative is None else memory.negative
    if (modes := law.unsettled) is not None:
        column = np.arange(len(modes)) - np.searchsorted(modes.classes, modes.classes)
        more = ((0, 0), (int(column.max()) + 1, 0))
        rates = np.pad(rates, more, constant_values=2 * FORGOTTEN)
        innovations, negative = np.pad(innovations, more), np.pad(negative, more)
        place = modes.classes, column
        rates[place], innovations[place], negative[place] = modes.rates, modes.innovations, modes.negative
    terms, forgetting = Terms(rates, innovations, negative if negative.any() else None).slow_first()
    white = law.white.copy()
    white[: law.correlated] += forgetting
    return terms, white


def settles_quickly(terms: Terms, white: Array) -> bool:
    """Whether the filter is cheap for these terms. A value that is mostly white says little, which slows it too."""
    columns = terms.rates.shape[1]
    if columns > _MOST_TERMS or (columns > 1 and terms.rates[:, 1].min() < _SLOWEST_SETTLING):
        return False
    is_slow = np.abs(terms.rates[:, 0]) < _SLOWEST_SETTLING
    return not (is_slow & (terms.innovations[:, 0] < _SLOWEST_SETTLING**2 * white)).any()
