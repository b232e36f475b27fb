"""The one sampler of every law, block of classes by block of classes."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.limits import CACHE_BYTES
from spdecore.core.parallel import in_threads, run_all, worker_count
from spdecore.core.run import Progress, no_progress, stage
from spdecore.core.seeds import stream
from spdecore.gaussian.domain import Basis
from spdecore.gaussian.embedding import Embedding
from spdecore.gaussian.law import Law

#: Gives standard normals of a shape, from the stream that a key names.
Noise: TypeAlias = Callable[[tuple[int, ...], tuple[int, ...]], Array]
_COLUMNS_AT_ONCE = 24


def seeded_noise(seed: int, batch: int = 0) -> Noise:
    """The noise of one batch of replications. `simulate` uses the first replication of batch 0."""
    return lambda key, shape: stream(seed, batch, *key).standard_normal(shape)


class Sampler:
    """Draws the classes of a law at the times 0..N.

    The blocks depend on N alone, and a class's normals on its place in its block. So they stay
    the same under any scheme, any parameters and any number of workers.
    """

    def __init__(self, law: Law, N: int) -> None:
        self.law = law
        self.embedding = Embedding(N, law.stationary)
        self.blocks = blocks(law.white.size, N + 1)
        self.widest_block = max(part.stop - part.start for part in self.blocks)
        # Spectra too large for the cache are made again block by block, so that they cost no memory.
        fits = 8 * law.coloured * self.embedding.normals <= CACHE_BYTES // 4
        coloured = [part for part in self.blocks if part.start < law.coloured] if fits else []
        self._spectra = list(in_threads(self._amplitudes, coloured, worker_count(None) if len(coloured) > 3 else 1))

    @property
    def normals(self) -> int:
        """The random numbers in one sample."""
        white = self.law.white.size - self.law.coloured
        brownian = self.embedding.N if self.law.brownian else 0
        return self.law.coloured * self.embedding.normals + white * (self.embedding.N + 1) + brownian

    def pieces(self, index: int, noise: Noise, reps: int = 1) -> Iterator[tuple[slice, Array]]:
        """The classes of one block: slices of them, each with series of shape (reps, classes, N + 1)."""
        law, N = self.law, self.embedding.N
        for classes, series in self._centred(index, noise, reps):
            if law.mean is not None:
                series += law.mean[classes].remaining(N + 1)
            if law.brownian and classes.start == 0:
                series[:, 0, 1:] += np.sqrt(law.brownian) * noise((index, 2), (reps, N)).cumsum(axis=1)
            if law.alternating:
                series[:, max(law.white.size - law.alternating - classes.start, 0) :, 1::2] *= -1
            yield classes, series

    def field(self, basis: Basis, noise: Noise, workers: int, progress: Progress = no_progress) -> Array:
        """One sample at the positions of `basis`, of shape (N + 1, M + 1)."""
        values = np.empty((self.embedding.N + 1, basis.x.size))
        slots = basis.slots(values)

        # A few columns of a long field are slow to write, so narrow blocks are gathered first.
        gathered = max(1, min(_COLUMNS_AT_ONCE // self.widest_block, len(self.blocks) // 16))

        def fill(first: int) -> None:
            indices = range(first, min(first + gathered, len(self.blocks)))
            drawn = [series[0] for index in indices for _, series in self.pieces(index, noise)]
            columns = slice(self.blocks[first].start, self.blocks[indices[-1]].stop)
            slots[:, columns] = (np.concatenate(drawn) if len(drawn) > 1 else drawn[0]).T

        run_all(fill, range(0, len(self.blocks), gathered), workers, stage(progress, 0.0, 0.8))
        run_all(lambda rows: basis.synthesize(values[rows]), blocks(*values.shape), workers, stage(progress, 0.8, 1.0))
        return values

    def _centred(self, index: int, noise: Noise, reps: int) -> Iterator[tuple[slice, Array]]:
        block, law, embedding = self.blocks[index], self.law, self.embedding
        split = min(max(block.start, law.coloured), block.stop)
        if split > block.start:
            amplitudes = self._spectra[index] if self._spectra else self._amplitudes(block)
            normals = noise((index, 0), (reps, split - block.start, embedding.normals))
            yield slice(block.start, split), embedding.series(amplitudes, normals)
        if split < block.stop:
            # Drawn for the whole block, so that no class's normals move when the split does.
            series = noise((index, 1), (reps, block.stop - block.start, embedding.N + 1))[:, split - block.start :]
            series *= np.sqrt(law.white[split : block.stop, None])
            if not law.stationary:
                series[..., 0] = 0.0
            yield slice(split, block.stop), series

    def _amplitudes(self, block: slice) -> Array:
        classes = slice(block.start, min(block.stop, self.law.coloured))
        memory = self.law.memory[classes]
        if memory.weights.shape[1] == 1:
            return self.embedding.one_term_amplitudes(memory.weights, memory.rates, self.law.white[classes, None])
        variogram = self.law.variogram(classes, self.embedding.span + 1)
        return self.embedding.amplitudes(variogram, self.law.variance(classes))
