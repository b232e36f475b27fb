"""Which random numbers each class gets.

Classes are drawn in blocks that depend on N alone, and a class's normals depend on its place in its block. So
they stay the same under any scheme, any parameters and any number of workers.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.seeds import stream
from spdecore.gaussian.circles import Circles
from spdecore.noise.embedding import Embedding, normals_of, white_series

#: Gives standard normals of a shape, from the stream that a key names.
Noise: TypeAlias = Callable[[tuple[int, ...], tuple[int, ...]], Array]

# The streams of a block.
_WAVES, _WHITE, _UNSETTLED, _LONGER_CIRCLE, _REST_OF_CIRCLE, _OWN = range(6)


def seeded_noise(seed: int, batch: int = 0) -> Noise:
    """The noise of one batch of replications. `simulate` uses the first replication of batch 0."""
    return lambda key, shape: stream(seed, batch, *key).standard_normal(shape)


def substream(noise: Noise, number: int) -> Noise:
    """Noise that is independent of that with any other number."""
    return lambda key, shape: noise((number, *key), shape)


@dataclass(frozen=True)
class BlockNoise:
    """The normals of the block numbered `index`, which holds the `classes`, for `reps` replications at once."""

    noise: Noise
    index: int
    classes: slice
    reps: int = 1

    def waves(self, count: int, embedding: Embedding) -> Array:
        """For the first `count` classes, the normals of an embedding."""
        return self.noise((self.index, _WAVES), (self.reps, count, embedding.normals))

    def white(self, N: int) -> Array:
        """For every class of the block, a normal at each time."""
        return self.noise((self.index, _WHITE), (self.reps, self.classes.stop - self.classes.start, N + 1))

    def unsettled(self, count: int, N: int) -> Array:
        """The N innovations of each of so many unsettled modes."""
        return self.noise((self.index, _UNSETTLED), (self.reps, count, N))

    def own(self, key: int, shape: tuple[int, ...]) -> Array:
        """Further normals, for a law that needs more than one series a class."""
        return self.noise((self.index, _OWN, key), (self.reps, *shape))

    def shared_waves(self, embedding: Embedding, circles: Circles) -> Array:
        """For every class of the block, the normals of a stationary embedding of any span.

        Around the times 0..N they stand for the white noise that the heat equation uses, if it is drawn in
        these `circles`. So a sample tends to the heat equation's when its law does.
        """
        shortest = circles.embedding(self.classes)
        normals = self._waves_of_heat(shortest, circles)
        if embedding.span == shortest.span:
            return normals
        # Make the circle longer. The new times go in at its far side, which leaves the noise around 0..N as it is.
        circle = white_series(normals)
        far_side = shortest.span + embedding.N // 2 + 1
        # They are drawn in pairs, the nearest first, so that a still longer circle keeps them too.
        shape = (embedding.span - shortest.span, 2, self.reps, normals.shape[1])
        later, earlier = self.noise((self.index, _LONGER_CIRCLE), shape).transpose(1, 2, 3, 0)
        parts = [circle[..., :far_side], later, earlier[..., ::-1], circle[..., far_side:]]
        return normals_of(np.concatenate(parts, axis=2))

    def _waves_of_heat(self, shortest: Embedding, circles: Circles) -> Array:
        """The heat equation's normals for every class of the block, as waves round its own circle."""
        count = self.classes.stop - self.classes.start
        embedded = min(max(circles.correlated - self.classes.start, 0), count)
        normals = self.waves(embedded, shortest)
        if embedded == count:
            return normals
        # Its white classes have normals at the times 0..N only. Fill in the rest of the circle, and take its waves.
        N = shortest.N
        rest = self.noise((self.index, _REST_OF_CIRCLE), (self.reps, count, 2 * shortest.span - N - 1))
        circle = np.concatenate([self.white(N), rest], axis=2)
        return np.concatenate([normals, normals_of(circle[:, embedded:])], axis=1)
