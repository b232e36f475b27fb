"""Checks of what the estimators from increments assume: that the field is as rough as the heat equation's.

A measurement error or rounding makes it rougher, and inertia or correlated noise smoother. Either shows in the
correlations between increments, which a heat equation fixes whatever its parameters, its ends and its start.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from spdecore.core.arrays import Array
from spdecore.inference.increments import (
    DISTANCES,
    END_MARGIN,
    correlation,
    correlation_means,
    covariance_of_sums,
    quartic_error,
    spatial_error,
)

#: A check fails at this many standard errors, which a true model reaches about once in 700 runs.
CRITICAL = 3.2
#: An error is the commonest fault, so the checks with the most power against it fail sooner: once in 200 runs.
CRITICAL_FOR_ERROR = 2.6
#: Smaller departures can come from a finite step alone.
_NEGLIGIBLE = 0.02
#: Away from the ends, this many lags are used, at this many √(θ₂Δ) from an end.
_LAGS, _LAGS_MARGIN = 4, 4.5
_FEWEST_STEPS = 10
#: Sites nearer each other than this many √(θ₂Δ) tell nothing new.
_CLOSEST = 0.1
_LAG_ONE = (math.sqrt(2) - 2) / 2
#: `check_across` uses the lags up to these, in time and in space. Below this c it adds nothing to `check_in_time`.
_STEPS_ACROSS, _SITES_ACROSS, _LEAST_C = 3, 2, 0.2


@dataclass(frozen=True)
class ErrorShare:
    """The share of some increments' variance that is white error, by their correlations, and its standard error.

    It is 0 for the heat equation, and negative for a smoother field. `observed` is what it was measured from.
    """

    share: float
    stderr: float
    observed: float = 0.0


def check_in_time(measured: ErrorShare | None, tolerated: float) -> list[str]:
    """A warning if successive increments are not correlated as the heat equation's are, by `share_in_time`."""
    if measured is None:
        return []
    critical = CRITICAL_FOR_ERROR if measured.share > 0 else CRITICAL
    if not abs(measured.share) > max(critical * measured.stderr, tolerated, _NEGLIGIBLE):
        return []
    found = (
        f"Successive increments have the correlation {measured.observed:z.2f}, where the estimator assumes "
        f"{_LAG_ONE:.2f}."
    )
    return [_warning(found, rougher=measured.share > 0)]


def share_in_time(increments: Array, x: Array, room: Array) -> ErrorShare | None:
    """The error's share, from the correlations between increments at one site. None if there are too few.

    `x` are the sites and `room` their distances from an end, both in units of √(θ₂Δ).
    """
    steps, far = len(increments), room >= _LAGS_MARGIN
    if steps < _FEWEST_STEPS:
        return None
    lags = _LAGS if steps >= 4 * _FEWEST_STEPS and 2 * far.sum() >= (room >= END_MARGIN).sum() > 0 else 1
    sites = np.flatnonzero(far) if lags > 1 else np.arange(x.size)
    sites = sites[np.unique(np.floor(x[sites] / _CLOSEST), return_index=True)[1]]
    chosen = increments if sites.size == x.size else increments[:, sites]
    products = np.array([np.einsum("ik,ik->", chosen[h:], chosen[: steps - h]) / (steps - h) for h in range(lags + 1)])
    if not products[0] > 0:
        return None
    weights, covariance = _error_share_weights(lags)
    variance = covariance_of_sums(np.full((1, sites.size), 1 / sites.size), x[sites], covariance)[0] / (steps - lags)
    share = float(weights @ products / products[0])
    return ErrorShare(share, math.sqrt(variance), observed=float(products[1] / products[0]))


def check_across(measured: ErrorShare | None, tolerated: float) -> list[str]:
    """A warning if the changes in slope are not correlated as the heat equation's are, by `share_across`."""
    if measured is None:
        return []
    z = measured.share / measured.stderr
    rougher = z > CRITICAL_FOR_ERROR and measured.share > tolerated
    smoother = z < -CRITICAL and measured.observed < -_NEGLIGIBLE
    if not (rougher or smoother):
        return []
    found = f"From site to site the increments are {'rougher' if rougher else 'smoother'} than the estimator assumes."
    return [_warning(found, rougher=rougher)]


