"""What the domains in one space dimension share: their classes are `AliasClasses`."""

import abc
import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.law import Domain, Law


class AliasedDomain(Domain):
    """A domain in one space dimension.

    Attributes:
        classes: Its modes.
        brownian: The variance that a constant mode which never decays adds to class 0 in each time step.
        hurst: The Hurst index of the noise in time.
    """

    classes: AliasClasses
    brownian: float = 0.0
    hurst: float = 0.5

    @abc.abstractmethod
    def expand(self, profile: Array) -> Array:
        """What each mode of a profile adds to its class, laid out like `AliasClasses.modes`."""

    @property
    def diffusion_length(self) -> float:
        return math.sqrt(self.classes.speed)

    def first_replaced(self, L: int) -> int:
        return self.classes.first_replaced(L)

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        classes = self.classes
        last = min(limit for limit in (classes.last_slow_mode, remembered, kept) if limit is not None)
        memory = classes.terms(classes.correlated, 0, last)
        white = classes.tail(last)
        if kept is not None:
            white = np.maximum(white - classes.tail(kept), 0.0)
        mean = self.profile_decay(start, kept)
        return AutoregressiveLaw(self.grid.N, start.stationary, memory, white, mean, self.brownian)

    def profile_decay(self, start: Start, kept: int | None) -> Decay | None:
        """The modes of a starting profile up to `kept`, each with its true rate."""
        if start.profile is None:
            return None
        weights = self.expand(start.profile)
        modes = self.classes.leading_modes(weights.shape[1])
        return Decay(weights if kept is None else weights * (modes <= kept), self.classes.rates(modes))

    def mesh_law(self, start: Start, terms: Decay) -> Law:
        """The law of a scheme that knows a mesh only, with one of the `terms` for each mode that the mesh holds.

        So there are as many columns as the mesh is times finer than the grid.
        """
        correlated = self.classes.with_memory(terms)
        white = terms.weights.sum(axis=1)
        white[:correlated] = 0.0
        mean = None
        if start.profile is not None:
            mean = Decay(self._expand_on_mesh(start.profile, terms.rates.shape[1]), terms.rates, terms.negative)
        return AutoregressiveLaw(self.grid.N, start.stationary, terms[:correlated], white, mean, self.brownian)

    def _expand_on_mesh(self, profile: Array, refine: int) -> Array:
        M = self.grid.M
        if profile.size == M + 1:  # values on the grid stand for the first mode of each class, as under `Exact`
            return np.pad(self.expand(profile), ((0, 0), (0, refine - 1)))
        return self.expand(np.interp(np.linspace(0, 1, refine * M + 1), np.linspace(0, 1, profile.size), profile))


def white_noise_domain(domain: Domain, what: str) -> AliasedDomain:
    """Check for the only kind of domain that `what` is made for."""
    if not isinstance(domain, AliasedDomain):
        raise ParameterError(
            f"{what} needs one space dimension, and does not apply to SquareHeatEquation. The square has the "
            "schemes Exact, Replacement and Truncation."
        )
    if domain.hurst != 0.5:
        raise ParameterError(
            f"{what} assumes noise that is white in time, so it needs hurst = 0.5, not {domain.hurst:g}. Fractional "
            "noise has the schemes Exact, Replacement and Truncation."
        )
    return domain
