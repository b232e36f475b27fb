"""A stationary wave by circulant embedding, at about the cost of the heat equation.

An autocovariance that oscillates need not embed in the shortest circle, so the circle is doubled until it does.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core import cache
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import LimitError
from spdecore.core.parallel import run_all
from spdecore.core.run import Progress, no_progress
from spdecore.gaussian.normals import BlockNoise, Noise
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.models.heat_kernel import green
from spdecore.models.wave import amplitude
from spdecore.models.wave_kernel import MAX_TERMS, ModeSum
from spdecore.noise.embedding import ROUNDING, Embedding

#: Past this many doublings, or this many values, stepping the modes one by one is the better way.
_MOST_DOUBLINGS = 6
_MOST_VALUES = 30_000_000
#: Nor is a circle worth more terms of the covariance than this many for each value of the field, unless they are few.
_TERMS_A_VALUE, _FEW_TERMS = 100, 5_000_000
#: The error of the sums over modes, as a share of the variance of an increment.
_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class EmbeddedWave:
    """The `amplitudes` of each class in an `embedding`."""

    classes: WaveClasses
    embedding: Embedding
    amplitudes: Array

    def fill(self, slots: Array, noise: Noise, workers: int, progress: Progress) -> None:
        """Draw the classes into the columns of `slots`."""
        N = self.embedding.N
        parts, circles = blocks(len(self.amplitudes), N + 1), self.classes.aliases.circles(N)

        def fill_block(index: int) -> None:
            part = parts[index]
            normals = BlockNoise(noise, index, part).shared_waves(self.embedding, circles)
            slots[:, part] = self.embedding.series(self.amplitudes[part], normals)[0].T

        run_all(fill_block, range(len(parts)), workers, progress)


def embedded_wave(classes: WaveClasses, workers: int = 1, progress: Progress = no_progress) -> EmbeddedWave | None:
    """The wave in the shortest circle that holds it, or None if no affordable one does."""
    if (known := cache.recall((embedded_wave, classes))) is None:
        known = cache.remember((embedded_wave, classes), _search(classes, workers, progress) or "none")
    return known if isinstance(known, EmbeddedWave) else None


def _search(classes: WaveClasses, workers: int, progress: Progress) -> EmbeddedWave | None:
    grid, modes, edge = classes.grid, classes.modes, np.array(1 / classes.grid.M)
    tolerance = _TOLERANCE * min(float(green(modes.Gamma, edge, edge)), modes.speed * grid.dt)
    most_terms = min(max(_TERMS_A_VALUE * grid.size, _FEW_TERMS), MAX_TERMS)
    autocovariance = classes.tail(0)[:, None]
    error = amplitude(classes.model) * tolerance + ROUNDING * autocovariance.max()
    embedding = Embedding.shortest(grid.N)
    for doublings in range(_MOST_DOUBLINGS + 1):
        lags = grid.dt * np.arange(autocovariance.shape[1], embedding.span + 1)
        try:
            sums = ModeSum(modes, lags, tolerance, last=classes.remembered, most_terms=most_terms)
        except LimitError:
            return None
        share = doublings / (_MOST_DOUBLINGS + 1)
        lagged = sums.by_class(grid.M, workers, lambda _, share=share: progress(share))  # type: ignore[misc]
        autocovariance = np.hstack([autocovariance, amplitude(classes.model) * lagged.T])
        eigenvalues = np.asarray(fft.dct(autocovariance, type=1, workers=workers))
        if embedding.fits(eigenvalues, error).all():
            return EmbeddedWave(classes, embedding, embedding.amplitudes(eigenvalues, error))
        embedding = dataclasses.replace(embedding, span=2 * embedding.span)
        if embedding.span * grid.M > _MOST_VALUES:
            break
    return None
