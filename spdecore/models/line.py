"""The stochastic heat equation on the whole line."""

import math
import reprlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyp1f1

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, GaussianModel, Parameter
from spdecore.core.start import Initial, start_kind

#: From z = r²/(4Dτ) this large on, so many terms of the asymptotic series of ₁F₁ reach rounding error.
_FAR, _FAR_TERMS = 40.0, 24


@dataclass(frozen=True)
class LineHeatEquation(GaussianModel):
    """∂u/∂t = D u_xx + σ·noise on the whole line, started at zero and seen through a window.

    `diffusivity` is D and `sigma2` is σ². The noise is white in time, and in space has the spectral
    density |ξ|^(−a)/(2π), a = `riesz` in [0, 1). It is white for a = 0, and otherwise correlated
    like |x − y|^(a − 1). The `window` only says where the grid lies: nothing happens at its ends.

    >>> LineHeatEquation(riesz=0.6).holder_exponents
    (0.4, 0.8)
    """

    diffusivity: float = 0.5
    sigma2: float = 1.0
    riesz: float = 0.0
    window: tuple[float, float] = (0.0, 1.0)

    _description = Description(
        "Line",
        "The heat equation on the whole line, from zero, seen through a window.",
        {
            "diffusivity": Parameter("How fast heat spreads."),
            "sigma2": Parameter("Noise intensity."),
            "riesz": Parameter("Correlation in space, from 0 (white) to below 1."),
            "window": Parameter("Where the grid lies, as LEFT,RIGHT."),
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
        )

    @property
    def holder_exponents(self) -> tuple[float, float]:
        """The Hölder exponents in time and in space, (1 + a)/4 and (1 + a)/2."""
        return (1 + self.riesz) / 4, (1 + self.riesz) / 2

    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "zero") -> Array:
        """Cov(u(t, x), u(s, y)) of the true solution, inside the window or outside. The arguments broadcast."""
        check_zero_start(initial)
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, 0, 1e60),
            x=checks.array("x", x, -1e60, 1e60),
            s=checks.array("s", s, 0, 1e60),
            y=checks.array("y", y, -1e60, 1e60),
        )
        D, q, distance = self.diffusivity, (1 + self.riesz) / 2, np.abs(x - y)
        # Γ(−q), by a route that keeps its digits as q nears the pole at 1.
        gamma = -math.gamma((1 - self.riesz) / 2) / q
        growth = _growth(q, D * (t + s), distance) - _growth(q, D * np.abs(t - s), distance)
        return np.asarray(-self.sigma2 * gamma / (4 * math.pi * D) * growth)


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
    try:
        left, right = window
    except (TypeError, ValueError) as error:
        raise ParameterError(f"window must be two numbers such as (0, 1), not {reprlib.repr(window)}.") from error
    left, right = checks.real("window[0]", left), checks.real("window[1]", right)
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
    series = np.zeros(far.shape)
    for n in reversed(range(_FAR_TERMS)):
        series = (n - q) * (n + 0.5 - q) / (n + 1) * inverse * (1 + series)
    return np.where(far, at_zero * series, spread**q * hyp1f1(-q, 0.5, -z) - at_zero)
