"""The stochastic heat equation on the whole line."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyp1f1, rgamma

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, GaussianModel, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.fractional_noise import checked_hurst, fractional_covariance, increment_exponent
from spdecore.models.heat import HURST

#: From z = r²/(4Dτ) this large on, so many terms of the asymptotic series of ₁F₁ reach rounding error.
_FAR, _FAR_TERMS = 40.0, 24


@dataclass(frozen=True, repr=False)
class LineHeatEquation(GaussianModel):
    """∂u/∂t = D u_xx + σ·noise on the whole line, started at zero and seen through a window.

    Args:
        diffusivity: D > 0.
        sigma2: The noise intensity σ² > 0.
        riesz: In space the noise has the spectral density |ξ|^(−a)/(2π), for this a in [0, 1). It is white for
            a = 0, and otherwise coloured: correlated like |x − y|^(a − 1).
        window: Where the grid lies. Nothing happens at its ends.
        hurst: In time the noise is the derivative of a fractional Brownian motion with this index H. ½ is white.
            A solution needs 4H + a > 1 and H < 1.

    Examples:
        >>> LineHeatEquation(riesz=0.6).holder_exponents
        (0.4, 0.8)
    """

    diffusivity: float = 0.5
    sigma2: float = 1.0
    riesz: float = 0.0
    window: tuple[float, float] = (0.0, 1.0)
    hurst: float = field(default=0.5, kw_only=True)

    _description = Description(
        "Line",
        "The heat equation on the whole line, from zero, seen through a window.",
        {
            "diffusivity": Parameter("How fast heat spreads."),
            "sigma2": Parameter("Noise intensity."),
            "riesz": Parameter("Correlation in space, from 0 (white) to below 1."),
            "window": Parameter("Where the grid lies, as LEFT,RIGHT."),
            "hurst": HURST,
        },
    )

    def __post_init__(self) -> None:
        riesz = checks.real("riesz", self.riesz)
        if not 0 <= riesz < 1:
            raise ParameterError(f"riesz must be at least 0, which is white noise, and below 1, not {riesz:g}.")
        checks.store(
            self,
            diffusivity=checks.positive("diffusivity", self.diffusivity),
            sigma2=checks.positive("sigma2", self.sigma2),
            riesz=riesz,
            window=_window(self.window),
            hurst=checked_hurst(self.hurst, riesz),
        )

    @property
    def holder_exponents(self) -> tuple[float, float]:
        """The Hölder exponents in time and in space, β/2 and min(β, 1) for β = 2H − ½ + a/2."""
        beta = increment_exponent(self.hurst, self.riesz)
        return beta / 2, min(beta, 1.0)

    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "zero") -> Array:
        """Cov(u(t, x), u(s, y)) of the true solution. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position, inside the window or outside.
            s: The second time.
            y: The second position.
            initial: "zero", the only start that the line has.

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(LineHeatEquation(0.7, riesz=0.3).covariance(1.0, 0.2, 2.0, 0.9)), 4)
            0.3437
        """
        check_zero_start(initial)
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, 0, 1e60),
            x=checks.array("x", x, -1e60, 1e60),
            s=checks.array("s", s, 0, 1e60),
            y=checks.array("y", y, -1e60, 1e60),
        )
        if self.hurst != 0.5:
            return self.sigma2 * fractional_covariance(self._kernel, self.hurst, t, x, s, y)
        D, q, distance = self.diffusivity, (1 + self.riesz) / 2, np.abs(x - y)
        # Γ(−q), by a route that keeps its digits as q nears the pole at 1.
        gamma = -math.gamma((1 - self.riesz) / 2) / q
        growth = _growth(q, D * (t + s), distance) - _growth(q, D * np.abs(t - s), distance)
        return np.asarray(-self.sigma2 * gamma / (4 * math.pi * D) * growth)

    def _kernel(self, time: Array, x: Array, y: Array) -> Array:
        """1/π ∫₀^∞ ξ^(−a) cos(ξ(x − y)) e^(−Dξ²·time) dξ, the heat kernel smoothed by the noise's correlation."""
        spread, p = self.diffusivity * time, (1 - self.riesz) / 2
        with np.errstate(over="ignore", divide="ignore"):
            z = np.minimum((x - y) ** 2 / 4 / np.maximum(spread, 1e-300), 1e300)
        return np.asarray(math.gamma(p) / math.tau * np.maximum(spread, 1e-300) ** -p * _kummer(p, z))


def check_zero_start(initial: Initial) -> None:
    """Refuse any start but zero."""
    kind = start_kind(initial, "zero")
    if kind == "stationary":
        raise ParameterError("The line has no stationary law: its variance grows without end. Use initial='zero'.")
    if kind == "profile":
        raise ParameterError(
            "The line takes no profile, since heat would flow in from outside the window. Use initial='zero', "
            "and add the noise-free solution to the values."
        )


def _window(window: tuple[float, float]) -> tuple[float, float]:
    left, right = checks.pair("window", window)
    if right - left < 1e-30:
        raise ParameterError(f"window must run from left to right, such as (0, 1), not ({left:g}, {right:g}).")
    return left, right


def _growth(q: float, spread: Array, distance: Array) -> Array:
    """spread^q · ₁F₁(−q; ½; −z) for z = distance²/(4·spread), less its value at spread = 0.

    Far apart, that value is nearly all of it, so the asymptotic series is summed without it.
    """
    quarter = distance**2 / 4
    at_zero = math.sqrt(math.pi) / math.gamma(0.5 + q) * quarter**q
    far = quarter >= _FAR * spread
    z = np.divide(quarter, spread, out=np.zeros(far.shape), where=~far)
    inverse = np.divide(spread, quarter, out=np.zeros(far.shape), where=far & (quarter > 0))
    return np.where(far, at_zero * _asymptotic_series(-q, inverse), spread**q * hyp1f1(-q, 0.5, -z) - at_zero)


def _kummer(p: float, z: Array) -> Array:
    """₁F₁(p; ½; −z), for 0 < p ≤ ½."""
    if p == 0.5:
        return np.exp(-z)
    far = np.maximum(z, _FAR)
    values: Array = math.sqrt(math.pi) * rgamma(0.5 - p) * far**-p * (1 + _asymptotic_series(p, 1 / far))
    values[z < _FAR] = hyp1f1(p, 0.5, -z[z < _FAR])
    return values


def _asymptotic_series(p: float, inverse: Array) -> Array:
    """The terms after the leading 1 in the expansion of ₁F₁(p; ½; −z) in `inverse` = 1/z."""
    series = np.zeros(inverse.shape)
    for n in reversed(range(_FAR_TERMS)):
        series = (n + p) * (n + 0.5 + p) / (n + 1) * inverse * (1 + series)
    return series
