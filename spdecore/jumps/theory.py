"""What is known exactly about a setting: the terms of its error bound, and its mean."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, exprel

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.jumps.feedback import MAX_HEIGHT, overflow
from spdecore.jumps.schemes import JumpScheme, series_of
from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.models.sigmas import LinearSigma

#: With a linear σ, the mean is given only if the margin can move it by less than this share.
_MARGIN_EFFECT = 1e-3
#: Integrals over time s run from t back to t·e^(−_DEPTH), below which the integrand is a plain power.
_DEPTH = 60


@dataclass(frozen=True)
class JumpError:
    """The terms of the bound C·(r₁ + r₂ + r₃) on the L^p error. C depends on T and σ, but not on the scheme.

    Attributes:
        p: The order of the norm.
        r1: From the jumps beyond the margin. None for a user's own kernel.
        r2: From the spread of the dropped jumps.
        r3: From their mean. It is zero for a symmetric measure, and for p ≤ 1.
        dropped_share: The share of ∫|z|^p π(dz) that is dropped.
        drawn: The expected number of arrivals.
        kept: The expected number of jumps. Only thinning keeps fewer than it draws.
    """

    p: float
    r1: float | None
    r2: float
    r3: float
    dropped_share: float
    drawn: float
    kept: float


def jump_error(model: LevyHeatEquation, grid: Grid, scheme: JumpScheme, p: float | None = None) -> JumpError:
    """The error terms of Chen, Chong and Klüppelberg, up to the time `grid.T`.

    The default p is 2. In two dimensions, where the variance is infinite, it is halfway from max(β, 1) to 2.

    Args:
        model: The equation.
        grid: Only its last time matters.
        scheme: A `JumpSeries` or a `JumpCutoff`.
        p: The order of the norm.

    Returns:
        The three terms of the bound, and how many jumps the scheme draws and keeps.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure(gamma=10, lam=0.1))
        >>> round(sc.jump_error(model, sc.Grid(M=10, N=10), sc.JumpSeries(level=50)).r3, 4)  # 100·e⁻⁵
        0.6738
    """
    series = series_of(model, scheme)
    T = checks.instance("grid", grid, Grid, "Grid(M=10, N=100)").T
    p, intensity = model.moment_order(p), series.intensity
    if math.isinf(drawn := series.drawn * model.volume(T)):
        raise LimitError(f"{scheme!r} keeps too many jumps to count in floating point. Use a larger epsilon.")
    root, drifts = 1 / max(p, 1.0), p > 1 and not intensity.symmetric
    r1 = None
    if model.kernel is None:
        # The most is lost at the last time, in a corner of the window.
        corner = np.array([T]), np.full((1, model.dim), model.window[0])
        r1 = float(_outside(model, p, *corner)[0] ** root + drifts * _outside(model, 1, *corner)[0])
    share = series.dropped_share(p)
    r2 = math.pow(share * intensity.moment(p), root)
    r3 = series.dropped_share(1) * intensity.moment(1) if drifts else 0.0
    return JumpError(p, r1, r2, r3, share, drawn, series.kept * model.volume(T))


def jump_mean(model: LevyHeatEquation, scheme: JumpScheme, t: ArrayLike, x: ArrayLike) -> Array:
    """E Y(t, x) of what `simulate` draws, for x in the window. `t` and `x` broadcast.

    It is known for a symmetric measure, and under the heat kernel for a constant σ, or for a
    `LinearSigma` with a constant Y₀ and a wide margin. Anything else is refused.

    Args:
        model: The equation.
        scheme: A `JumpSeries` or a `JumpCutoff`. The jumps that it drops are missing from the mean.
        t: Times.
        x: Positions. In the plane they have a last axis of length 2.

    Returns:
        The mean at each point.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure(gamma=10, lam=0.1))
        >>> float(sc.jump_mean(model, sc.JumpSeries(level=500), t=1.0, x=0.6).round(4))
        86.6959
    """
    series = series_of(model, scheme)
    t, places, shape = _listed(model, t, x)
    y0 = model.y0_at(t, places if model.dim == 2 else places[:, 0])
    if series.intensity.symmetric:
        return y0.reshape(shape)
    sigma = model.sigma if callable(model.sigma) else LinearSigma(0.0, model.sigma)
    if model.kernel is not None or not isinstance(sigma, LinearSigma) or (sigma.slope and callable(model.y0)):
        raise ParameterError(
            "The mean is known only for a symmetric measure, or under the heat kernel with a constant sigma, "
            "or with a LinearSigma and a constant y0."
        )
    drift = series.intensity.moment(1) * (1 - series.dropped_share(1))
    lost = _outside(model, 1, t, places)
    # By Feynman and Kac, σ(E Y) = σ(Y₀)·E exp(slope·drift·L), where L is a Brownian path's time in U. Putting
    # E L = t − lost for L is exact for a constant σ, and else off by a share of at most |slope|·drift·lost.
    if (effect := abs(sigma.slope) * drift * lost.max(initial=0.0)) > _MARGIN_EFFECT:
        raise ParameterError(
            f"With a linear sigma the mean is known only for a wide margin, and margin = {model.margin:g} may move "
            f"its logarithm by {effect:.2g}. Widen the margin until that is under {_MARGIN_EFFECT:g}."
        )
    with np.errstate(over="ignore", invalid="ignore"):
        pushed = drift * (t - lost)
        mean: Array = y0 + (sigma.slope * y0 + sigma.intercept) * pushed * exprel(sigma.slope * pushed)
    if (beyond := ~(abs(mean) <= MAX_HEIGHT)).any():
        raise overflow(t[beyond].min())
    return mean.reshape(shape)


def _listed(model: LevyHeatEquation, t: ArrayLike, x: ArrayLike) -> tuple[Array, Array, tuple[int, ...]]:
    """Check points. Return their times, their places with a column for each axis, and their common shape."""
    t, x = checks.array("t", t, 0, 1e30), checks.array("x", x, *model.window)
    if model.dim == 2 and x.shape[-1:] != (2,):
        raise ParameterError(f"In two dimensions x must have a last axis of length 2, not shape {x.shape}.")
    t, x = checks.broadcast(t=t[..., None], x=x if model.dim == 2 else x[..., None])
    return t[..., 0].ravel(), x.reshape(-1, model.dim), t.shape[:-1]


def _outside(model: LevyHeatEquation, p: float, t: Array, places: Array) -> Array:
    """∫₀ᵗ ∫ outside U of g(s, x − y)^p dy ds.

    g^p is (4πs)^(dim·(1−p)/2) p^(−dim/2) times a normal density of variance 2s/p on each axis.
    """
    power = 1 + model.dim * (1 - p) / 2
    depths, weights = _rule()
    weights = np.append(weights[:-1], 1 / power) * np.exp(-power * depths)
    integral = np.empty(t.size)
    for block in blocks(t.size, depths.size):
        reach = np.maximum(2 * np.sqrt(t[block, None] * np.exp(-depths) / p), 1e-200)
        escaped = np.zeros(reach.shape)
        for x in places[block].T:
            on_axis = sum(erfc(abs(x[:, None] - end) / reach) for end in model.region) / 2
            escaped += on_axis * (1 - escaped)
        integral[block] = escaped @ weights
    return np.asarray(integral * t**power * (4 * np.pi) ** (power - 1) * p ** (-model.dim / 2))


@cached
def _rule() -> tuple[Array, Array]:
    """Gauss's rule in log(t/s), on panels that shrink towards 0. A last node, of no weight, marks the end."""
    edges = np.concatenate([[0], 2.0 ** np.arange(-9, 0), np.arange(1, _DEPTH + 1)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    return np.append(edges[:-1, None] + half * (1 + nodes), _DEPTH), np.append(half * weights, 0.0)
