"""How far the replacement method is from the truth, in total variation."""

import bisect
import math

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import blocks
from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model
from spdecore.core.start import Initial
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.covariances import Covariances
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.domains.heat import heat_classes
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem


def tv_bound(model: Model, grid: Grid, L: int, initial: Initial = None) -> float:
    """An upper bound on the total variation distance between `Replacement(L)` and the true solution.

    No event, and so no test, has probabilities under the two that differ by more. This is
    inequality (8) of Hildebrandt's paper, computed instead of estimated.

    Args:
        model: A heat equation with white noise, on the interval or the circle.
        grid: The times and positions.
        L: The modes that keep their dynamics in each alias class.
        initial: The start, as in `simulate`.

    Returns:
        A number from 0 to 1.

    Examples:
        >>> import spdecore as sc
        >>> sc.tv_bound(sc.HeatEquation(), sc.Grid(M=10, N=5000), L=10) < 1e-6
        True
    """
    return _bound(gaussian_problem(model, grid, None, initial), checks.integer("L", L, 1, MAX_CUTOFF))


def choose_L(model: Model, grid: Grid, tv: float = 0.01, initial: Initial = None) -> int:
    """How many modes of each alias class `Replacement` needs on a grid.

    Args:
        model: A heat equation with white noise, on the interval or the circle.
        grid: The times and positions.
        tv: The largest total variation distance from the true solution that will do.
        initial: The start, as in `simulate`.

    Returns:
        The least L whose `tv_bound` is at most `tv`.

    Examples:
        >>> import spdecore as sc
        >>> sc.choose_L(sc.HeatEquation(sigma2=0.1, theta2=0.5), sc.Grid(M=10, N=5000), tv=0.01)
        9
    """
    problem = gaussian_problem(model, grid, None, initial)
    tv = checks.positive("tv", tv)
    classes = _classes(problem)
    # The bound falls with L, and is 0 once only white modes are replaced.
    candidates = range(1, 2 * classes.last_slow_mode // classes.period + 2)
    return candidates[bisect.bisect_left(candidates, True, key=lambda L: _bound(problem, L) <= tv)]


@cached
def _bound(problem: Problem, L: int) -> float:
    classes, N = _classes(problem), problem.grid.N
    first, last = problem.domain.first_replaced(L), classes.last_slow_mode
    if first > last:
        return 0.0
    replaced = classes.terms(len(classes), first, last)
    variance = classes.tail(first - 1)
    # Lags beyond the memory of the slowest replaced mode add nothing.
    reach = int(min(FORGOTTEN / replaced.rates.min(), 2 * N)) + 1
    total = 0.0
    for rows in blocks(len(classes), 2 * N + 1):
        correlation = np.zeros((rows.stop - rows.start, 2 * N + 1))
        correlation[:, 1:reach] = replaced[rows].remaining(reach)[:, 1:] / variance[rows, None]
        if problem.start.stationary:
            error = Covariances(correlation[:, : N + 1])
        else:
            error = Covariances(correlation[:, :N], -correlation[:, 2:])
        total += float(error.squared_norm().sum())
        if 1.5 * math.sqrt(total) >= 1:
            return 1.0
    return 1.5 * math.sqrt(total)


def _classes(problem: Problem) -> AliasClasses:
    return heat_classes(problem.domain, "The bound on total variation")
