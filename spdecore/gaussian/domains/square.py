"""The point values of the heat equation on the square, whose classes' variances are one integral."""

import numpy as np

from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.classes import Law
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.domains.box import Domain
from spdecore.gaussian.domains.square_variances import class_variances
from spdecore.gaussian.sampler import Sampler
from spdecore.gaussian.steppings import Stepper
from spdecore.models.square import SquareHeatEquation


class SquareDomain(Domain):
    """The domain of `SquareHeatEquation`."""

    model: SquareHeatEquation

    def __init__(self, model: SquareHeatEquation, grid: Grid) -> None:
        super().__init__(model, grid)
        axis = self.lattice.axis
        #: The modes along one axis. Each axis takes half of Γ, so that the rates of a pair add up.
        self._axis = AliasClasses(axis.numbers, axis.period, axis.step, model.Gamma / 2, model.theta2 * grid.dt, 1.0)

    def sampler(self, law: Law) -> Sampler:
        """Circulant embedding, as for the heat equation on an interval."""
        return Sampler(law)

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        memory = self._slow_modes(min((limit for limit in (remembered, kept) if limit is not None), default=None))
        white = self.lattice.ravel(class_variances(self.model, self._axis, kept))
        white[: len(memory.weights)] -= memory.weights.sum(axis=1)
        if kept is not None and kept <= (remembered or kept) and 2 * self._axis.rates(np.array(kept)) <= FORGOTTEN:
            white[:] = 0.0  # every kept mode is slow, and the difference was rounding error
        mean = self.profile_decay(start, Stepper.exact(self.grid.dt), kept)
        return AutoregressiveLaw(self.grid.N, start.stationary, memory, np.maximum(white, 0.0), mean)

    def _slow_modes(self, last: int | None) -> Decay:
        """The modes that outlive a time step and have neither index above `last`."""
        axis, model, lattice = self._axis, self.model, self.lattice
        reach = axis.last_mode_with(FORGOTTEN - float(axis.rates(np.array(1))))
        slowest = lattice.combine(axis.rates(axis.first)[:, None], np.add)
        correlated = max(int(np.count_nonzero(slowest <= FORGOTTEN)), self._always_correlated)
        reach = min(reach, last or reach)
        if reach**2 > MAX_SLOW_MODES:
            raise LimitError(
                f"The time step is so short (diffusivity × T/N = {axis.speed:.3g}) that {reach**2:,} modes "
                f"outlive it, above the limit of {MAX_SLOW_MODES:,}. Raise T or the diffusivity, or lower N."
            )
        modes = axis.modes(len(axis), reach)
        rates = lattice.combine(axis.rates(modes), np.add, correlated)
        slow = lattice.combine(modes <= reach, np.logical_and, correlated) & (rates <= FORGOTTEN)
        variances = model.sigma2 / 2 * (self.grid.dt / rates) ** (1 + model.smoothing) * slow
        # Slow terms first, and at least one.
        columns = np.argsort(rates.min(axis=0), kind="stable")
        columns = columns[: int(np.flatnonzero(slow.any(axis=0)[columns]).max(initial=0)) + 1]
        return Decay(variances[:, columns], rates[:, columns])


def square_domain(model: SquareHeatEquation, grid: Grid) -> Domain:
    """The classes on the square. Its cell averages take the general way."""
    return Domain(model, grid) if grid._centred else SquareDomain(model, grid)
