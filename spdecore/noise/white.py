"""White noise on the circle, as Ewald discretizes it: n independent values, interpolated."""

import math

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy import fft

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import ParameterError
from spdecore.core.seeds import Seed, resolve_seed, stream

INTERPOLATIONS = ("spectral", "linear", "step")
MAX_POINTS = 100_000
#: Further round the circle than this, rounding would blur which cell a position lies in.
_MOST_ANGLE = 1e6


def white_noise(n: int, x: ArrayLike, interpolation: str = "spectral", *, seed: Seed = None) -> Array:
    """One sample of white noise on the circle [0, 2π), at the positions `x`.

    The n points 2πj/n carry independent N(0, n) values, and `interpolation` fills the gaps:
    "spectral" (trigonometric), "linear" or "step". With one seed all three share those values.

    Args:
        n: The number of points, which must be even.
        x: Positions, as angles.
        interpolation: "spectral", "linear" or "step".
        seed: A non-negative integer or a NumPy `Generator`. By default, a fresh one.

    Returns:
        The noise, in the shape of `x`.

    Examples:
        >>> white_noise(8, [0.0, 0.1, 0.2], "linear", seed=1).shape
        (3,)
    """
    n, x = _checked(n, interpolation), _angles("x", x)
    values = math.sqrt(n) * stream(resolve_seed(seed)).standard_normal(n)
    if interpolation != "spectral":
        return np.asarray(sum(weight * values[point] for point, weight in _neighbours(n, x, interpolation)))
    coefficients = fft.rfft(values, norm="forward")
    coefficients[1:-1] *= 2  # each stands for ±k, but for the mean and the Nyquist term
    return np.asarray(np.real(polynomial.polyval(np.exp(1j * x), coefficients)))


def white_noise_covariance(n: int, x: ArrayLike, y: ArrayLike, interpolation: str = "spectral") -> Array:
    """The covariance of `white_noise` at `x` and `y`, which broadcast. As n grows it tends to 2π·δ(x − y).

    Args:
        n: The number of points, which must be even.
        x: Positions, as angles.
        y: The other positions.
        interpolation: "spectral", "linear" or "step".

    Returns:
        The covariance, in the common shape of `x` and `y`.

    Examples:
        >>> float(white_noise_covariance(8, 0.0, 0.0))
        8.0
    """
    n = _checked(n, interpolation)
    x, y = checks.broadcast(x=_angles("x", x), y=_angles("y", y))
    if interpolation != "spectral":
        near_x, near_y = _neighbours(n, x, interpolation), _neighbours(n, y, interpolation)
        return np.asarray(n * sum(a * b * (i == j) for i, a in near_x for j, b in near_y))
    turns = (x - y) / (2 * math.pi)
    turns = turns - np.round(turns)
    dirichlet = (n - 1) * np.sinc((n - 1) * turns) / np.sinc(turns)
    return np.asarray(np.cos(n * x / 2) * np.cos(n * y / 2) + dirichlet)


def _checked(n: int, interpolation: str) -> int:
    checks.choice("interpolation", interpolation, INTERPOLATIONS)
    n = checks.integer("n", n, 2, MAX_POINTS)
    if n % 2:
        raise ParameterError(f"n must be even, such as {n - 1} or {n + 1}, not {n}.")
    return n


def _angles(name: str, positions: ArrayLike) -> Array:
    return checks.array(name, positions, -_MOST_ANGLE, _MOST_ANGLE)


def _neighbours(n: int, x: Array, interpolation: str) -> list[tuple[Integers, Array]]:
    """The points that each position takes its value from, with their weights."""
    cells = x * n / (2 * math.pi)
    if interpolation == "step":
        return [(np.floor(cells + 0.5).astype(np.int64) % n, np.ones(x.shape))]
    left = np.floor(cells).astype(np.int64)
    return [(left % n, 1 - (cells - left)), ((left + 1) % n, cells - left)]
