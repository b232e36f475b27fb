"""Which circle each class of a heat equation is embedded in.

A class that forgets quickly needs a circle little longer than its N steps, and so about half the normals.
"""

from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.noise.embedding import Embedding

#: A memory is short if it lasts for at most N over this many steps.
_SHORT = 8
#: A change of circle draws a class anew, so the classes that carry the look of a sample never change theirs.
_ALWAYS_LASTING = 32


@dataclass(frozen=True)
class Circles:
    """Of the leading `correlated` classes, which are embedded, those after the first `lasting` have a short memory."""

    N: int
    correlated: int
    lasting: int

    @classmethod
    def of(cls, N: int, slowest_rates: Array) -> "Circles":
        """For classes whose slowest modes decay by e^(−rate) in each step."""
        remembering = np.flatnonzero(slowest_rates * (N // _SHORT) < FORGOTTEN)
        return cls(N, slowest_rates.size, max(int(remembering.max(initial=-1)) + 1, _ALWAYS_LASTING))

    @classmethod
    def whole(cls, N: int, correlated: int) -> "Circles":
        """For classes that all get the whole circle."""
        return cls(N, correlated, correlated)

    def embedding(self, classes: slice, stationary: bool = True) -> Embedding:
        """The circle of a block of classes."""
        if self.lasting <= classes.start < self.correlated:
            return Embedding.for_memory(self.N, self.N // _SHORT, stationary)
        return Embedding.shortest(self.N, stationary)

    def normals(self, stationary: bool) -> int:
        """About how many random numbers the embedded classes take."""
        lasting = min(self.lasting, self.correlated)
        parts = (slice(0, lasting), slice(lasting, self.correlated))
        return sum((part.stop - part.start) * self.embedding(part, stationary).normals for part in parts)
