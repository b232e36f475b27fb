"""The Fisher information of one row, J = ½∫ tr(ψ⁻¹ ∂ψ ψ⁻¹ ∂ψ) df, for the spectral density ψ of the sites.

It is computed as −½∫ tr(∂(ψ⁻¹) ∂ψ) df. A predictor of order p makes ψ⁻¹ a trigonometric polynomial,
so the integral needs the lags up to p alone, however long the slowest mode remembers.
"""

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.inference.coordinates import AXES, ERROR, KAPPA, Free
from spdecore.inference.likelihood import autocovariance_at
from spdecore.inference.observations import Observations
from spdecore.inference.search import SEARCH

_DIFFERENCE = 1e-5


def information(data: Observations, point: Array, free: Free, order: int) -> Array:
    """J for the `free` coordinates of a point, of which κ is the first, and last the logarithm of the amplitude."""
    data = data.head(order + 1)
    spectrum, inverse = _spectra(data, point, order)
    # Without its tilt, the covariance depends on κ only through the measurement error.
    slopes: list[Array] = []
    inverse_slopes: list[Array] = []
    for axis in free:
        unmoved = axis == KAPPA and not point[ERROR]
        moved, moved_inverse = (
            (spectrum, inverse) if unmoved else _spectra(data, point + _DIFFERENCE * AXES[axis], order)
        )
        slopes.append(np.asarray((moved - spectrum) / _DIFFERENCE))
        inverse_slopes.append(np.asarray((moved_inverse - inverse) / _DIFFERENCE))
    # The amplitude only scales ψ, so in its logarithm ψ is its own slope.
    slopes.append(spectrum)
    inverse_slopes.append(-inverse)
    # `vdot` sums over the frequencies and takes the trace in one go.
    J = np.array([[-np.vdot(first, second) / 2 for second in slopes] for first in inverse_slopes])

    # The tilt multiplies ψ by e^(−κX/2) on both sides, with X = diag(x). That adds to κ's row and column.
    frequencies = len(spectrum)
    with_tilt = np.array([-data.tilt_trace(inverse, slope) / 2 for slope in slopes])
    J[0, :] += with_tilt
    J[:, 0] += with_tilt
    J[0, 0] += (frequencies * data.x @ data.x + data.double_tilt_trace(inverse, spectrum)) / 4
    # The integral is a mean over the frequencies. Finite differences leave J a little asymmetric.
    return np.asarray((J + J.T) / (2 * frequencies))


def _spectra(data: Observations, point: Array, order: int) -> tuple[Array, Array]:
    """ψ without its lags beyond `order`, and ψ⁻¹, at enough frequencies to integrate their product exactly."""
    lags = autocovariance_at(data, point, order, SEARCH)
    whitener = data.predict(lags, 0.0, None).filter
    count = fft.next_fast_len(2 * order + 1)
    return 2 * fft.fft(lags, count, axis=0).real - lags[0], data.inverse_spectrum(fft.fft(whitener, count, axis=0))
