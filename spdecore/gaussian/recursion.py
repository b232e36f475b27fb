"""A sampler that walks through time, for all classes at once, by the Kalman filter.

A class with many slow terms would make the filter costly. Then only the slowest of each class are drawn that way,
and `Sampler` adds the rest by circulant embedding. Series have the shape (times, replications, classes).
"""

from collections.abc import Iterator

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.lattice import Lattice
from spdecore.core.parallel import run_all
from spdecore.core.run import Progress, no_progress, stage
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.kalman import Filter, settles_quickly, terms_of
from spdecore.gaussian.normals import Noise, substream
from spdecore.gaussian.sampler import Sampler, synthesize_all
from spdecore.gaussian.terms import Terms

# The streams of a sample.
_VALUES, _START, _REST = range(3)


class RecursiveSampler:
    """Draws the classes of a law, and the field that they make. It serves wherever a `Sampler` does."""

    def __init__(self, law: AutoregressiveLaw) -> None:
        self.law = law
        self.blocks = [slice(0, law.white.size)]
        terms, white = terms_of(law)
        self._rest = None
        if not settles_quickly(terms, white[: law.correlated]):
            leading = max(1, int((terms.rates <= 0).sum(axis=1).max()))
            is_other = np.arange(terms.rates.shape[1]) >= leading
            others, _ = Terms(terms.rates, terms.innovations * is_other, terms.negative).slow_first()
            self._rest = Sampler(AutoregressiveLaw(law.N, law.stationary, others.decay_of(others.variances), white))
            terms, white = terms[:, :leading], np.zeros(white.size)
        self._terms, self._white = terms, white

    @property
    def normals(self) -> int:
        """The random numbers in one sample."""
        return self._white.size * (self.law.N + 1) + (0 if self._rest is None else self._rest.normals)

    def pieces(self, index: int, noise: Noise, reps: int = 1) -> Iterator[tuple[slice, Array]]:
        """All classes as one piece, with series of the shape (reps, classes, N + 1)."""
        series = np.empty((self.law.N + 1, reps, self._white.size))
        self._fill(series, noise, 1, no_progress)
        yield self.blocks[index], series.transpose(1, 2, 0)

    def field(self, lattice: Lattice, noise: Noise, workers: int, progress: Progress = no_progress) -> Array:
        """One sample at the sites of a lattice, with the N + 1 times down."""
        values = np.empty((self.law.N + 1, *lattice.shape))
        self._fill(lattice.slots(values)[:, None], noise, workers, stage(progress, 0.0, 0.8))
        synthesize_all(lattice, values, workers, stage(progress, 0.8, 1.0))
        return values

    def _fill(self, series: Array, noise: Noise, workers: int, progress: Progress) -> None:
        law, (times, reps, count) = self.law, series.shape
        stretches = blocks(times, count)

        def draw_normals(number: int) -> None:
            rows = stretches[number]
            series[rows] = noise((_VALUES, number), (reps, rows.stop - rows.start, count)).swapaxes(0, 1)

        run_all(draw_normals, range(len(stretches)), workers, stage(progress, 0.0, 0.4))
        if not law.stationary:
            series[0] = 0.0
        series[..., law.correlated :] *= np.sqrt(self._white[law.correlated :])
        self._filter(series[..., : law.correlated], noise, stage(progress, 0.4, 0.6))
        if (rest := self._rest) is not None:

            def add_rest(index: int) -> None:
                for classes, drawn in rest.pieces(index, substream(noise, _REST), reps):
                    series[..., classes] += drawn.transpose(2, 0, 1)

            run_all(add_rest, range(len(rest.blocks)), workers, stage(progress, 0.6, 1.0))
        if law.mean is not None:
            for classes in blocks(count, times):
                series[..., classes] += law.mean[classes].remaining(times).T[:, None]

    def _filter(self, series: Array, noise: Noise, progress: Progress) -> None:
        """Turn the normals of the correlated classes into their values, in place."""
        terms, white = self._terms, self._white[: self.law.correlated]
        reps = series.shape[1]
        walk = Filter(terms, white, reps)
        # Once the terms' values at time 0 are drawn, what follows has the law of a start from known values.
        if self.law.stationary:
            for term, variances in enumerate(terms.variances.T):
                walk.state[:, term] = np.sqrt(variances) * noise((_START, term), (reps, white.size))
        series[0] *= np.sqrt(white)
        series[0] += walk.state.sum(axis=1)
        later = series[1:]
        for rows in blocks(len(later), walk.state.size):
            walk.advance(later[rows])
            progress(rows.stop / len(later))
