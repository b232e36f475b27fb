"""Finding the highest summit of the likelihood, which has many in the speed of a wave.

Every start is climbed with a short predictor, which is cheap and has its summits in about the same places.
Only the best are climbed again with the full one.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, LimitError
from spdecore.inference.coordinates import DIFFUSIVITY, KAPPA, modes_at, point_of
from spdecore.inference.likelihood import highest_order, predict
from spdecore.inference.moments import hyperbolic_starts, parabolic_start, roughness_speed, wave_point
from spdecore.inference.observations import Observations
from spdecore.inference.search import SEARCH, Profile, Summit, climb, crawl
from spdecore.models.wave_modes import Oscillators

_SCOUT_ORDER, _SCOUT_VALUES = 6, 100_000
#: What may be left to gain, in units of log-likelihood, when a scout and when the last climb stops.
_ROUGHLY, _FINELY = 0.05, 2e-4
#: A scouted summit this far below the best may yet be the highest. A true one this far below is a rival.
_PROMISING, _RIVAL = 20.0, 2.0
#: Summits differ when they are this many squared standard errors apart.
_APART = 25.0


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `summit` found with a predictor of some `order`, and any distant point that is nearly as high."""

    summit: Summit
    order: int
    rival: Array | None = None


class _Search:
    """The two profiles of one fit. It reports the share of the work that was last set, at every evaluation."""

    def __init__(self, data: Observations, report: Callable[[float], object]) -> None:
        self.data, self.share, self._report = data, 0.0, report
        rows = max(_SCOUT_VALUES // data.x.size, 200)
        self.scout = Profile(data.head(rows), min(_SCOUT_ORDER, highest_order(data, SEARCH.work)), self._tick)

    def explore(self, starts: list[Array], free: int, until: float) -> list[Summit]:
        """Scout from each start, while the share rises to `until`."""
        summits = []
        for start, share in zip(starts, np.linspace(self.share, until, len(starts) + 1)[1:], strict=True):
            summits.append(climb(self.scout, start, free, _ROUGHLY))
            self.share = float(share)
        return summits

    def finish(self, summit: Summit, free: int) -> Optimum:
        """Climb on with the predictor that the summit needs."""
        order = self.scout.order
        with contextlib.suppress(np.linalg.LinAlgError, LimitError):
            order = max(order, predict(self.data, modes_at(summit.point), summit.point[KAPPA], SEARCH).order)
        for profile in (Profile(self.data, length, self._tick) for length in (order, self.scout.order)):
            if np.isfinite((top := climb(profile, summit.point, free, _FINELY)).height):
                return Optimum(crawl(profile, top, _FINELY), profile.order)
        raise DataError(
            "The likelihood cannot be computed near any start: the values barely change from one time or site "
            "to the next. Use times or sites that are further apart."
        )

    def _tick(self) -> None:
        self._report(self.share)


def parabolic_optimum(data: Observations, report: Callable[[float], object]) -> Optimum:
    """The best point with η₂ = 0."""
    search = _Search(data, report)
    start = parabolic_start(search.scout.data)
    # The second start is off the plateau where the rows are independent, and has no extreme tilt.
    starts = [start, point_of(0.0, Oscillators(0.0, min(np.exp(start[DIFFUSIVITY]), 0.01), 0.0))]
    return search.finish(max(search.explore(starts, 3, 0.5), key=_height), 3)


def hyperbolic_optimum(data: Observations, parabolic: Optimum, report: Callable[[float], object]) -> Optimum:
    """The best point with η₂ ≥ 0. One start is the parabolic optimum."""
    search = _Search(data, report)
    flat, shape = parabolic.summit.point, parabolic_start(search.scout.data)
    kappa, Gamma = shape[KAPPA], modes_at(shape).Gamma
    starts = [
        flat,
        *hyperbolic_starts(search.scout.data, shape, 2),
        wave_point(kappa, Gamma, 5.0, roughness_speed(search.scout.data, kappa, Gamma)),
    ]
    summits = search.explore(starts, 4, 0.45)
    summits += search.explore(_other_speeds(search.scout, max(summits, key=_height).point), 4, 0.6)
    best, *others = sorted(summits, key=_height, reverse=True)
    promising = [other for other in others if other.height > best.height - _PROMISING and _apart(best, other)]
    optima = []
    for summit in (best, *promising[:1]):
        optima.append(search.finish(summit, 4))
        search.share += 0.2
    winner, *rest = sorted(optima, key=lambda optimum: optimum.summit.height, reverse=True)
    for other in rest:
        if other.summit.height > winner.summit.height - _RIVAL and _apart(winner.summit, other.summit):
            return Optimum(winner.summit, winner.order, other.summit.point)
    return winner


def _other_speeds(profile: Profile, point: Array) -> list[Array]:
    """The two highest other peaks along the speed of the fronts, if fronts outlive a time step."""
    modes = modes_at(point)
    if modes.damping > 2:
        return []
    factors = 2 ** np.linspace(-1.5, 1.5, 31)
    line = [wave_point(point[KAPPA], modes.Gamma, modes.relaxation, modes.speed * factor) for factor in factors]
    heights = np.array([-np.inf, *map(profile, line), -np.inf])
    peaks = np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:]) & (factors != 1))
    return [line[peak] for peak in peaks[np.argsort(-heights[peaks + 1])[:2]]]


def _height(summit: Summit) -> float:
    return summit.height


def _apart(summit: Summit, other: Summit) -> bool:
    offset = other.point - summit.point
    return summit.curvature is None or float(offset @ summit.curvature @ offset) > _APART
