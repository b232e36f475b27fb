"""The `Law` of classes under fractional noise."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError
from spdecore.core.parallel import checkpoint
from spdecore.gaussian.circles import Circles
from spdecore.gaussian.classes import Law, Source
from spdecore.gaussian.covariances import Covariances, SeriesCovariance
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.fractional import from_zero, one_mode
from spdecore.gaussian.fractional.innovations import SlowModes
from spdecore.gaussian.fractional.modes import FractionalModes
from spdecore.gaussian.normals import BlockNoise
from spdecore.noise.embedding import ROUNDING, Embedding

#: Slow modes times time steps in one sample: a few minutes' work.
MAX_MODE_STEPS = 2_000_000_000
#: The slow modes of one class. The exact theory from zero takes their number squared at each time.
MAX_MODES_A_CLASS = 20_000


class FractionalLaw(Law):
    """Every class is correlated, since a fast mode still follows the slow swings of its noise.

    From zero a mode is S(t) − e^(−λt) S(0), for the stationary S. That is not the sine half of an embedding, as it is
    under white noise, so it takes `FromZero`, or else each slow mode is drawn apart. From the stationary start most
    classes embed whole.

    `circles` are those in which white noise would embed the classes. This law shares their normals.
    """

    def __init__(
        self, N: int, stationary: bool, modes: FractionalModes, circles: Circles, mean: Decay | None = None
    ) -> None:
        self.N, self.stationary, self.modes, self.mean = N, stationary, modes, mean
        self.correlated = modes.fast_variance.size
        self.white = np.zeros(self.correlated)
        self._circles, self._embedding = circles, Embedding.shortest(N)
        self._slow = int(np.count_nonzero(modes.intensities))
        if self._slow * (N + 1) > MAX_MODE_STEPS or modes.rates.shape[1] > MAX_MODES_A_CLASS:
            raise LimitError(
                f"Under fractional noise each of the {self._slow:,} modes that outlive a time step is treated apart. "
                f"The limits are {MAX_MODE_STEPS:,} modes times steps, and {MAX_MODES_A_CLASS:,} modes for each "
                "position. Raise T or the diffusivity, or lower N."
            )

    @property
    def normals(self) -> int:
        return (self.correlated + (0 if self.stationary else self._slow)) * self._embedding.normals

    def source(self, classes: slice) -> Source:
        modes, embedding = self.modes[classes], self._embedding
        if not self.stationary and from_zero.suits(modes, self.N):
            return from_zero.FromZero.of(modes, self.N, self._circles)
        columns = modes.rates.shape[1]
        apart = np.zeros(classes.stop - classes.start, dtype=np.int64)  # how many slow modes each class draws apart
        waiting = np.ones(apart.size, dtype=bool)  # the classes that do not embed yet
        first = 0 if self.stationary else columns  # the first mode that stays in the embedding
        eigenvalues, error = np.empty((apart.size, embedding.span + 1)), np.empty(apart.size)
        # Take ever more of its slowest modes out of a class until the rest embeds. The fast ones alone always do.
        while waiting.any():
            variance, variogram = modes.stationary_parts(embedding.span + 1, first)
            eigenvalues[waiting] = embedding.eigenvalues(variogram, variance)[waiting]
            apart[waiting], error[waiting] = first, ROUNDING * variance[waiting]
            waiting &= (eigenvalues.min(axis=1) < 0) & (first < columns)
            first = min(max(2 * first, 1), columns)
        return _FractionalSource(
            self.N, self.stationary, self._circles, modes, apart, embedding.amplitudes(eigenvalues, error)
        )

    def covariance(self, classes: slice, start_steps: int | None = None) -> SeriesCovariance:
        return self._covariance(classes, for_sums=False)

    def persistence(self, classes: slice) -> Array:
        modes = self.modes[classes]
        return np.asarray(np.exp(-np.where(modes.intensities > 0, modes.rates, np.inf).min(axis=1, initial=np.inf)))

    def square_covariances(self) -> Iterator[tuple[slice, Covariances, Covariances]]:
        rank = 1 if self.stationary else self.modes.rates.shape[1] + 1
        for classes in blocks(self.correlated, rank * (self.N + 1)):
            covariance = self._covariance(classes, for_sums=True)
            yield classes, covariance.increments(), covariance.values()

    def mean_squares(self) -> Array:
        if not self.stationary:
            return super().mean_squares()
        variance, variogram = self.modes.stationary_parts(2)
        return self.N * np.array([2 * variogram[:, 1], variance])

    def _covariance(self, classes: slice, for_sums: bool) -> SeriesCovariance:
        """`for_sums` keeps more digits from zero, but the stationary part is then no covariance by itself."""
        modes, N = self.modes[classes], self.N
        if self.stationary:
            return SeriesCovariance(*modes.stationary_parts(N + 1))

        # The stationary law of each slow mode, with the axes (class, mode, lag).
        barely_decays = (modes.rates * N < 1) & for_sums
        variances = np.where(barely_decays, 0.0, modes.intensities * one_mode.variance(modes.hurst, modes.rates))
        each = _mode_variograms(modes.hurst, modes.rates.tobytes(), barely_decays.tobytes(), N)
        variograms = modes.intensities[..., None] * each.reshape(*modes.rates.shape, N + 1)
        decays = np.exp(-modes.rates[..., None] * np.arange(N + 1))

        # The fast modes together are one more, which decays at once.
        fast = modes.fast_autocovariance(N + 1)[:, None]
        variances = np.concatenate([variances, fast[..., 0]], axis=1)
        variograms = np.concatenate([variograms, fast[..., :1] - fast], axis=1)
        decays = np.concatenate([decays, np.broadcast_to(np.eye(1, N + 1), fast.shape)], axis=1)

        # Cov(u_i, u_j) = r(i − j) − e_i r(j) − r(i) e_j + r(0) e_i e_j, for the decay e.
        partners = variances[..., None] * (decays / 2 - 1) + variograms
        return SeriesCovariance(variances.sum(axis=1), variograms.sum(axis=1), (decays, partners))


@dataclass(frozen=True, eq=False)
class _FractionalSource:
    """The first `apart` slow modes of each class are drawn one by one, and the rest with these `amplitudes`."""

    N: int
    stationary: bool
    circles: Circles
    modes: FractionalModes
    apart: Integers
    amplitudes: Array

    def __call__(self, noise: BlockNoise) -> Array:
        embedding = Embedding.shortest(self.N)
        normals = noise.shared_waves(embedding, self.circles)
        lead = None
        if self.stationary and self.apart.any():
            # The slowest mode carries the look of its class, so it keeps the class's normals.
            lead = normals.copy()
            normals[:, self.apart > 0] = noise.own(0, normals.shape[1:])[:, self.apart > 0]
        series = embedding.series(self.amplitudes, normals)
        if not self.stationary:
            series[..., 0] = 0.0

        # Add the modes that are drawn apart: the slowest of every class at once, then the next, and so on.
        for column in range(int(self.apart.max())):
            checkpoint()
            rows = np.flatnonzero((self.apart > column) & (self.modes.intensities[:, column] > 0))
            if rows.size:
                own = lead if column == 0 and lead is not None else noise.own(column + 1, normals.shape[1:])
                slow = _slow_modes(self.modes.hurst, self.modes.rates[rows, column].tobytes(), self.N, self.stationary)
                drawn = slow.series(np.ascontiguousarray(own[:, rows]), self.N)
                series[:, rows] += np.sqrt(self.modes.intensities[rows, column, None]) * drawn
        return series


@cached
def _slow_modes(hurst: float, rates: bytes, N: int, stationary: bool) -> SlowModes:
    return SlowModes.of(hurst, np.frombuffer(rates), N, stationary)


@cached
def _mode_variograms(hurst: float, rates: bytes, without_cosh: bytes, N: int) -> Array:
    """Kept, because a search for K asks for the same slow modes again and again."""
    return one_mode.variogram(hurst, np.frombuffer(rates), np.arange(N + 1.0), np.frombuffer(without_cosh, dtype=bool))
