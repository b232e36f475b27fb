"""Sampling the heat equation on the line: short waves by fast transforms, and long ones one by one."""

import reprlib

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, blocks
from spdecore.core.cache import cached
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.parallel import run_all
from spdecore.core.run import Progress, Run, no_progress, stage
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.domains.line_waves import long_waves, short_waves
from spdecore.gaussian.normals import Noise, seeded_noise, substream
from spdecore.gaussian.sampler import Sampler
from spdecore.gaussian.schemes.exact import Exact
from spdecore.models.line import LineHeatEquation, check_zero_start


class LineSampler:
    """Draws the window. The two replications that it asks of a `Sampler` are the cosines and the sines."""

    def __init__(self, model: LineHeatEquation, grid: Grid) -> None:
        self.grid = grid
        self.short = Sampler(short_waves(model, grid))
        self.wavenumbers, law = long_waves(model, grid)
        self.long = Sampler(law)

    def field(self, noise: Noise, workers: int, progress: Progress = no_progress) -> Array:
        """One sample, of shape (N + 1, M + 1)."""
        values = self._short_waves(substream(noise, 0), workers, stage(progress, 0.0, 0.6))
        # Few enough long waves at a time that their series take less room than the field.
        most = max(1, self.grid.M // (4 * self.long.widest_block))
        indices = range(len(self.long.blocks))
        for first in indices[::most]:
            self._add_long_waves(values, indices[first : first + most], substream(noise, 1))
            progress(0.6 + 0.4 * min(first + most, len(indices)) / len(indices))
        return values

    def _short_waves(self, noise: Noise, workers: int, progress: Progress) -> Array:
        M, N = self.grid.M, self.grid.N
        values, sines = np.zeros((N + 1, M + 1)), np.empty((N + 1, M))

        def fill(index: int) -> None:
            for classes, series in self.short.pieces(index, noise, reps=2):
                values[:, classes], sines[:, classes] = series[0].T, series[1].T

        def synthesize(rows: slice) -> None:
            # Every cosine of the lattice vanishes at the right end, and every sine at the left.
            values[rows, :-1] = fft.dct(values[rows, :-1], type=2)
            values[rows, 1:] += fft.dst(sines[rows], type=2)
            values[rows] /= 2

        run_all(fill, range(len(self.short.blocks)), workers, progress)
        run_all(synthesize, blocks(N + 1, M + 1), workers)
        return values

    def _add_long_waves(self, values: Array, indices: range, noise: Noise) -> None:
        pieces = [piece for index in indices for piece in self.long.pieces(index, noise, reps=2)]
        wavenumbers = np.concatenate([self.wavenumbers[classes] for classes, _ in pieces])
        series = np.concatenate([series for _, series in pieces], axis=1).reshape(2 * wavenumbers.size, -1)
        for columns in blocks(self.grid.M + 1, len(series)):
            phases = np.outer(wavenumbers, np.arange(columns.start, columns.stop) / self.grid.M)
            waves = np.concatenate([np.cos(phases), np.sin(phases)])
            for rows in blocks(len(values), waves.shape[1]):
                # Not a matrix product, whose last digits would depend on the threads of the BLAS.
                values[rows, columns] += np.einsum("wi,wk->ik", series[:, rows], waves)


@cached
def line_sampler(model: LineHeatEquation, grid: Grid) -> LineSampler:
    """The sampler of a model on a grid."""
    return LineSampler(model, grid)


def sample(model: LineHeatEquation, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """`simulate` for the line."""
    if scheme is not None and not isinstance(scheme, Exact):
        raise ParameterError(f"On the line the only scheme is Exact(), the default, not {reprlib.repr(scheme)}.")
    check_zero_start(initial)
    left, right = model.window
    if (right - left) / grid.M < 1e-12 * max(abs(left), abs(right)):
        raise ParameterError(
            f"window = {model.window} is so far from 0 that its {grid.M + 1:,} positions are lost to rounding. "
            "Move it to 0: the law is the same everywhere."
        )
    values = line_sampler(model, grid).field(seeded_noise(run.seed), run.workers, run.progress)
    return Field(
        grid.t, np.linspace(left, right, grid.M + 1), values, meta=run.meta(model, Exact(), "zero"), ends="open"
    )
