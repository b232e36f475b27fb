"""A class that starts at zero, drawn with one series for all of its modes.

Take a slow mode's innovations round a circle, and let S be the series on that circle which they drive. Then
S(i) − aⁱ·S(0) follows the same recursion and starts at zero, so it is the mode. Summed over the modes, a class is

    Y(i) − Σ_k a_kⁱ·S_k(0),    with Y the sum of all the S_k and of the fast modes.

Y is stationary on the circle, and its spectrum is the sum of theirs, so it takes one FFT. The few numbers S_k(0) are
then drawn from their exact law given Y: each mode has its share of every wave of Y, and an independent remainder.
"""

from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.parallel import checkpoint
from spdecore.gaussian.circles import Circles
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.fractional import one_mode
from spdecore.gaussian.fractional.modes import FractionalModes
from spdecore.gaussian.normals import BlockNoise
from spdecore.noise.embedding import ROUNDING, Embedding

#: S(0) is huge for a mode that decays by less than this over the record, and taking it off would cost digits.
_LEAST_DECAY = 1e-2
#: The law of the S_k(0) costs the square of the number of modes in a class.
_MOST_MODES = 32


def suits(modes: FractionalModes, N: int) -> bool:
    """Whether these classes can be drawn so. Any others have each slow mode drawn apart."""
    slowest = modes.rates[modes.intensities > 0].min(initial=np.inf)
    return modes.rates.shape[1] <= _MOST_MODES and bool(slowest * N >= _LEAST_DECAY)


@dataclass(frozen=True, eq=False)
class FromZero:
    """Draws some classes at the times 0..N.

    Attributes:
        embedding: The circle.
        circles: Those in which white noise would embed the classes, whose normals are shared.
        amplitudes: The factor for each normal of Y, one row a class.
        loadings: (class, mode, wave). The mean of S_k(0) is this combination of the normals of Y's cosines.
        remainders: (class, mode, mode). The square root of the covariance of the S_k(0) given Y.
        decays: For each mode of a class, aⁱ with the classes down, for as long as any of them remembers its start.
    """

    embedding: Embedding
    circles: Circles
    amplitudes: Array
    loadings: Array
    remainders: Array
    decays: list[Array]

    @classmethod
    def of(cls, modes: FractionalModes, N: int, circles: Circles) -> "FromZero":
        """The source for classes that `suits` accepts."""
        embedding = Embedding.shortest(N)
        classes, columns = modes.rates.shape
        spectra, decays = np.zeros((classes, columns, embedding.span + 1)), []
        for column in range(columns):
            checkpoint()
            used = modes.intensities[:, column] > 0
            rates = np.where(used, modes.rates[:, column], FORGOTTEN)
            spectra[used, column] = modes.intensities[used, column, None] * _spectra(
                modes.hurst, rates[used], embedding
            )
            remembered = min(N, int(FORGOTTEN / rates.min())) + 1
            decays.append(np.exp(-rates[:, None] * np.arange(remembered)))
        fast = modes.fast_autocovariance(embedding.span + 1)
        fast_spectrum = embedding.eigenvalues(fast[:, :1] - fast, modes.fast_variance)
        total = spectra.sum(axis=1) + _checked(fast_spectrum, modes.fast_variance, embedding)

        # At time 0 only the cosines count. The first and the last have half the weight of the others.
        weights = np.full(embedding.span + 1, 1 / embedding.span)
        weights[[0, -1]] /= 2
        variances = np.einsum("ckw,w->ck", spectra, weights)
        loadings = spectra * np.sqrt(np.divide(weights, total, out=np.zeros(total.shape), where=total > 0))[:, None]
        explained = np.einsum("ckw,clw->ckl", loadings, loadings)
        remainders = _square_roots(variances[..., None] * np.eye(columns) - explained)
        return cls(embedding, circles, embedding.amplitudes(total, 0.0), loadings, remainders, decays)

    def __call__(self, noise: BlockNoise) -> Array:
        normals = noise.shared_waves(self.embedding, self.circles)
        starts = np.einsum("ckw,rcw->rck", self.loadings, normals[..., ::2])
        classes, columns = starts.shape[1:]
        # Drawn with the modes first, so that a mode keeps its normals when a later one comes or goes.
        independent = noise.own(0, (columns, classes))
        starts += np.einsum("ckl,rlc->rck", self.remainders, independent)
        series = self.embedding.series(self.amplitudes, normals)
        for column, decay in enumerate(self.decays):
            series[..., : decay.shape[1]] -= starts[..., column, None] * decay
        series[..., 0] = 0.0  # the fast modes forget their start within a step
        return series


def _spectra(hurst: float, rates: Array, embedding: Embedding) -> Array:
    """The eigenvalues of S for modes of unit intensity: those of its innovations, over |e^(iω) − a|²."""
    innovations = _checked(*one_mode.innovation_spectra(hurst, rates, embedding.span), embedding)
    z = rates[:, None]
    response = np.exp(-z) * _squared_chords(embedding.span)
    response += np.expm1(-z) ** 2
    innovations /= response
    return innovations


@cached
def _squared_chords(span: int) -> Array:
    """|e^(iω) − 1|² at the frequencies ω = πj/span."""
    return np.asarray(4 * np.sin(np.linspace(0, np.pi / 2, span + 1)) ** 2)


def _checked(eigenvalues: Array, variances: Array, embedding: Embedding) -> Array:
    """The eigenvalues with rounding errors below zero clipped. Anything more is refused."""
    if eigenvalues.min(initial=0.0) < 0:
        embedding.amplitudes(eigenvalues.copy(), ROUNDING * variances)
    return np.maximum(eigenvalues, 0.0, out=eigenvalues)


def _square_roots(matrices: Array) -> Array:
    """The symmetric roots, which move smoothly with their matrices and exist for singular ones too."""
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray(np.einsum("cki,ci,cli->ckl", vectors, np.sqrt(np.maximum(values, 0.0)), vectors))
