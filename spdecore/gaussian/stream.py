"""Drawing a law from zero a few steps at a time, for as long as asked, in memory that does not grow.

Where the Kalman filter is cheap, it does everything. Otherwise it gets only the terms with a long memory, one filter
for each. All the others together have a short memory, and so are white noise under a short symmetric moving average.
If that noise is continued to negative times as an odd function, the average starts at zero with the right law.

Each replication has its own generator. Series have the shape (times, replications, classes).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.kalman import Filter, settles_quickly, terms_of
from spdecore.gaussian.terms import Terms

#: The moving average reaches so many steps each way at most, over the number of classes, but at least the second.
_MOST_REACH, _LEAST_REACH = 2**16, 8


class Stream:
    """The classes at the times 0, 1, 2, … under a law, whatever its own N.

    Attributes:
        growth: The rate for each step at which the fastest term grows, or 0.
    """

    def __init__(self, law: AutoregressiveLaw, mean: Decay | None, generators: Sequence[np.random.Generator]) -> None:
        self._generators, self._mean, self._done = generators, mean, 0
        terms, white = terms_of(law)
        self._count, self._correlated = white.size, law.correlated
        self._growing = terms.rates[:, 0] < 0
        self.growth = max(-float(terms.rates.min()), 0.0)
        self._average = None
        if settles_quickly(terms, white[: law.correlated]):
            self._filters = [Filter(terms, white[: law.correlated], len(generators))]
            self._white_deviations = np.sqrt(white[law.correlated :])
            return
        reach = max(_MOST_REACH // white.size, _LEAST_REACH)
        slow = max(1, int((terms.rates < FORGOTTEN / reach).sum(axis=1).max()))
        no_white = np.zeros(law.correlated)
        self._filters = [Filter(terms[:, [column]], no_white, len(generators)) for column in range(slow)]
        self._average = _MovingAverage(terms[:, slow:], white, generators)

    def take(self, count: int) -> Array:
        """The next `count` times."""
        series = np.zeros((count, len(self._generators), self._count))
        moving = series[1:] if self._done == 0 else series
        if self._average is None:
            _draw(self._generators, moving)
            moving[..., self._correlated :] *= self._white_deviations
            self._filters[0].advance(moving[..., : self._correlated])
        else:
            moving[:] = self._average.take(len(moving))
            term = np.empty((*moving.shape[:2], self._correlated))
            for each in self._filters:
                _draw(self._generators, term)
                each.advance(term)
                moving[..., : self._correlated] += term
        if self._mean is not None:
            series += self._mean.remaining(count).T[:, None]
            self._mean = self._mean.after(count)
        self._done += count
        return series

    def absorb(self, additions: Array, coefficients: Array) -> None:
        """Move some `additions` to the next time into the terms that grow, and set them to zero in that array.

        A reaction holds such a term back by an addition that is nearly its opposite. Kept apart, the two would grow
        without end, and their sum would lose its digits. `coefficients` are the a by which the additions grow.
        """
        classes = np.flatnonzero(self._growing)
        self._filters[0].state[:, 0, classes] += additions[:, classes] / coefficients[classes]
        additions[:, classes] = 0.0


class _MovingAverage:
    """The sum of some quickly decaying terms and white noise, from time 1 on."""

    def __init__(self, terms: Terms, white: Array, generators: Sequence[np.random.Generator]) -> None:
        self._generators = generators
        self._reach = reach = math.ceil(FORGOTTEN / terms.rates.min(initial=FORGOTTEN))
        self._size = fft.next_fast_len(max(6 * reach, 64), real=True)
        cosines = np.cos(math.tau * np.arange(self._size // 2 + 1) / self._size)[:, None]
        spectrum = white + np.zeros(cosines.shape)
        for a, innovations in zip(terms.coefficients.T, terms.innovations.T, strict=True):
            spectrum[:, : a.size] += innovations / (1 - 2 * a * cosines + a**2)
        self._gains = np.sqrt(spectrum)[:, None]
        # The noise at the times 1 − reach to reach. It is odd about time 0.
        ahead = np.empty((reach, len(generators), white.size))
        _draw(generators, ahead)
        self._around = np.concatenate([-ahead[-2::-1], np.zeros_like(ahead[:1]), ahead])
        self._ready = ahead[:0]

    def take(self, count: int) -> Array:
        while len(self._ready) < count:
            noise = np.empty((self._size, *self._around.shape[1:]))
            noise[: len(self._around)] = self._around
            _draw(self._generators, noise[len(self._around) :])
            self._around = noise[-len(self._around) :].copy()
            averaged = fft.irfft(fft.rfft(noise, axis=0) * self._gains, self._size, axis=0)
            self._ready = np.concatenate([self._ready, averaged[self._reach : -self._reach]])
        taken, self._ready = self._ready[:count], self._ready[count:]
        return taken


def _draw(generators: Sequence[np.random.Generator], out: Array) -> None:
    for replication, generator in enumerate(generators):
        out[:, replication] = generator.standard_normal((len(out), out.shape[2]))
