"""The bias of truncation and of replacement, for every K and L."""

import bisect
import dataclasses
import math
from collections.abc import Callable

import numpy as np

from spdecore.analysis.theory import Moments, theory_of
from spdecore.analysis.variations import VARIATIONS
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model
from spdecore.core.start import Initial, Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import mean_squares_of_mode
from spdecore.gaussian.domains.heat import HeatDomain
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem


class Bias:
    """A scheme's mean of one variation less Exact's, in exact standard deviations."""

    def __init__(self, problem: Problem, variation: str) -> None:
        self.exact: Moments = getattr(theory_of(problem), variation)
        self._problem, self._row = problem, VARIATIONS.index(variation)
        # Exact has no spatial variation at all when its only row is the zero start.
        self._deviation = math.sqrt(self.exact.variance) or math.inf
        self._weights = problem.domain.variations[variation].weights / self._deviation

    def truncation(self, K: int) -> float:
        """The bias of `Truncation(K)`. It is never positive."""
        return min(self._of_law(None, K), 0.0)

    def replacement(self, L: int) -> float:
        """The bias of `Replacement(L)`."""
        return self._of_law(self._problem.domain.first_replaced(L) - 1, None)

    def least_K(self, max_bias: float) -> int | None:
        """The least K with a bias of at most `max_bias` in size, or None if it is above the limit on K."""
        return _least_cutoff(lambda K: self.truncation(K) >= -max_bias)

    def least_L(self, max_bias: float) -> int:
        """The least L with a bias of at most `max_bias` in size."""
        return _least_cutoff(lambda L: abs(self.replacement(L)) <= max_bias) or MAX_CUTOFF

    def _of_law(self, remembered: int | None, kept: int | None) -> float:
        law = self._problem.domain.law(self._problem.start, remembered, kept)
        return float(self._weights @ law.mean_squares()[self._row]) - self.exact.mean / self._deviation


class _BiasByMode(Bias):
    """The same, far faster, for the heat equation in one dimension.

    Each mode adds its own share to the mean. So one running sum over the slow modes, and the closed form for the white
    ones after them, give the bias at every K and L.
    """

    def __init__(self, problem: Problem, variation: str, classes: AliasClasses) -> None:
        super().__init__(problem, variation)
        self._classes, self._last = classes, classes.last_slow_mode
        N, stationary = problem.grid.N, problem.start.stationary
        white = mean_squares_of_mode(np.array(np.inf), N, stationary)[self._row]
        self._white_weights: Array = self._weights * white

        count = classes.count_with(self._last)
        terms, modes = classes.terms(count, 0, self._last), classes.modes(count, self._last)
        scale = self._weights[:count, None] * terms.weights
        true = mean_squares_of_mode(terms.rates, N, stationary)[self._row]

        def from_each_mode_on(shares: Array) -> Array:
            by_mode = np.bincount(modes.ravel(), shares.ravel(), minlength=self._last + 2)
            return np.cumsum(by_mode[::-1], dtype=float)[::-1]

        # At the place l: what dropping the slow modes from l on loses, and what making them white adds.
        self._dropped = from_each_mode_on(scale * true)
        self._whitened = from_each_mode_on(scale * (white - true))

    def truncation(self, K: int) -> float:
        white = self._white_weights @ self._classes.tail(max(K, self._last))
        return -float(self._dropped[min(K, self._last) + 1] + white)

    def replacement(self, L: int) -> float:
        return float(self._whitened[min(self._problem.domain.first_replaced(L), self._last + 1)])


def bias_of(model: Model, grid: Grid, variation: str, initial: Initial = None) -> Bias:
    """The biases that come from the noise. A profile counts as the zero start."""
    problem = gaussian_problem(model, grid, None, initial)
    if problem.start.profile is not None:
        problem = dataclasses.replace(problem, start=Start("zero"))
    variation = "temporal" if checks.in_time("variation", variation) else "spatial"
    if variation not in problem.domain.variations:
        raise ParameterError(
            f"{type(model).__name__} has no spatial variation in two dimensions. Use variation='temporal'."
        )
    return _bias(problem, variation)


def choose_K(
    model: Model, grid: Grid, variation: str = "temporal", max_bias: float = 0.1, initial: Initial = None
) -> int:
    """How many modes `Truncation` needs on a grid.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        variation: "temporal" or "spatial"; "time" and "space" mean the same.
        max_bias: The most that the variation's mean may fall short of Exact's, in exact standard deviations.
        initial: "stationary" or "zero". The default is the model's.

    Returns:
        The least K that keeps the bias within `max_bias`.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
        >>> sc.choose_K(model, sc.Grid(M=10, N=5000), "temporal", max_bias=0.1)
        24811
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
    domain = problem.domain
    if isinstance(domain, HeatDomain) and domain.model._hurst == 0.5:
        return _BiasByMode(problem, variation, domain.classes)
    return Bias(problem, variation)


def _least_cutoff(enough: Callable[[int], bool]) -> int | None:
    """The least cut-off that is enough, given that all larger ones are too, or None if it is above the limit."""
    high = 1
    while not enough(high):
        if high == MAX_CUTOFF:
            return None
        high = min(32 * high, MAX_CUTOFF)
    return bisect.bisect_left(range(high), True, lo=1, key=enough)
