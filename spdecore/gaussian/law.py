"""The law of a scheme on a grid: independent classes, each a few AR(1) terms and a white term."""

import abc
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.settings import Scheme
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.domain import Domain

#: These classes carry the look of a sample. They keep one sampler even when they are white, so
#: that no move of a parameter can draw them anew.
_ALWAYS_COLOURED = 16


@dataclass(frozen=True, eq=False)
class Law:
    """Class c has the autocovariance γ(h) = memory[c](h) + white[c] · [h = 0].

    Only the leading, "coloured" classes have a row in `memory`. From a stationary start
    Cov(U_i, U_j) = γ(|i − j|); otherwise it is γ(|i − j|) − γ(i + j), about the decaying `mean`.

    Class 0 also holds a Brownian motion from 0, whose steps have the variance `brownian`. The last
    `alternating` classes are all of the above times (−1)^i, which makes their AR(1) coefficient negative.
    A law with any of those has no white classes.
    """

    memory: Decay
    white: Array
    stationary: bool
    mean: Decay | None = None
    brownian: float = 0.0
    alternating: int = 0

    @property
    def coloured(self) -> int:
        """The number of leading classes that may be correlated in time."""
        return len(self.memory.weights)

    def variance(self, classes: slice) -> Array:
        """γ(0) of some coloured classes."""
        return np.asarray(self.memory[classes].weights.sum(axis=1) + self.white[classes])

    def variogram(self, classes: slice, count: int) -> Array:
        """γ(0) − γ(h) of some coloured classes, for h < count. It stays accurate where γ(0) is huge."""
        variogram = self.memory[classes].lost(count)
        variogram[:, 1:] += self.white[classes, None]
        return variogram


class GaussianScheme(Scheme, abc.ABC):
    """A way to simulate a heat equation that is driven by Gaussian noise."""

    @abc.abstractmethod
    def _law(self, domain: Domain, start: Start) -> Law:
        """The law of this scheme's output."""


def modal_law(domain: Domain, start: Start, *, remembered: int | None = None, kept: int | None = None) -> Law:
    """Modes up to `remembered` keep their dynamics, later ones are white, and those after `kept` are dropped."""
    classes = domain.classes
    last = min(limit for limit in (classes.last_slow_mode, remembered, kept) if limit is not None)
    memory = classes.terms(truly_coloured(classes), 0, last)
    white = classes.tail(last)
    if kept is not None:
        white = np.maximum(white - classes.tail(kept), 0.0)
    mean = None if start.profile is None else _profile_decay(domain, start.profile, kept)
    return Law(memory, white, start.stationary, mean, domain.brownian)


def pointwise_law(domain: Domain, start: Start, variances: Array, rates: Array, alternating: int = 0) -> Law:
    """The law of a scheme that knows the grid points only: class c is one AR(1) series, with |a| = e^(−rates[c])."""
    count = len(domain.classes)
    remembering = int(np.flatnonzero(rates <= FORGOTTEN).max(initial=-1)) + 1
    coloured = count if alternating else max(remembering, truly_coloured(domain.classes))
    memory = Decay(variances[:coloured, None], rates[:coloured, None])
    white = np.where(np.arange(count) < coloured, 0.0, variances)
    mean = None
    if (profile := start.profile) is not None:
        mean = Decay(domain.expand(profile[:: (profile.size - 1) // domain.grid.M]), rates[:, None])
    return Law(memory, white, start.stationary, mean, domain.brownian, alternating)


def truly_coloured(classes: AliasClasses) -> int:
    """The true solution decides which classes are coloured, so that every scheme uses the same normals."""
    return max(classes.count_with(classes.last_slow_mode), min(len(classes), _ALWAYS_COLOURED))


def _profile_decay(domain: Domain, profile: Array, kept: int | None) -> Decay:
    classes, weights = domain.classes, domain.expand(profile)
    columns = weights.shape[1]
    modes = classes.modes(len(classes), columns * classes.period // 2)[:, :columns]
    return Decay(weights if kept is None else weights * (modes <= kept), classes.rates(modes))
