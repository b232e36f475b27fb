"""Modes of a wave one by one, each by its exact transition. That is good for any start and any damping."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers, slices
from spdecore.core.parallel import checkpoint, in_threads
from spdecore.core.run import Progress
from spdecore.gaussian.normals import Noise, substream
from spdecore.gaussian.wave.classes import Band, Stretch, WaveClasses

#: The modes and times of one block. They are fixed, so that a mode keeps its noise when the cut-off moves.
_MODES, _TIMES = 1024, 64


@dataclass(frozen=True, eq=False)
class SteppedModes:
    """A `stretch` of modes at the first `weights.size` times of the grid, multiplied by those `weights`."""

    classes: WaveClasses
    stretch: Stretch
    stationary: bool
    weights: Array

    @property
    def count(self) -> int:
        """The number of series to step."""
        return self.stretch.series(self.classes.grid.M)

    @property
    def band(self) -> Band:
        """The modes, listed anew. They are not kept, since a wave may have thousands of such parts."""
        return self.classes.band(self.stretch)

    @property
    def work(self) -> int:
        """Modes times time steps."""
        return self.count * self.weights.size

    def add_to(self, slots: Array, noise: Noise, workers: int, progress: Progress) -> None:
        """Add a sample to the classes in the columns of `slots`."""
        band = self.band

        def class_sums(part: slice) -> tuple[Integers, Array]:
            chosen, columns = _listed(band, part)
            order = np.argsort(columns, kind="stable")
            distinct, starts = np.unique(columns[order], return_index=True)
            deviations, sums = np.sqrt(band.variances[chosen]), []
            for path in self.paths(band.k[chosen], substream(noise, part.start)):
                checkpoint()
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


def _listed(band: Band, part: slice) -> tuple[Integers, Integers]:
    """For some of the series, their places in the band and their classes."""
    series = np.arange(part.start, part.stop)
    if band.columns is None:
        columns, places = np.divmod(series, band.k.size)
        return places, columns
    return series, band.columns[series]


def _cholesky(covariance: Array) -> tuple[Array, Array, Array]:
    first = np.sqrt(covariance[:, 0, 0])
    mixed = covariance[:, 0, 1] / np.maximum(first, 1e-300)
    return first, mixed, np.sqrt(np.maximum(covariance[:, 1, 1] - mixed**2, 0.0))
