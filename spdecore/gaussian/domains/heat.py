"""The heat equation's point values in one dimension, whose classes have closed forms, also under fractional noise."""

import functools
import math

import numpy as np

from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.classes import Law
from spdecore.gaussian.domains.box import Domain
from spdecore.gaussian.fractional.law import FractionalLaw
from spdecore.gaussian.fractional.modes import FractionalModes
from spdecore.gaussian.limit_laws import Variation, temporal_limit
from spdecore.gaussian.sampler import Sampler
from spdecore.gaussian.steppings import Stepper
from spdecore.gaussian.unsettled import Unsettled
from spdecore.models.fractional_noise import increment_exponent
from spdecore.models.heat import HeatEquation
from spdecore.models.periodic_heat import PeriodicHeatEquation


class HeatDomain(Domain):
    """The domain of `HeatEquation` and `PeriodicHeatEquation`.

    Attributes:
        classes: The modes of each class, with their rates and variances.
    """

    def __init__(self, model: HeatEquation | PeriodicHeatEquation, grid: Grid) -> None:
        super().__init__(model, grid)
        axis, theta2, at_zero = self.lattice.axis, model._diffusivity, np.zeros(1)
        self._sigma2, self._theta2 = float(model._noise(at_zero)[0]), theta2
        Gamma = model.Gamma if isinstance(model, HeatEquation) else 0.0
        self.classes = AliasClasses(
            axis.numbers, axis.period, axis.step, Gamma, theta2 * grid.dt, self._sigma2 / (2 * theta2)
        )

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        classes, grid = self.classes, self.grid
        last = min(limit for limit in (classes.last_slow_mode, remembered, kept) if limit is not None)
        memory = classes.terms(classes.correlated, 0, last)
        white = classes.tail(last)
        if kept is not None:
            white = np.maximum(white - classes.tail(kept), 0.0)
        mean = self.profile_decay(start, Stepper.exact(grid.dt), kept)
        mean_wanders = not self.lattice.axis.ends.held and not classes.Gamma
        unsettled = Unsettled.brownian(self._sigma2 * grid.dt) if mean_wanders else None
        return AutoregressiveLaw(grid.N, start.stationary, memory, white, mean, unsettled)

    def sampler(self, law: Law) -> Sampler:
        """Circulant embedding, whose normals the wave equation and fractional noise share."""
        return Sampler(law)

    @property
    def _always_correlated(self) -> int:
        return self.classes.correlated


class FractionalDomain(HeatDomain):
    """The same classes under noise that is fractional in time. The variations are scaled by other powers."""

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        N, dt = self.grid.N, self.grid.dt
        modes = FractionalModes.of_classes(self.classes, self.model._hurst, dt, 1, remembered, kept)
        mean = self.profile_decay(start, Stepper.exact(dt), kept)
        return FractionalLaw(N, start.stationary, modes, self.classes.circles(N), mean)

    @functools.cached_property
    def temporal(self) -> Variation:
        H = self.model._hurst
        beta, limit = increment_exponent(H), temporal_limit(self._sigma2, self._theta2, H)
        return Variation.of_increments(self._temporal_weights(beta), limit, len(self.lattice) * self.grid.N, beta)

    @functools.cached_property
    def spatial(self) -> Variation:
        H = self.model._hurst
        beta, noise = increment_exponent(H), self._sigma2 * H * math.gamma(2 * H) / self._theta2 ** (2 * H)
        # From H = ¾ on the field is smooth in space, and its increments have no such limit.
        limit = noise / (math.gamma(4 * H) * math.sin(math.pi * beta)) if beta < 1 else None
        return Variation(self._spatial_weights(2 * min(beta, 1)), limit, None)


def heat_domain(model: HeatEquation | PeriodicHeatEquation, grid: Grid) -> Domain:
    """The classes of a heat equation. Its cell averages have no closed forms, and take the general way."""
    if grid._centred:
        return Domain(model, grid)
    return HeatDomain(model, grid) if model._hurst == 0.5 else FractionalDomain(model, grid)


def heat_classes(domain: Domain, what: str) -> AliasClasses:
    """Check for the only kind of domain that `what` is made for, and give its classes."""
    if not isinstance(domain, HeatDomain):
        raise ParameterError(
            f"{what} needs the point values of HeatEquation or PeriodicHeatEquation in one space dimension, and does "
            f"not apply to {type(domain.model).__name__} on {domain.grid!r}. Use qv_theory to judge the scheme."
        )
    domain.check_white_in_time(what)
    return domain.classes
