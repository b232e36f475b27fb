"""The alias classes of a damped wave equation on a grid, under one scheme."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.models.heat_kernel import green
from spdecore.models.wave import DampedWaveEquation, amplitude, oscillators
from spdecore.models.wave_kernel import MAX_TERMS, ModeSum
from spdecore.models.wave_modes import Oscillators

#: The most that a sample's covariance may be off at any lag, as a share of the stationary variance at that position.
COVARIANCE_TOLERANCE = 1e-3


@dataclass(frozen=True)
class WaveClasses:
    """Modes up to `remembered` keep their dynamics, later ones are white, and those after `kept` are dropped."""

    model: DampedWaveEquation
    grid: Grid
    remembered: int | None = None
    kept: int | None = None

    @property
    def modes(self) -> Oscillators:
        return oscillators(self.model)

    @property
    def aliases(self) -> AliasClasses:
        """The classes of the same equation without inertia. They have the same variances."""
        modes, M = self.modes, self.grid.M
        speed = modes.diffusivity * self.grid.dt
        return AliasClasses(np.arange(1, M), 2 * M, math.pi, modes.Gamma, speed, amplitude(self.model))

    @property
    def last_dynamic(self) -> int:
        """The last mode whose dynamics matter: the scheme's, or the one that `COVARIANCE_TOLERANCE` asks for."""
        # The modes after K hold the variance 1/(π²K) at each position. Whatever correlation they are given
        # is off by at most twice the bound on their true one.
        enough = 2 / (math.pi**2 * COVARIANCE_TOLERANCE * self._least_variance) + self.grid.M
        decay = self.modes.damping * self.grid.dt
        creeping = float(self.modes.slower_than(FORGOTTEN / self.grid.dt))
        needed = max(min(creeping, enough), enough * math.exp(-decay) * (1 + decay))
        return math.ceil(needed if self.remembered is None else min(needed, self.remembered))

    def tail(self, last: int) -> Array:
        """The variance of the kept modes after `last`, in each class."""
        aliases = self.aliases
        return aliases.tail(last) if self.kept is None else np.maximum(aliases.tail(last) - aliases.tail(self.kept), 0)

    def autocovariance(self, lags: int, most_terms: int = MAX_TERMS) -> Array:
        """Each class's (across) at the lags 0..`lags` (down), from a stationary start."""
        grid, modes = self.grid, self.modes
        tolerance = 1e-8 * min(self._least_variance, modes.speed * grid.dt)
        last = None if self.remembered is None else self.last_dynamic
        lagged = ModeSum(modes, grid.dt * np.arange(1, lags + 1), tolerance, last=last, most_terms=most_terms).by_class(
            grid.M
        )
        return np.vstack([self.tail(0), amplitude(self.model) * lagged])

    def tail_correlation(self, last: int) -> Array:
        """The correlation over one time step of the modes after `last`, in each class."""
        if self.remembered is not None and self.remembered <= last:
            return np.zeros(self.grid.M - 1)
        whole = dataclasses.replace(self, remembered=None, kept=None)
        head = dataclasses.replace(whole, remembered=last)
        return np.asarray(np.clip((whole.autocovariance(1)[1] - head.autocovariance(1)[1]) / whole.tail(last), -1, 1))

    @property
    def _least_variance(self) -> float:
        edge = np.array(1 / self.grid.M)
        return float(green(self.model.Gamma, edge, edge))
