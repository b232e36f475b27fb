"""A wave mode by mode, each by its exact transition. Slower than an embedding, but good for any start and damping."""

from collections.abc import Iterator

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import LimitError
from spdecore.core.parallel import in_threads
from spdecore.gaussian.sampler import Noise
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.models.wave import amplitude

#: Modes times time steps in one sample: a few minutes' work.
MAX_MODE_STEPS = 10_000_000_000
#: The modes and times of one block. They are fixed, so that a mode keeps its noise when the cut-off moves.
_MODES, _TIMES = 2048, 32


def fill_by_stepping(slots: Array, classes: WaveClasses, stationary: bool, noise: Noise, workers: int) -> None:
    """Draw the classes into the columns of `slots`."""
    last, grid = classes.last_dynamic, classes.grid
    if last * (grid.N + 1) > MAX_MODE_STEPS:
        raise LimitError(
            f"This wave needs {last:,} modes at each of {grid.N + 1:,} times, above the limit of "
            f"{MAX_MODE_STEPS:,} in all. Lower M or N, or use the stationary start with a longer T."
        )
    slots[:] = tail_series(classes, stationary, noise)

    def class_sums(first: int) -> tuple[Integers, Array]:
        k = np.arange(first + 1, min(first + _MODES, last) + 1)
        order = np.argsort(folded := np.abs((k + grid.M) % (2 * grid.M) - grid.M), kind="stable")
        m, starts = np.unique(folded[order], return_index=True)
        paths = mode_paths(classes, k, stationary, noise)
        sums = np.vstack([np.add.reduceat(path[:, order], starts, axis=1) for path in paths])
        visible = m % grid.M > 0
        return m[visible] - 1, sums[:, visible]

    for columns, sums in in_threads(class_sums, range(0, last, _MODES), workers if last > _MODES else 1):
        slots[:, columns] += sums


def mode_paths(classes: WaveClasses, k: Integers, stationary: bool, noise: Noise) -> Iterator[Array]:
    """A block of modes (across), a few times (down) at a go."""
    grid, modes = classes.grid, classes.modes
    deviation = np.sqrt(amplitude(classes.model) * modes.variance(k))
    (r, swing), (_, q) = modes.transition(k, grid.dt).transpose(1, 2, 0).copy()
    first, mixed, second = _cholesky(modes.innovation(k, grid.dt))
    position = velocity = np.zeros(k.size)
    for begin in range(0, grid.N + 1, _TIMES):
        count = min(_TIMES, grid.N + 1 - begin)
        normals = noise((int(k[0]), 3, begin), (k.size, 2, count)).transpose(1, 2, 0).copy()
        path, kicks = first * normals[0], mixed * normals[0] + second * normals[1]
        if begin == 0:
            path[0], kicks[0] = normals[:, 0] if stationary else (0.0, 0.0)
        for i in range(count):
            path[i] += r * position + swing * velocity
            position, velocity = path[i], kicks[i] + q * velocity - swing * position
        yield path * deviation


def _cholesky(covariance: Array) -> tuple[Array, Array, Array]:
    first = np.sqrt(covariance[:, 0, 0])
    mixed = covariance[:, 0, 1] / np.maximum(first, 1e-300)
    return first, mixed, np.sqrt(np.maximum(covariance[:, 1, 1] - mixed**2, 0.0))


def tail_series(classes: WaveClasses, stationary: bool, noise: Noise) -> Array:
    """The later modes of each class as one AR(1) series, with their variance and their one-step correlation.

    White noise would do for the covariance, but on a fine time grid it would swamp the increments.
    """
    grid, last = classes.grid, classes.last_dynamic
    correlation = classes.tail_correlation(last)
    series = noise((0, 4), (grid.N + 1, grid.M - 1))
    series[1:] *= np.sqrt(1 - correlation**2)
    for i in range(grid.N):
        series[i + 1] += correlation * series[i]
    series *= np.sqrt(classes.tail(last))
    if not stationary:
        # The share of its variance that a typical one of these modes still lacks.
        lacking = (classes.modes.transition(np.array(2 * last + 1), grid.t)[:, 0] ** 2).sum(axis=1)
        series *= np.sqrt(np.maximum(1 - lacking, 0.0))[:, None]
    return series
