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
        N, shortest = embedding.N, circles.embedding(self.classes)
        count, P = self.classes.stop - self.classes.start, shortest.span
        embedded = min(max(circles.correlated - self.classes.start, 0), count)
        normals = self.waves(embedded, shortest)
        if embedded < count:
            rest = self.noise((self.index, _REST_OF_CIRCLE), (self.reps, count, 2 * P - N - 1))
            circle = np.concatenate([self.white(N), rest], axis=2)
            normals = np.concatenate([normals, normals_of(circle[:, embedded:])], axis=1)
        if embedding.span == P:
            return normals
        # More times go in at the far side of the circle, the nearest first.
        circle, cut = white_series(normals), P + N // 2 + 1
        more = self.noise((self.index, _LONGER_CIRCLE), (embedding.span - P, 2, self.reps, count))
        later, earlier = more.transpose(1, 2, 3, 0)
        return normals_of(np.concatenate([circle[..., :cut], later, earlier[..., ::-1], circle[..., cut:]], axis=2))