def share_across(increments: Array, c: float, room: Array) -> ErrorShare | None:
    """The error's share of the increments in time, from the changes in the slope between neighbours.

    An error is independent from site to site and the field is not, so unless c = θ₂Δ/δ² is small this sees far
    smaller errors than `share_in_time`. Its share of those changes themselves is what is `observed`.
    """
    far = room >= _LAGS_MARGIN
    lags = _STEPS_ACROSS if 2 * far.sum() >= far.size and len(increments) >= 4 * _FEWEST_STEPS else 1
    changes = np.diff(increments[:, far] if lags > 1 else increments, axis=1)
    steps, count = len(changes) - lags, changes.shape[1] - 2 * _SITES_ACROSS
    if c < _LEAST_C or min(steps, count) < 1 or steps * count < _FEWEST_STEPS**2:
        return None

    def window(h: int, k: int) -> Array:
        return changes[h : h + steps, _SITES_ACROSS + k : _SITES_ACROSS + k + count]

    stencil = list(itertools.product(range(lags + 1), range(_SITES_ACROSS + 1)))
    sums = [np.einsum("ik,ik->", window(0, 0), window(h, k) + window(h, -k)) for h, k in stencil]
    if not sums[0] > 0:
        return None
    weights, variance = _error_share_weights_across(min(c, 1e8), stencil)
    share = float(weights @ sums / sums[0])
    # A white error has four times its variance in such a change, and twice in an increment.
    to_time = float(np.mean(changes**2) / (2 * np.mean(increments**2)))
    return ErrorShare(share * to_time, math.sqrt(variance / (steps * count)) * to_time, observed=share)


def _error_share_weights_across(c: float, stencil: list[tuple[int, int]]) -> tuple[Array, float]:
    """As `_error_share_weights`, for the changes in slope at the lags of a stencil. An error in c does not move it."""
    reach, most = 40, max(_STEPS_ACROSS, _SITES_ACROSS)
    lags = np.arange(-reach - most, reach + most + 1.0)

    def correlations(ratio: float) -> Array:
        left, own, right = (correlation(ratio, lags[:, None], abs(lags + shift)) for shift in (-1, 0, 1))
        covariance = 2 * own - left - right
        return np.asarray(covariance / covariance[reach + most, reach + most])

    table = correlations(c)
    shifted = np.lib.stride_tricks.sliding_window_view(table, (2 * reach + 1, 2 * reach + 1))
    # Bartlett's formula again, for products that are averaged over both signs of each lag.
    h, k = np.transpose(stencil)
    signs = itertools.product((1, -1), repeat=2)
    terms = np.mean([shifted[most + a * h, most + b * k] for a, b in signs], axis=0).reshape(h.size, -1)
    covariance = 2 * terms @ terms.T
    white = np.array([1.0, -0.5, 0.0, 0.0])
    expected = table[reach + most + h, reach + most + k]
    slope = correlations(1.02 * c)[reach + most + h, reach + most + k] - expected
    design = np.column_stack([white[h] * white[k], expected, slope / np.linalg.norm(slope)])
    weighted = np.linalg.solve(covariance, design)
    inverse = np.linalg.inv(design.T @ weighted)
    return weighted @ inverse[0], float(inverse[0, 0])


def check_in_space(measured: ErrorShare | None, slack: float, tolerated: float) -> list[str]:
    """A warning if neighbouring increments in space are correlated, by more than the ends and the start allow.

    Those give them a negative correlation of at most `slack`.
    """
    if measured is None:
        return []
    excess = measured.share - float(np.clip(measured.share, 0, 2 * slack))
    if not abs(excess) > max(CRITICAL * measured.stderr, tolerated):
        return []
    found = (
        f"Neighbouring increments in space have the correlation {measured.observed:z.2f}, where the estimator "
        "assumes none."
    )
    return [_warning(found, rougher=excess > 0)]


