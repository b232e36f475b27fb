"""Modes of a wave one by one, each by its exact transition. That is good for any start and any damping."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers, slices
from spdecore.core.parallel import in_threads
from spdecore.core.run import Progress
from spdecore.gaussian.normals import Noise, substream
from spdecore.gaussian.wave.classes import Band, WaveClasses

#: The modes and times of one block. They are fixed, so that a mode keeps its noise when the cut-off moves.
_MODES, _TIMES = 1024, 64


@dataclass(frozen=True, eq=False)
class SteppedModes:
    """A `band` of modes at the first `weights.size` times of the grid, multiplied by those `weights`."""

    classes: WaveClasses
    band: Band
    stationary: bool
    weights: Array

    @property
    def count(self) -> int:
        """The number of series to step."""
        return self.band.k.size * (self.classes.grid.M - 1 if self.band.columns is None else 1)

    @property
    def work(self) -> int:
        """Modes times time steps."""
        return self.count * self.weights.size

    def add_to(self, slots: Array, noise: Noise, workers: int, progress: Progress) -> None:
        """Add a sample to the classes in the columns of `slots`."""

        def class_sums(part: slice) -> tuple[Integers, Array]:
            chosen, columns = self._listed(part)
            order = np.argsort(columns, kind="stable")
            distinct, starts = np.unique(columns[order], return_index=True)
            deviations, sums = np.sqrt(self.band.variances[chosen]), []
            for path in self.paths(self.band.k[chosen], substream(noise, part.start)):
                path *= deviations
                sums.append(np.add.reduceat(path[:, order], starts, axis=1))
                progress(part.start / self.count)
            return distinct, np.vstack(sums) * self.weights[:, None]

        parts = slices(self.count, _MODES)
        for columns, sums in in_threads(class_sums, parts, max(1, min(workers, len(parts)))):
            slots[: self.weights.size, columns] += sums

    def paths(self, k: Array, noise: Noise) -> Iterator[Array]:
        """Some modes (across), in units of their stationary deviations, a few times (down) at a go."""
        modes, step = self.classes.modes, self.classes.grid.dt
        (r, swing), (_, q) = modes.transition(k, step).transpose(1, 2, 0).copy()
        first, mixed, second = _cholesky(modes.innovation(k, step))
        position = velocity = np.zeros(k.size)
        for times in slices(self.weights.size, _TIMES):
            normals = noise((times.start,), (k.size, 2, times.stop - times.start)).transpose(1, 2, 0).copy()
            path, kicks = first * normals[0], mixed * normals[0] + second * normals[1]
            if times.start == 0:
                path[0], kicks[0] = normals[:, 0] if self.stationary else (0.0, 0.0)
            for new_position, new_velocity in zip(path, kicks, strict=True):
                new_position += r * position + swing * velocity
                new_velocity += q * velocity - swing * position
                position, velocity = new_position, new_velocity
            position = position.copy()  # the caller may change what it gets
            yield path

    def _listed(self, part: slice) -> tuple[Integers, Integers]:
        """For some of the series, their places in the band and their classes."""
        series = np.arange(part.start, part.stop)
        if self.band.columns is None:
            columns, places = np.divmod(series, self.band.k.size)
            return places, columns
        return series, self.band.columns[series]


def _cholesky(covariance: Array) -> tuple[Array, Array, Array]:
    first = np.sqrt(covariance[:, 0, 0])
    mixed = covariance[:, 0, 1] / np.maximum(first, 1e-300)
    return first, mixed, np.sqrt(np.maximum(covariance[:, 1, 1] - mixed**2, 0.0))
