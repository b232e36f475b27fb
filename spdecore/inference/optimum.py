"""Finding the global maximum of the likelihood, which has many local ones in the speed of a wave.

Every start is first searched with a short predictor, which is cheap and has its maxima in about the same places.
Only the best are refined with the full one.
"""

import contextlib
import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, LimitError
from spdecore.inference.coordinates import (
    DIFFUSIVITY,
    ERROR,
    KAPPA,
    error_at,
    free_coordinates,
    modes_at,
    point_of,
)
from spdecore.inference.likelihood import highest_order, predict_at
from spdecore.inference.moments import hyperbolic_starts, parabolic_start, roughness_speed, wave_point
from spdecore.inference.observations import Observations
from spdecore.inference.search import SEARCH, LocalMaximum, Profile, continue_by_simplex, maximise
from spdecore.models.wave_modes import Oscillators

_COARSE_ORDER, _COARSE_VALUES = 6, 100_000
_COARSE = dataclasses.replace(SEARCH, tail=1e-4)
#: A predictor more than this many times as long as the coarse one is approached through one in between.
_LONG_WAY = 12
#: What may be left to gain, in units of log-likelihood, when a coarse and when the last search stops.
_ROUGHLY, _FINELY = 0.05, 2e-4
#: A coarse maximum this far below the best may yet be the highest. A refined one this far below is a rival.
_PROMISING, _RIVAL = 20.0, 2.0
#: A search that is stuck this far below the best will not become a rival.
_HOPELESS = 6.0
#: Maxima differ when they are this many squared standard errors apart.
_APART = 25.0
_VALUE = attrgetter("value")


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `maximum` found with a predictor of some `order`, and any distant point that is nearly as high."""

    maximum: LocalMaximum
    order: int
    rival: Array | None = None


class _Search:
    """The profiles of one fit. It reports the share of the work that was last set, at every evaluation."""

    def __init__(self, data: Observations, report: Callable[[float], object], *, inertia: bool) -> None:
        self.data, self.share, self._report = data, 0.0, report
        self.free = free_coordinates(data, inertia=inertia)
        self._best_coarse = -math.inf
        rows = max(_COARSE_VALUES // data.x.size, 200)
        order = min(_COARSE_ORDER, highest_order(data, SEARCH.work))
        self.coarse = Profile(data.head(rows), order, self._tick, _COARSE)

    def explore(self, starts: list[Array], until: float) -> list[LocalMaximum]:
        """Search coarsely from each start, while the share rises to `until`."""
        maxima = []
        for start, share in zip(starts, np.linspace(self.share, until, len(starts) + 1)[1:], strict=True):
            maxima.append(maximise(self.coarse, start, self.free, _ROUGHLY, needed=self._best_coarse - _PROMISING))
            self._best_coarse = max(self._best_coarse, maxima[-1].value)
            self.share = float(share)
        return maxima

    def refine(self, maximum: LocalMaximum, needed: float = -math.inf) -> Optimum:
        """Go on with the predictor that a coarse maximum needs, unless it ends far below the value `needed`."""
        # How long a predictor does the likelihood need at this point?
        order = self.coarse.order
        with contextlib.suppress(np.linalg.LinAlgError, LimitError):
            order = max(order, predict_at(self.data, maximum.point, SEARCH).order)

        # Each step with a long predictor is dear, so come closer with one of middle length first.
        start, curvature = maximum.point, None
        if order > _LONG_WAY * self.coarse.order > 0:
            between = Profile(self.data, math.isqrt(order * self.coarse.order), self._tick, _COARSE)
            nearer = maximise(between, start, self.free, _ROUGHLY)
            if nearer.converged:
                start, curvature = nearer.point, nearer.curvature

        # If the long predictor breaks down here, the short one will have to do.
        for length in (order, self.coarse.order):
            profile = Profile(self.data, length, self._tick)
            found = maximise(profile, start, self.free, _FINELY, curvature, needed)
            if np.isfinite(found.value):
                if found.value > needed:
                    found = continue_by_simplex(profile, found, self.free, _FINELY)
                return Optimum(found, profile.order)
        raise DataError(
            "The likelihood cannot be computed near any start: the values barely change from one time or site "
            "to the next. Use times or sites that are further apart."
        )

    def apart(self, maximum: LocalMaximum, other: LocalMaximum) -> bool:
        """Whether two maxima differ by more than their uncertainty."""
        offset = (other.point - maximum.point)[self.free]
        return maximum.curvature is None or float(offset @ maximum.curvature @ offset) > _APART

    def _tick(self) -> None:
        self._report(self.share)


def parabolic_optimum(data: Observations, report: Callable[[float], object]) -> Optimum:
    """The best point with η₂ = 0."""
    search = _Search(data, report, inertia=False)
    start = parabolic_start(search.coarse.data)
    # The second start is off the plateau where the rows are independent, and has no extreme tilt.
    starts = [start, point_of(0.0, Oscillators(0.0, min(np.exp(start[DIFFUSIVITY]), 0.01), 0.0))]
    if data.has_error:
        # An increment's variance is about √(θ₂Δ). One start gives the error a small share of it, and one a large.
        increment = min(math.exp(start[DIFFUSIVITY] / 2), 0.1)
        starts = [
            point_of(point[KAPPA], modes_at(point), share * increment)
            for point, share in zip(starts, (0.1, 0.5), strict=True)
        ]
    return search.refine(max(search.explore(starts, until=0.5), key=_VALUE))


def hyperbolic_optimum(data: Observations, parabolic: Optimum, report: Callable[[float], object]) -> Optimum:
    """The best point with η₂ ≥ 0. One start is the parabolic optimum."""
    search = _Search(data, report, inertia=True)

    # Starts: the heat equation's optimum, and waves whose speeds are guessed from the data's moments.
    heat, shape = parabolic.maximum.point, parabolic_start(search.coarse.data)
    kappa, Gamma = shape[KAPPA], modes_at(shape).Gamma
    waves = [
        *hyperbolic_starts(search.coarse.data, shape, 2),
        wave_point(kappa, Gamma, 5.0, roughness_speed(search.coarse.data, kappa, Gamma)),
    ]
    for wave in waves:
        wave[ERROR] = heat[ERROR]
    maxima = search.explore([heat, *waves], until=0.45)

    # A wrong speed is the usual trap, so scan the speeds around the best point so far.
    best_so_far = max(maxima, key=_VALUE)
    maxima += search.explore(_other_speeds(search.coarse, best_so_far.point), until=0.6)

    # Refine the best, and the next best that is really another maximum.
    best, *others = sorted(maxima, key=_VALUE, reverse=True)
    promising = [other for other in others if other.value > best.value - _PROMISING and search.apart(best, other)]
    optima = [search.refine(best)]
    if promising:
        search.share += 0.2
        optima.append(search.refine(promising[0], optima[0].maximum.value - _HOPELESS))

    # A loser that comes close is reported: the data then do not tell the two apart.
    winner, *rest = sorted(optima, key=lambda optimum: optimum.maximum.value, reverse=True)
    for other in rest:
        if other.maximum.value > winner.maximum.value - _RIVAL and search.apart(winner.maximum, other.maximum):
            return Optimum(winner.maximum, winner.order, other.maximum.point)
    return winner


def _other_speeds(profile: Profile, point: Array) -> list[Array]:
    """The two highest other peaks along the speed of the fronts, if fronts outlive a time step."""
    modes = modes_at(point)
    if modes.damping > 2:
        return []
    factors = 2 ** np.linspace(-1.5, 1.5, 31)
    line = [
        wave_point(point[KAPPA], modes.Gamma, modes.relaxation, modes.speed * factor, error_at(point))
        for factor in factors
    ]
    values = np.array([-np.inf, *map(profile, line), -np.inf])
    before, here, after = values[:-2], values[1:-1], values[2:]
    peaks = np.flatnonzero((here > before) & (here > after) & (factors != 1))
    highest_first = peaks[np.argsort(-here[peaks])]
    return [line[peak] for peak in highest_first[:2]]
