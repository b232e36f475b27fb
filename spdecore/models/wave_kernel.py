"""Sums over all modes of the damped wave equation, Σ_k (a covariance of mode k) · cos(πkz).

High modes never turn white: they ring for as long as the low ones, and their sum converges like
1/K. So three terms of their expansion in 1/k are summed in closed form. Those are the wave fronts.
What the fronts leave over falls like k⁻⁵, and is summed mode by mode.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import BLOCK_VALUES, Array, Integers, blocks, slices
from spdecore.core.errors import LimitError
from spdecore.core.parallel import run_all
from spdecore.core.run import Progress, no_progress
from spdecore.models.wave_modes import Oscillators

#: Terms in one sum, over all its times: about a minute's work.
MAX_TERMS = 1_000_000_000
#: A mode or a front that has decayed by e^(−40) is gone.
_GONE = 40.0
_FEWEST_MODES = 16
_TIMES_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class _Front:
    """For each time, second · cos(qu)/q² + third · sin(qu)/q³ + fourth · cos(qu)/q⁴, at q = πk and u = `distance`."""

    distance: Array
    second: Array
    third: Array
    fourth: Array

    def terms(self, rows: Integers, k: Integers) -> Array:
        q = math.pi * k
        phase = self.distance[rows, None] * q
        even = self.second[rows, None] + self.fourth[rows, None] / q**2
        return np.asarray((even * np.cos(phase) + self.third[rows, None] / q * np.sin(phase)) / q**2)

    def total(self, rows: Integers, z: Array) -> Array:
        """The sum of the terms times cos(qz), by Bernoulli's polynomials."""
        second, third, fourth = self.second[rows, None], self.third[rows, None] / 12, self.fourth[rows, None]
        w = self.distance[rows, None] + np.concatenate([z, -z])
        w -= 2 * np.floor(w / 2) + 1
        both = (((third - fourth / 48 * w) * w + (second / 4 + fourth / 24)) * w - third) * w
        return np.asarray((both[:, : z.size] + both[:, z.size :]) / 2 - (second / 12 + fourth * 7 / 720))