def share_in_space(increments: Array, c: float) -> ErrorShare | None:
    """The error's share of the increments in space. A share s gives neighbouring ones the correlation −s/2."""
    times, intervals = increments.shape
    if intervals < _FEWEST_STEPS:
        return None
    increments = increments / abs(increments).max()
    observed = float(np.mean(increments[:, 1:] * increments[:, :-1]) / np.mean(increments**2))
    stderr = spatial_error(c, times, intervals - 1) / math.sqrt(2)
    return ErrorShare(-2 * observed, 2 * stderr, observed)


def check_intensity(increments: Array, c: float) -> list[str]:
    """A warning if neighbours' increments are not correlated as the estimate implies, which rests on the given σ²."""
    differences = np.diff(increments, axis=1)
    if differences.size < _FEWEST_STEPS**2 or not differences.any():
        return []
    observed = float(np.mean(differences**2) / (2 * np.mean(increments**2)))
    expected = 1 - float(correlation(min(c, 1e8), np.zeros(1), np.ones(1))[0])
    # Increments that are large by chance lower the one and raise the other, each by half of the estimate's error.
    stderr = math.sqrt(3 / differences.size + quartic_error(c, *increments.shape) ** 2)
    if not abs(math.log(observed / expected)) > max(CRITICAL * stderr, _NEGLIGIBLE):
        return []
    return [
        f"Neighbours' increments have the correlation {1 - observed:z.3f}, where this estimate implies "
        f"{1 - expected:z.3f}, so no interval holds. Check sigma2."
    ]


def check_tails(increments: Array, c: float, tolerated: float) -> list[str]:
    """A warning if the increments do not have the fourth moment of normal numbers of one size."""
    squares = increments**2
    ratio = float(np.mean(squares**2) / (3 * np.mean(squares) ** 2))
    stderr = math.sqrt(24 * correlation_means(c, *increments.shape)[1]) / 3
    # The ratio's upper tail is heavy, so the test is on its logarithm and has a wider margin.
    if not abs(math.log(ratio)) > max(1.25 * CRITICAL * stderr, tolerated):
        return []
    return [
        f"The increments have the kurtosis {3 * ratio:.2f}, where the quartic method needs 3, so no interval holds. "
        "Jumps, outliers, a noise whose size varies, or a wrong kappa would cause that."
    ]


def _warning(found: str, *, rougher: bool) -> str:
    found += " On this grid it is no heat equation with white noise, so no interval holds."
    if rougher:
        return (
            f"{found} A measurement error, rounding or too long a step would cause that. Between zero ends, a fit with "
            "measurement_error=True allows for an error."
        )
    return f"{found} Inertia, correlated noise, a strong drift or a scheme that smooths would cause that."


@cache
def _error_share_weights(lags: int) -> tuple[Array, Array]:
    """The weights on the autocorrelations at 0..`lags` that best estimate the share of a white error.

    Also the covariance of that estimate between two sites at the `DISTANCES`, times the number of steps.
    """
    h = np.arange(-60.0, 61)[:, None]
    expected = correlation(1.0, np.arange(lags + 1.0), np.zeros(1))
    # By Bartlett's formula, the autocorrelation at a lag varies as the sum of these squared.
    terms = np.array(
        [
            (correlation(1.0, h + lag, DISTANCES) + correlation(1.0, h - lag, DISTANCES)) / 2
            - expected[lag] * correlation(1.0, h, DISTANCES)
            for lag in range(1, lags + 1)
        ]
    )
    # The increments of a white error have the correlation −½ at one step, and none beyond.
    direction = np.append(-0.5, np.zeros(lags - 1)) - expected[1:]
    weights = np.linalg.solve(terms[..., 0] @ terms[..., 0].T, direction)
    weights /= weights @ direction
    covariance = 2 * np.sum(np.tensordot(weights, terms, 1) ** 2, axis=0)
    return np.append(-weights @ expected[1:], weights), covariance
