"""The sampler of any law, block of classes by block of classes.

A sample is made in two passes over one array. The first fills a column for each class with its series in time. The
second turns each row of classes into the field at that time. Both cut the work into blocks that fit a core's cache.
Each block of classes has random numbers of its own, so threads may take the blocks in any order.
"""

from collections.abc import Iterator

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.lattice import Lattice
from spdecore.core.limits import CACHE_BYTES
from spdecore.core.parallel import run_all, worker_count
from spdecore.core.run import Progress, no_progress, stage
from spdecore.gaussian.classes import Law, Source
from spdecore.gaussian.normals import BlockNoise, Noise

_COLUMNS_AT_ONCE, _FEWEST_TASKS = 24, 16


class Sampler:
    """Draws the classes of a law, and the field that they make."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self.blocks = blocks(law.white.size, law.N + 1)
        self.widest_block = max(part.stop - part.start for part in self.blocks)
        self._sources: dict[int, Source] = {}
        # Spectra too large for the cache are made again block by block, so that they cost no memory.
        if 8 * law.normals <= CACHE_BYTES // 4:
            correlated = [index for index, part in enumerate(self.blocks) if part.start < law.correlated]
            run_all(self._keep_source, correlated, worker_count(None))

    @property
    def normals(self) -> int:
        """The random numbers in one sample."""
        law = self.law
        white = (law.white.size - law.correlated) * (law.N + 1)
        return law.normals + white + (0 if law.unsettled is None else law.N * len(law.unsettled))

    def pieces(self, index: int, noise: Noise, reps: int = 1) -> Iterator[tuple[slice, Array]]:
        """The classes of one block: slices of them, each with series of shape (reps, classes, N + 1)."""
        law, normals = self.law, BlockNoise(noise, index, self.blocks[index], reps)
        for classes, series in self._centred(normals):
            if law.mean is not None:
                series += law.mean[classes].remaining(law.N + 1)
            if law.unsettled is not None and len(modes := law.unsettled.within(classes)):
                paths = modes.paths(normals.unsettled(len(modes), law.N))
                for mode, row in enumerate(modes.classes):
                    series[:, row, 1:] += paths[:, mode]
            yield classes, series

    def field(self, lattice: Lattice, noise: Noise, workers: int, progress: Progress = no_progress) -> Array:
        """One sample at the sites of a lattice, with the N + 1 times down."""
        values = np.empty((self.law.N + 1, *lattice.shape))
        slots = lattice.slots(values)

        # A few columns of a long field are slow to write, so narrow blocks are gathered first. Enough tasks must be
        # left to share between threads.
        gathered = max(1, min(_COLUMNS_AT_ONCE // self.widest_block, len(self.blocks) // _FEWEST_TASKS))

        def fill(first: int) -> None:
            indices = range(first, min(first + gathered, len(self.blocks)))
            drawn = [series[0] for index in indices for _, series in self.pieces(index, noise)]
            by_class = np.concatenate(drawn) if len(drawn) > 1 else drawn[0]
            columns = slice(self.blocks[first].start, self.blocks[indices[-1]].stop)
            slots[:, columns] = by_class.T

        run_all(fill, range(0, len(self.blocks), gathered), workers, stage(progress, 0.0, 0.8))
        synthesize_all(lattice, values, workers, stage(progress, 0.8, 1.0))
        return values

    def _centred(self, normals: BlockNoise) -> Iterator[tuple[slice, Array]]:
        """A block's correlated classes and then its white ones, without their mean or any unsettled modes."""
        block, law = normals.classes, self.law
        split = min(max(block.start, law.correlated), block.stop)
        if split > block.start:
            source = self._sources.get(normals.index) or self._source(normals.index)
            yield slice(block.start, split), source(normals)
        if split < block.stop:
            # Drawn for the whole block, so that no class's normals move when the split does.
            series = normals.white(law.N)[:, split - block.start :]
            series *= np.sqrt(law.white[split : block.stop, None])
            if not law.stationary:
                series[..., 0] = 0.0
            yield slice(split, block.stop), series

    def _source(self, index: int) -> Source:
        block = self.blocks[index]
        return self.law.source(slice(block.start, min(block.stop, self.law.correlated)))

    def _keep_source(self, index: int) -> None:
        self._sources[index] = self._source(index)


def synthesize_all(lattice: Lattice, values: Array, workers: int, progress: Progress = no_progress) -> None:
    """Turn the classes in the slots of `values` into the field."""
    run_all(lambda rows: lattice.synthesize(values[rows]), blocks(len(values), values[0].size), workers, progress)
