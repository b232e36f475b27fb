"""A sampler that walks through time, for all classes at once, with one normal for each value.

A class is a few AR(1) terms and a white one. Given its past, its next value is normal, with a mean and a variance
that the Kalman filter computes. Drawing each value so is the Cholesky factor of the class's covariance at work. That
holds for terms that decay, wander or grow alike, and it moves smoothly with the parameters. The filter's gains settle
after a few steps, and from then on it is a plain recursion.

A class with many slow terms would make the filter costly. Then only the slowest of each class are drawn this way,
and `Sampler` adds the rest by circulant embedding.

Series have the shape (times, replications, classes), and the filter's states (replications, terms, classes).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.lattice import Lattice
from spdecore.core.parallel import run_all
from spdecore.core.recurrence import recur
from spdecore.core.run import Progress, no_progress, stage
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.normals import Noise, substream
from spdecore.gaussian.sampler import Sampler, synthesize_all
from spdecore.gaussian.terms import Terms

_MOST_TERMS = 6
#: The filter settles about as fast as a class's second term decays. It is used if that rate is at least this.
_SLOWEST_SETTLING = 0.02
#: The gains have settled when a step changes the filter's covariance by less than this share.
_SETTLED = 1e-14
# The streams of a sample.
_VALUES, _START, _REST = range(3)


class RecursiveSampler:
    """Draws the classes of a law, and the field that they make. It serves wherever a `Sampler` does."""

    def __init__(self, law: AutoregressiveLaw) -> None:
        self.law = law
        self.blocks = [slice(0, law.white.size)]
        terms, white = _terms_of(law)
        self._rest = None
        if not _settles_quickly(terms, white[: law.correlated]):
            leading = max(1, int((terms.rates <= 0).sum(axis=1).max()))
            others = (
                terms[:, leading:] if leading < terms.rates.shape[1] else Terms(terms.rates * 0 + 1, terms.rates * 0)
            )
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
        a = np.ascontiguousarray(terms.coefficients.T)
        # Once the terms' values at time 0 are drawn, what follows has the law of a start from known values.
        state = np.zeros((series.shape[1], *a.shape))
        if self.law.stationary:
            for term, variances in enumerate(terms.variances.T):
                state[:, term] = np.sqrt(variances) * noise((_START, term), (series.shape[1], white.size))
        series[0] *= np.sqrt(white)
        series[0] += state.sum(axis=1)

        done = 1
        gains = _gains(a, np.ascontiguousarray(terms.innovations.T), white)
        while done < len(series):
            gain = next(gains)
            rows = series[done : None if gain.settled else done + 1]
            for part in blocks(len(rows), state.size):
                state = _advance(rows[part], state, a, gain)
                progress((done + part.stop) / len(series))
            done += len(rows)


@dataclass(frozen=True, eq=False)
class _Gain:
    """What one normal adds to each term's prediction [term, class], and to the white part of the value [class]."""

    on_terms: Array
    on_white: Array
    settled: bool


def _gains(a: Array, innovations: Array, white: Array) -> Iterator[_Gain]:
    """The Kalman filter's gains at the steps 1, 2, … after a known state, until they have settled."""
    fresh = np.eye(len(a))[:, :, None] * innovations
    carried = a[:, None] * a
    uncertainty = fresh  # the covariance [term, term, class] of the terms, given the values before
    while True:
        with_value = uncertainty.sum(axis=1)
        deviation = np.sqrt(np.maximum(with_value.sum(axis=0) + white, 1e-300))
        on_terms = with_value / deviation
        following = carried * (uncertainty - on_terms[:, None] * on_terms) + fresh
        change = np.abs(following - uncertainty).max(axis=(0, 1))
        settled = bool((change <= _SETTLED * (np.trace(following) + white)).all())
        yield _Gain(on_terms, white / deviation, settled)
        uncertainty = following


def _advance(rows: Array, state: Array, a: Array, gain: _Gain) -> Array:
    """Turn some rows of normals into values, in place, and give the state after the last of them."""
    states = rows[:, :, None] * gain.on_terms
    states[0] += a * state
    recur(a, states)
    rows *= gain.on_white
    for term in range(len(a)):
        rows += states[:, :, term]
    return np.asarray(states[-1])


def _terms_of(law: AutoregressiveLaw) -> tuple[Terms, Array]:
    """The terms of the correlated classes with the unsettled ones first, and the white variance of all classes."""
    memory: Decay = law.memory
    rates, innovations = memory.rates, memory.weights * -np.expm1(-2 * memory.rates)
    negative = np.full(rates.shape, False) if memory.negative is None else memory.negative
    if (modes := law.unsettled) is not None:
        column = np.arange(len(modes)) - np.searchsorted(modes.classes, modes.classes)
        more = ((0, 0), (int(column.max()) + 1, 0))
        rates = np.pad(rates, more, constant_values=2 * FORGOTTEN)
        innovations, negative = np.pad(innovations, more), np.pad(negative, more)
        place = modes.classes, column
        rates[place], innovations[place], negative[place] = modes.rates, modes.innovations, modes.negative
    terms, forgetting = Terms(rates, innovations, negative if negative.any() else None).slow_first()
    white = law.white.copy()
    white[: law.correlated] += forgetting
    return terms, white


def _settles_quickly(terms: Terms, white: Array) -> bool:
    """A value that is mostly white says little about the terms, which slows the filter too."""
    columns = terms.rates.shape[1]
    if columns > _MOST_TERMS or (columns > 1 and terms.rates[:, 1].min() < _SLOWEST_SETTLING):
        return False
    is_slow = np.abs(terms.rates[:, 0]) < _SLOWEST_SETTLING
    return not (is_slow & (terms.innovations[:, 0] < _SLOWEST_SETTLING**2 * white)).any()