class ModeSum:
    """The autocovariance of the stationary modes at the lags `t` > 0, summed to within about `tolerance`.

    With `s`, it is instead the part of Cov(U(t), U(s)) that comes from the state at time 0, which a
    start at rest lacks. With `last`, the sum stops at that mode.
    """

    def __init__(
        self,
        modes: Oscillators,
        t: Array,
        tolerance: float,
        *,
        s: Array | None = None,
        last: int | None = None,
        most_terms: int = MAX_TERMS,
    ) -> None:
        self._modes, self._t, self._s = modes, t, s
        age = t if s is None else t + s
        ringing = modes.damping * age < _GONE
        needed = modes.slower_than(_GONE / age)
        self._fronts: list[_Front] = []
        if last is not None:
            needed = np.where(ringing, last, np.minimum(needed, last))
        elif ringing.any():
            needed = np.maximum(needed, self._expand(age, ringing, tolerance))
        self._ringing = ringing & (last is None)
        # Powers of two make few groups of times, and a cut-off that stays put under a small change of parameter.
        counts = np.where(needed > 0, 2 ** np.ceil(np.log2(np.maximum(needed, _FEWEST_MODES))), 0)
        counts = np.minimum(counts, last or math.inf)
        if not counts.sum() <= most_terms:
            raise LimitError(
                f"The wave's covariance needs {counts.sum():.3g} terms here, up to mode {counts.max():.3g}, above the "
                f"limit of {most_terms:,}. Use fewer or longer time steps, or a smaller |xi0| and |xi1|."
            )
        self._counts = counts.astype(np.int64)

    def at(self, z: Array) -> Array:
        """The sum at each time (down) and each z (across)."""
        times = slice(0, self._t.size)
        total = self._front_total(z, times)
        for rows, k, terms in self._terms(z.size, times):
            total[rows] += terms @ np.cos(math.pi * k[:, None] * z)
        return total

    def by_class(self, M: int, workers: int = 1, progress: Progress = no_progress) -> Array:
        """For each time, the sums over the alias classes 1..M − 1 of a grid, without the cosine."""
        total = np.empty((self._t.size, M + 1))

        def fill(times: slice) -> None:
            total[times] = self._front_total(np.arange(M + 1) / M, times)
            if self._ringing[times].any():
                total[times] = fft.dct(total[times], type=1) / M
            for rows, k, terms in self._terms(1, times):
                classes = np.abs((k + M) % (2 * M) - M)
                width = min(int(k[-1]), M) + 1
                cells = (np.arange(rows.size)[:, None] * width + classes).ravel()
                total[rows, :width] += np.bincount(cells, terms.ravel(), rows.size * width).reshape(-1, width)

        run_all(fill, slices(self._t.size, _TIMES_AT_ONCE), workers, progress)
        return total[:, 1:M]

    def _expand(self, age: Array, ringing: np.typing.NDArray[np.bool_], tolerance: float) -> Array:
        """Find the fronts, and return how many modes each time needs beside them."""
        modes = self._modes
        c, g = modes.speed, modes.damping / modes.speed
        weight, age = np.where(ringing, np.exp(-modes.damping * age), 0.0), age * ringing
        # Mode q rings at the frequency ω ≈ c(q − dispersion/q).
        dispersion = (g * g - modes.Gamma) / 2

        def front(time: Array, cosine: int, sine: int, small_cosine: int) -> _Front:
            """Expand (cosine · cos ωt + sine · (γ/ω) sin ωt + small_cosine · (γ/ω)² cos ωt) / (q² + Γ)."""
            delay = dispersion * c * time
            fourth = small_cosine * g * g - sine * g * delay - cosine * (modes.Gamma + delay**2 / 2)
            return _Front(c * time % 2, weight * cosine, weight * (cosine * delay + sine * g), weight * fourth)

        if self._s is None:
            self._fronts = [front(age, 1, 1, 0)]
        else:
            self._fronts = [front(np.abs(self._t - self._s) * ringing, 1, 0, 1), front(age, 0, 1, -1)]
        # The first term left out is about weight · wavenumber³/q⁵.
        wavenumber = g + math.sqrt(abs(modes.Gamma)) + abs(dispersion) * c * age
        return np.asarray((weight / (4 * math.pi**5 * tolerance)) ** 0.25 * wavenumber**0.75)

    def _front_total(self, z: Array, times: slice) -> Array:
        total = np.zeros((times.stop - times.start, z.size))
        ringing = np.flatnonzero(self._ringing[times])
        for part in blocks(ringing.size, 4 * z.size):
            for front in self._fronts:
                total[ringing[part]] += front.total(times.start + ringing[part], z)
        return total

    def _terms(self, width: int, times: slice) -> Iterator[tuple[Integers, Integers, Array]]:
        """Blocks of times and modes, each with what the fronts leave over of its terms."""
        step = max(_FEWEST_MODES, BLOCK_VALUES // width)
        for count in np.unique(self._counts[times]).tolist():
            group = times.start + np.flatnonzero(self._counts[times] == count)
            for first in range(0, count, step):
                k = np.arange(first + 1, min(first + step, count) + 1)
                for part in blocks(group.size, k.size):
                    rows = group[part]
                    terms = self._exact(rows, k)
                    for front in self._fronts if self._ringing[rows].any() else ():
                        terms -= front.terms(rows, k)
                    yield rows, k, terms

    def _exact(self, rows: Integers, k: Integers) -> Array:
        modes = self._modes
        r, p = modes.response(k, self._t[rows, None])
        if self._s is not None:
            other_r, other_p = modes.response(k, self._s[rows, None])
            r = r * other_r + modes.rate(k) / modes.relaxation * p * other_p
        return r * modes.variance(k)


def kernel(modes: Oscillators, t: Array, x: Array, y: Array, tolerance: float, s: Array | None = None) -> Array:
    """A `ModeSum` with 2 sin(πkx) sin(πky) for its cosine, point by point along flat arrays."""
    points, back = np.unique([t, t if s is None else s, np.abs(x - y), x + y], axis=1, return_inverse=True)
    out = np.empty(points.shape[1])
    # The points are sorted by time, so those of a block share most of their times or most of their positions.
    for part in blocks(out.size, 256):
        times, row = np.unique(points[:2, part], axis=1, return_inverse=True)
        z, column = np.unique(points[2:, part].ravel(), return_inverse=True)
        table = ModeSum(modes, times[0], tolerance, s=None if s is None else times[1]).at(z)
        direct, mirrored = table[row.ravel(), column.reshape(2, -1)]
        out[part] = direct - mirrored
    return out[back.ravel()]
