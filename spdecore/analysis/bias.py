"""The bias of truncation and of replacement, for every K and L at once."""

import bisect
import dataclasses
import math

import numpy as np

from spdecore.analysis.theory import Moments, theory_of
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model
from spdecore.core.start import Initial, Start
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem


class Bias:
    """A scheme's mean of one variation less Exact's, in exact standard deviations.

    Each mode adds its own share to the mean, so a bias is a sum over the modes a scheme changes.
    """

    def __init__(self, problem: Problem, variation: str) -> None:
        self.exact: Moments = getattr(theory_of(problem), variation)
        self.classes = classes = problem.domain.classes
        self._last = last = classes.last_slow_mode
        N, stationary = problem.grid.N, problem.start.stationary
        # Exact has no spatial variation at all when its only row is the zero start.
        deviation = math.sqrt(self.exact.variance) or math.inf
        weights = getattr(problem.domain, variation).weights / deviation
        white = _mean_square(variation, np.array(np.inf), N, stationary)
        self._white_weights: Array = weights * white

        count = classes.count_with(last)
        terms, modes = classes.terms(count, 0, last), classes.modes(count, last)
        scale = weights[:count, None] * terms.weights
        true = _mean_square(variation, terms.rates, N, stationary)

        def from_each_mode_on(shares: Array) -> Array:
            by_mode = np.bincount(modes.ravel(), shares.ravel(), minlength=last + 2)
            return np.cumsum(by_mode[::-1], dtype=float)[::-1]

        self._dropped = from_each_mode_on(scale * true)
        self._whitened = from_each_mode_on(scale * (white - true))

    def truncation(self, K: int) -> float:
        """The bias of `Truncation(K)`. It is never positive."""
        white = self._white_weights @ self.classes.tail(max(K, self._last))
        return -float(self._dropped[min(K, self._last) + 1] + white)

    def replacement(self, L: int) -> float:
        """The bias of `Replacement(L)`."""
        return float(self._whitened[min(self.classes.first_replaced(L), self._last + 1)])

    def least_K(self, max_bias: float) -> int | None:
        """The least K with a bias of at most `max_bias` in size, or None if it is above the limit on K."""
        enough = 1
        while self.truncation(enough) < -max_bias:
            if enough == MAX_CUTOFF:
                return None
            enough = min(32 * enough, MAX_CUTOFF)
        return bisect.bisect_left(range(enough), True, lo=1, key=lambda K: self.truncation(K) >= -max_bias)

    def least_L(self, max_bias: float) -> int:
        """The least L with a bias of at most `max_bias` in size."""
        candidates = range(1, 2 * self._last // self.classes.period + 2)
        return candidates[bisect.bisect_left(candidates, True, key=lambda L: abs(self.replacement(L)) <= max_bias)]


def bias_of(model: Model, grid: Grid, variation: str, initial: Initial = None) -> Bias:
    """The biases that come from the noise. A profile counts as the zero start."""
    problem = gaussian_problem(model, grid, None, initial)
    if problem.start.profile is not None:
        problem = dataclasses.replace(problem, start=Start("zero"))
    return _bias(problem, "temporal" if checks.in_time("variation", variation) else "spatial")


def choose_K(
    model: Model, grid: Grid, variation: str = "temporal", max_bias: float = 0.1, initial: Initial = None
) -> int:
    """The least K that brings the mean of a variation within `max_bias` exact standard deviations of Exact's.

    `variation` is "temporal" or "spatial", and `initial` is "stationary" or "zero".
    """
    if initial is not None and not isinstance(initial, str):
        raise ParameterError(
            "initial must be 'stationary' or 'zero' here. For a profile, use 'zero': it has the same noise."
        )
    K = bias_of(model, grid, variation, initial).least_K(checks.positive("max_bias", max_bias))
    if K is None:
        raise LimitError(
            f"No K up to the limit of {MAX_CUTOFF:,} reaches max_bias = {max_bias:g}. Raise max_bias, or use Exact()."
        )
    return K


@cached
def _bias(problem: Problem, variation: str) -> Bias:
    return Bias(problem, variation)


def _mean_square(variation: str, rates: Array, N: int, stationary: bool) -> Array:
    """E Σ_{i<N} of the squared increments, or squared values, of AR(1) series with stationary variance 1."""
    # The zero start lacks the share a^(2i) of the variance at step i.
    lacking = 0.0 if stationary else np.expm1(-2 * N * rates) / np.expm1(-2 * rates)
    if variation == "spatial":
        return np.full(rates.shape, N - lacking)
    loss = -np.expm1(-rates)
    return np.asarray(2 * N * loss - loss**2 * lacking)
