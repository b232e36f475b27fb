"""Whitening by a Kalman filter, for what `whitening` cannot do: uneven times, and several growing modes in a class.

A class is a few AR(1) terms and a white one. The filter's state has the shape (samples, classes, terms), and its
covariance, which all samples share, the shape (classes, terms, terms).
"""

import numpy as np
from scipy.special import exprel

from spdecore.auditing.whitening import NO_VARIANCE, Whitened
from spdecore.core.arrays import Array
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.kalman import terms_of


def whiten_by_filter(classes: Array, law: AutoregressiveLaw, strides: Array) -> Whitened:
    """Whiten classes (samples, times, classes) of mean 0, whose intervals are `strides` steps of the law long."""
    terms, white = terms_of(law)
    white, slow = np.maximum(white, NO_VARIANCE), slice(law.correlated)
    steps, log_variances = classes[:, 1:] / np.sqrt(white), np.log(white)
    log_variances[slow] = 0.0
    identity = np.eye(terms.rates.shape[1])
    state = np.zeros((len(classes), *terms.rates.shape))
    covariance = np.zeros((law.correlated, *identity.shape))
    if law.stationary:
        # The slowest term is whatever the first value leaves when the others are taken off.
        state[..., 0] = classes[:, 0, slow]
        others = identity.copy()
        others[0] -= 1
        covariance = (others * terms.variances[:, None]) @ others.T
        covariance[:, 0, 0] += white[slow]
    for i, stride in enumerate(strides):
        a = powers(terms.decay_of(terms.innovations), stride)
        fresh = terms.innovations * stride * exprel(-2 * stride * terms.rates) / exprel(-2 * terms.rates)
        state *= a
        covariance = covariance * a[:, :, None] * a[:, None] + identity * fresh[:, None]
        with_value = covariance.sum(axis=2)
        variance = np.maximum(with_value.sum(axis=1), 0.0) + white[slow]
        error = classes[:, i + 1, slow] - state.sum(axis=2)
        gain = with_value / variance[:, None]
        state += error[..., None] * gain
        covariance -= gain[:, :, None] * with_value[:, None]
        steps[:, i, slow] = error / np.sqrt(variance)
        log_variances[slow] += np.log(variance) / strides.size
    return Whitened(steps, log_variances)


def powers(decay: Decay, lag: float) -> Array:
    """a^lag for each term, where the lag need not be whole."""
    sizes: Array = np.exp(-lag * decay.rates)
    return sizes if decay.negative is None or round(lag) % 2 == 0 else np.where(decay.negative, -sizes, sizes)
