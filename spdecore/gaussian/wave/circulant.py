"""A stationary wave by circulant embedding, at about the cost of the heat equation.

An autocovariance that oscillates need not embed in the shortest circle, so the circle is doubled until it does.
"""

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, blocks
from spdecore.core.cache import cached
from spdecore.core.errors import LimitError
from spdecore.core.parallel import run_all
from spdecore.gaussian.embedding import Embedding
from spdecore.gaussian.law import truly_coloured
from spdecore.gaussian.sampler import Noise
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.models.wave_kernel import MAX_TERMS

#: Past this many doublings, or this many values, stepping the modes one by one is the better way.
_MOST_DOUBLINGS = 6
_MOST_VALUES = 30_000_000
_CHEAP_TERMS = 5_000_000
#: The negative power that may be dropped, as a share of the variance of a class's increments.
_NEGLIGIBLE = 1e-6


@cached
def gains(classes: WaveClasses) -> Array:
    """The filter that turns white noise on a circle into each class. It is empty if no circle will do."""
    shortest = Embedding(classes.grid.N, True).span
    # Nor is a circle worth more terms than stepping would take steps.
    most_terms = min(max(classes.last_dynamic * classes.grid.N, _CHEAP_TERMS), MAX_TERMS)
    for doublings in range(_MOST_DOUBLINGS + 1):
        span = shortest * 2**doublings
        if doublings and span * classes.grid.M > _MOST_VALUES:
            break
        try:
            autocovariance = classes.autocovariance(span, most_terms)
        except LimitError:
            break
        allowed = _NEGLIGIBLE * (autocovariance[0] - autocovariance[1]) + 1e-14 * autocovariance[0].max()
        power = fft.dct(autocovariance, type=1, axis=0, overwrite_x=True)
        if (np.minimum(power, 0).sum(axis=0) >= -allowed * span).all():
            return np.ascontiguousarray(np.sqrt(np.maximum(power, 0, out=power), out=power).T)
    return np.empty((0, 0))


def fill_by_embedding(slots: Array, classes: WaveClasses, gain: Array, noise: Noise, workers: int) -> None:
    """Draw the classes into the columns of `slots`."""
    N, span = classes.grid.N, gain.shape[1] - 1
    parts = blocks(len(gain), N + 1)
    coloured = truly_coloured(classes.aliases)

    def fill(index: int) -> None:
        part = parts[index]
        white = _white_circle(noise, index, part.stop - part.start, max(coloured - part.start, 0), N, span)
        slots[:, part] = fft.irfft(fft.rfft(white) * gain[part])[:, : N + 1].T

    run_all(fill, range(len(parts)), workers)


def _white_circle(noise: Noise, index: int, count: int, coloured: int, N: int, span: int) -> Array:
    """White noise at 2·span times for a block of classes, whose first `coloured` the heat equation would embed.

    Around the times 0..N it is the noise of the heat equation's `Sampler`, whatever the span. So with one seed
    the sample tends to that of the heat equation as η₂ → 0, and no move of a parameter draws it anew.
    """
    P = Embedding(N, True).span
    waves = noise((index, 0), (count, 2 * (P + 1))).view(np.complex128)
    waves[:, 1:P] /= np.sqrt(2)
    white = fft.irfft(waves, norm="ortho")
    if coloured < count:
        white[coloured:, : N + 1] = noise((index, 1), (count, N + 1))[coloured:]
    if span == P:
        return np.asarray(white)
    # More times go in at the far side of the circle, the nearest first.
    cut = P + N // 2 + 1
    later, earlier = noise((index, 2), (span - P, 2, count)).transpose(1, 2, 0)
    return np.hstack([white[:, :cut], later, earlier[:, ::-1], white[:, cut:]])
