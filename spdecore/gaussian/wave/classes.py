"""The alias classes of a damped wave equation on a grid, under one scheme."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.models.wave import DampedWaveEquation, amplitude, oscillators
from spdecore.models.wave_modes import Oscillators

#: Modes that are listed at once.
_MOST_LISTED = 2**18


@dataclass(frozen=True, eq=False)
class Band:
    """Some modes `k` with their `variances`, each in the class that `columns` gives, counted from 0.

    If `columns` is None, every class has a copy of every mode. Each then stands for many true modes.
    """

    k: Array
    variances: Array
    columns: Integers | None


@dataclass(frozen=True)
class Stretch:
    """The modes after `after` up to `last`, before they are listed as a `Band`. Listing them takes memory.

    If `merged` is not 0, they are merged into that many, of which every class has a copy.
    """

    after: int
    last: int
    merged: int = 0

    def series(self, M: int) -> int:
        """How many series it takes to step them on a grid of M intervals, which does not see the multiples of M."""
        return self.merged * (M - 1) or (self.last - self.after) - (self.last // M - self.after // M)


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

    def last_remembered(self, mode: float) -> int:
        """A mode, or the scheme's last one with dynamics if that is earlier."""
        return math.ceil(min(mode, self.remembered or math.inf, 2.0**60))

    def tail(self, last: int) -> Array:
        """The variance of the kept modes after `last`, in each class."""
        aliases = self.aliases
        return aliases.tail(last) if self.kept is None else np.maximum(aliases.tail(last) - aliases.tail(self.kept), 0)

    def stretches(self, after: int, last: int, duration: float) -> Iterator[Stretch]:
        """The modes after `after` up to `last`, as far as a record of this duration can tell them apart.

        High modes whose phases stay together for so long are merged, by the midpoint rule. That bounds their
        number however short the time step is.
        """
        modes, M = self.modes, self.grid.M
        in_phase = 2 / (math.pi * modes.speed * min(duration, 6 / modes.damping))
        while after < last:
            width = min(after / 16, in_phase)
            if width < 2 * M:
                stop = min(last, after + _MOST_LISTED, max(4 * after, 32 * M) if in_phase >= 2 * M else last)
                yield Stretch(after, stop)
            else:
                stop = min(last, 4 * after, after + math.ceil(_MOST_LISTED * width))
                yield Stretch(after, stop, merged=math.ceil((stop - after) / width))
            after = stop

    def band(self, stretch: Stretch) -> Band:
        """The modes of a stretch, listed."""
        modes, M = self.modes, self.grid.M
        if stretch.merged:
            edges = np.linspace(stretch.after + 0.5, stretch.last + 0.5, stretch.merged + 1)
            centres = np.sqrt(edges[1:] * edges[:-1])  # exact for a variance like 1/k²
            return Band(centres, amplitude(self.model) * modes.variance(centres) * np.diff(edges) / M, None)
        k = np.arange(stretch.after + 1, stretch.last + 1)
        k = k[k % M > 0]  # the grid does not see the others
        columns = np.abs((k + M) % (2 * M) - M) - 1
        return Band(k.astype(float), amplitude(self.model) * modes.variance(k), columns)
