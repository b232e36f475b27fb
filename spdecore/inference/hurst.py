"""The Hurst index of the noise, from how fast a field's increments in time grow with their lag."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.bands import Z95, normal_interval
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field, recorded
from spdecore.core.sites import point_time_step
from spdecore.inference.assumptions import CRITICAL, CRITICAL_FOR_ERROR
from spdecore.inference.influence import centred_to, scale_of, second_differences, settled_rows, standard_error

#: From so many times on, the check reaches to a lag of eight steps, and not only four.
_LONG_RECORD = 400
#: Increments at a distance r have about the correlation e^(−u)(cos u + sin u), for u = r over a length of diffusion.
_U = np.linspace(0, 2.3, 47)
_CORRELATION = np.exp(-_U) * (np.cos(_U) + np.sin(_U))
#: An end acts as a mirror image, and is no longer felt once that is so far away in u.
_MIRROR = 5.0


@dataclass(frozen=True)
class HurstEstimate:
    """The result of `estimate_hurst`.

    Attributes:
        value: The estimate of H.
        stderr: Its standard error, which holds only if there are no `warnings`.
        warnings: A sentence for each assumption that the grid or the data break.
    """

    value: float
    stderr: float
    warnings: tuple[str, ...] = ()

    @property
    def interval(self) -> tuple[float, float] | None:
        """The ends of the 95% interval, or None if there are `warnings`."""
        return None if self.warnings else normal_interval(self.value, self.stderr)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """That interval under the name "hurst", as every result gives its own. It is empty if there is none."""
        return {} if self.interval is None else {"hurst": self.interval}


def estimate_hurst(field: Field, *, riesz: float | None = None) -> HurstEstimate:
    """Estimate the Hurst index H of the noise behind a heat equation, on the interval or on the line.

    The mean squared increments over two steps and over one have the ratio 2^β, with β = 2H − ½ + riesz/2. They are
    taken of second order, which removes the slow swings that would bias first-order ones for a large H.

    Args:
        field: At least 50 evenly spaced times, in one space dimension. The first tenth is left out.
        riesz: The colour of the noise in space, which must be known. By default, that of the model that
            `field.meta` records, or else 0.

    Returns:
        The estimate with its standard error, and a warning for each assumption that the data break.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(hurst=0.7), sc.Grid(M=20, N=2000), seed=1)
        >>> estimate = estimate_hurst(field)
        >>> abs(estimate.value - 0.7) < 4 * estimate.stderr < 0.05
        True
    """
    point_time_step(field)
    riesz = checks.real("riesz", (recorded(field, "riesz") or 0.0) if riesz is None else riesz, 0, 1)
    rows = settled_rows(field)
    rows = rows / scale_of(rows)
    moving = np.flatnonzero(np.abs(second_differences(rows, 1)).max(axis=0) > 1e-14 * np.abs(rows).max(axis=0))
    if not moving.size:
        raise DataError("The field has no noise in time to estimate a Hurst index from.")
    x, rows = field.x[moving], _levelled(field.x[moving], rows[:, moving])
    warnings = []
    if field.ends != "open":
        room = np.minimum(x - field.x[0], field.x[-1] - x)
        clear = room >= _margin(x, second_differences(rows, 2))
        if not clear.any():
            warnings.append("Every position feels the ends within a few time steps. Use a shorter time step.")
        rows = rows[:, clear if clear.any() else room == room.max()]

    beta, influence = _exponent(rows, 1, 2)
    stderr = standard_error(influence, overlap=4)
    warnings += _check_power_law(rows, beta, influence)
    value = (beta + 0.5 - riesz / 2) / 2
    if not warnings and (beta < Z95 * stderr or value >= 1):
        warnings.append(
            f"The increments grow as their lag to the power {beta / 2:z.2f}, which is too near the edge of what a heat "
            "equation with fractional noise can do, or beyond it."
        )
    return HurstEstimate(value, stderr / 2, tuple(warnings))


def _levelled(x: Array, rows: Array) -> Array:
    """The rows without the tilt e^(−κx/2), under which a few sites would outweigh the rest."""
    sizes = np.log(np.abs(second_differences(rows, 1)).mean(axis=0))
    place = (x - x[0]) / (np.ptp(x) or 1.0)
    return np.asarray(rows * np.exp(-np.polyval(np.polyfit(place, sizes, min(1, x.size - 1)), place)))


def _margin(x: Array, increments: Array) -> float:
    """How far from an end a site must be, going by the distance over which increments are correlated."""
    for gap in 2 ** np.arange(math.ceil(math.log2(x.size))):
        left, right = increments[:, :-gap], increments[:, gap:]
        correlation = np.mean(left * right) / (math.sqrt(np.mean(left**2) * np.mean(right**2)) or 1.0)
        if gap == 1 and correlation < 0.1:
            return 0.0
        if correlation < 0.6:
            length = np.mean(x[gap:] - x[:-gap]) / np.interp(-correlation, -_CORRELATION, _U)
            return float(_MIRROR / 2 * length)
    return math.inf if x.size > 1 else 0.0


def _exponent(rows: Array, short: int, long: int) -> tuple[float, Array]:
    """β from the mean squares at two lags, and each time's influence on it."""
    wide = np.mean(second_differences(rows, long) ** 2, axis=1)
    narrow = centred_to(np.mean(second_differences(rows, short) ** 2, axis=1), len(wide))
    if not min(narrow.mean(), wide.mean()) > 0:
        raise DataError("The field repeats itself in time, so it holds no noise to estimate a Hurst index from.")
    span = math.log(long / short)
    return math.log(wide.mean() / narrow.mean()) / span, (wide / wide.mean() - narrow / narrow.mean()) / span


def _check_power_law(rows: Array, beta: float, influence: Array) -> list[str]:
    """A warning if longer lags give another β."""
    lag = 8 if len(rows) >= _LONG_RECORD else 4
    longer, its_influence = _exponent(rows, 2, lag)
    stderr = standard_error(its_influence - centred_to(influence, len(its_influence)), overlap=2 * lag)
    if -CRITICAL <= (longer - beta) / stderr <= CRITICAL_FOR_ERROR:
        return []
    cause = "A measurement error or rounding" if longer > beta else "A scheme that smooths, or too long a step,"
    return [
        f"The increments follow no power law: their exponent is {beta / 2:z.3f} from one step to two, and "
        f"{longer / 2:z.3f} from two to {lag}. {cause} would cause that."
    ]
