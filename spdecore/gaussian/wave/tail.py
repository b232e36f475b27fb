"""All the modes of a wave after some mode, as one stationary series for each class.

Those modes ring, each with nearly the autocovariance v · e^(−γτ) cos ωτ. Their sum does not embed as it stands.
With every frequency moved to the two nearest ones of the circle it does, since both factors are then covariances
on that circle. White noise or an AR(1) series in its place would get the increments wrong.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.parallel import checkpoint, run_all
from spdecore.core.run import Progress
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.normals import Noise
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.noise.embedding import Embedding

#: Modes are white once they are this many times the first one, and also turn this many half periods in one step.
_WIDTH, _HALF_PERIODS = 8, 4


@dataclass(frozen=True, eq=False)
class Tail:
    """The modes `after` one, at the first `weights.size` times of the grid, multiplied by those `weights`."""

    embedding: Embedding
    amplitudes: Array
    weights: Array

    @classmethod
    def of(cls, classes: WaveClasses, after: int, weights: Array) -> "Tail":
        """The tail of some classes."""
        modes, grid, steps = classes.modes, classes.grid, weights.size - 1
        damping = modes.damping * grid.dt
        # Moving a frequency shifts the phase at long lags. Where those are not damped, the circle is longer.
        embedding = Embedding(steps, True, Embedding.shortest(steps if damping * steps > 3 else 2 * steps).span)
        last = after
        if modes.decay(np.array(after + 1)) * grid.dt < FORGOTTEN:
            last = classes.last_remembered(max(_WIDTH * after, _HALF_PERIODS / (modes.speed * grid.dt)))
        masses = _binned(classes, after, last, embedding.span)
        masses[:, 1:-1] /= 2
        autocovariance = fft.dct(masses, type=1, overwrite_x=True) * np.exp(-damping * np.arange(embedding.span + 1))
        autocovariance[:, 0] += classes.tail(last)
        return cls(embedding, embedding.stationary_amplitudes(autocovariance), weights)

    @property
    def work(self) -> int:
        """Random numbers, in pairs like those of a mode's step."""
        return self.amplitudes.size // 2

    def add_to(self, slots: Array, noise: Noise, workers: int, progress: Progress) -> None:
        """Add a sample to the classes in the columns of `slots`."""

        def add(part: slice) -> None:
            normals = noise((part.start,), self.amplitudes[part].shape)
            slots[: self.weights.size, part] += (self.embedding.series(self.amplitudes[part], normals) * self.weights).T

        run_all(add, blocks(*self.amplitudes.shape), workers, progress)


def _binned(classes: WaveClasses, after: int, last: int, span: int) -> Array:
    """For each class, the variance at the frequencies πj/span, j = 0..span, in radians a step."""
    modes, grid = classes.modes, classes.grid
    masses = np.zeros((grid.M - 1, span + 1))
    for band in map(classes.band, classes.stretches(after, last, span * grid.dt)):
        checkpoint()
        frequency = modes.frequency(band.k) * grid.dt * span / math.pi
        folded = np.abs((frequency + span) % (2 * span) - span)
        below: Integers = np.minimum(folded.astype(np.int64), span - 1)
        shares = (band.variances * (below + 1 - folded), band.variances * (folded - below))
        for side, share in enumerate(shares):
            if band.columns is None:
                masses += np.bincount(below + side, share, span + 1)
            else:
                np.add.at(masses.ravel(), band.columns * (span + 1) + below + side, share)
    return masses
