"""The exact mean and variance of both quadratic variations, for any scheme on the grid at hand."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem

#: In an annotation, marks a value that is None only for the few models that its docstring names.
MaybeNone: TypeAlias = Any


@dataclass(frozen=True)
class Moments:
    """One quadratic variation under a scheme, on a grid.

    Attributes:
        mean: Its exact mean.
        variance: Its exact variance.
        limit: What it tends to on a fine grid. None where no limit is known: for cell averages, and in space for
            a field that is differentiable, as with `hurst` from ¾ on.
        limit_variance: The variance of its normal limit. None where there is none, as for a field that is much
            smoother than a Brownian motion, and for the spatial variation with any `hurst` but ½.
    """

    mean: float
    variance: float
    limit: float | MaybeNone
    limit_variance: float | MaybeNone

    @property
    def z(self) -> float | MaybeNone:
        """How far the mean is from the limit, in standard deviations of the limit. None where that has none."""
        return None if self.limit_variance is None else (self.mean - self.limit) / math.sqrt(self.limit_variance)

    @property
    def spread(self) -> float | MaybeNone:
        """The standard deviation, in standard deviations of the limit. None where that has none."""
        return None if self.limit_variance is None else math.sqrt(self.variance / self.limit_variance)

    def normalise(self, values: ArrayLike) -> Array:
        """Centre and scale values of the variation so that the limit is N(0, 1).

        Outside the limit's regime even exact samples are far from that. To judge a sample, use `score`.

        Args:
            values: Variations, in any shape.

        Returns:
            (values − limit) / √limit_variance.

        Examples:
            >>> Moments(mean=1.1, variance=0.05, limit=1.0, limit_variance=0.25).normalise([1.0, 2.0])
            array([0., 2.])
        """
        if self.limit_variance is None:
            raise ParameterError("This variation has no normal limit to normalise by. Use `score` of Exact's moments.")
        return np.asarray((checks.array("values", values) - self.limit) / math.sqrt(self.limit_variance))

    def score(self, values: ArrayLike) -> Array:
        """Centre and scale values of the variation by its exact mean and variance, which hold on any grid.

        Args:
            values: Variations, in any shape.

        Returns:
            (values − mean) / √variance, which has mean 0 and variance 1 for samples of this scheme.

        Examples:
            >>> Moments(mean=1.5, variance=0.25, limit=1.0, limit_variance=0.2).score([1.0, 2.0])
            array([-1.,  1.])
        """
        if not self.variance:
            raise ParameterError("This variation is the same in every sample, so it has no scores. Use a larger N.")
        return np.asarray((checks.array("values", values) - self.mean) / math.sqrt(self.variance))


@dataclass(frozen=True)
class QVTheory:
    """The result of `qv_theory`.

    Attributes:
        temporal: The moments of `temporal_qv`.
        spatial: The moments of `spatial_qv`. None in two dimensions, where there is no spatial variation.
    """

    temporal: Moments
    spatial: Moments | MaybeNone


def qv_theory(model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None) -> QVTheory:
    """The exact moments of `temporal_qv` and `spatial_qv` of a sample, with no Monte Carlo.

    The cost is that of a few samples, whatever K or L.

    Args:
        model: A `LinearEquation`, a heat equation on the interval, the circle or the square, or the model of a
            parabolic fit.
        grid: The times and positions.
        scheme: How the sample is drawn. The default is `Exact()`.
        initial: The start, as in `simulate`.

    Returns:
        The `temporal` and the `spatial` moments.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
        >>> round(sc.qv_theory(model, sc.Grid(M=10, N=5000), sc.Truncation(K=1000)).temporal.z, 2)
        -2.48
    """
    return theory_of(gaussian_problem(model, grid, scheme, initial))


@cached
@np.errstate(over="ignore", invalid="ignore")
def theory_of(problem: Problem) -> QVTheory:
    """`qv_theory` of a checked problem."""
    law, variations = problem.law, problem.domain.variations
    means, variances = dict.fromkeys(variations, 0.0), dict.fromkeys(variations, 0.0)
    for classes, factor, increments, values in law.all_square_covariances():
        path = None if law.mean is None else law.mean[classes].remaining(law.N + 1)
        for name, variation in variations.items():
            covariance, weights = increments if name == "temporal" else values, variation.weights[classes]
            means[name] += float(np.sum(weights * factor * covariance.trace()))
            variances[name] += 2 * float(np.sum((weights * factor) ** 2 * covariance.squared_norm()))
            if path is not None:
                # A mean μ adds ‖μ‖² to the mean of the sum of squares, and 4μᵀCμ to its variance.
                drift = np.diff(path) if name == "temporal" else path[:, :-1]
                means[name] += float(weights @ (drift**2).sum(axis=1))
                variances[name] += 4 * float(np.sum(weights**2 * factor * covariance.quadratic_form(drift)))
    if not all(map(math.isfinite, [*means.values(), *variances.values()])):
        raise LimitError(f"The variations overflow by T = {problem.grid.T:g}. Use a smaller T, or rescale the field.")
    moments = {
        name: Moments(means[name], max(variances[name], 0.0), variation.limit, variation.limit_variance)
        for name, variation in variations.items()
    }
    return QVTheory(moments["temporal"], moments.get("spatial"))
