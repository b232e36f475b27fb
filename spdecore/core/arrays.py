"""Array type aliases, and cutting an axis into blocks."""

import itertools
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]

#: Values in one block of work: with its temporaries, about the size of a core's own cache.
BLOCK_VALUES = 2**16
#: The BLAS does a matrix product of so many multiplications on one thread, so its last digits are always the same.
ONE_BLAS_THREAD = 2**17
#: The same for a dot product.
_LONGEST_DOT = 2**13

# glibc returns freed memory to the system once it exceeds twice the largest array freed so far. Each block's
# temporaries would then be paged in anew, which costs as much as its random numbers. So free a larger array first.
np.empty(8 * BLOCK_VALUES)


def blocks(count: int, width: int) -> list[slice]:
    """Cut `count` rows of `width` values each into slices of about `BLOCK_VALUES` values.

    The first is smaller, so that a job of less than one block can still be shared between two cores.
    """
    step = max(1, BLOCK_VALUES // max(1, width))
    edges = [0, *range(max(1, 2 * step // 5), count, step), count]
    return [slice(first, stop) for first, stop in itertools.pairwise(edges) if stop > first]


def slices(count: int, step: int) -> list[slice]:
    """Cut `count` items into slices of `step`. The last may be shorter."""
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]


def dots(first: Array, second: Array) -> Array:
    """The dot products along the last axis, to digits that do not depend on the threads of the BLAS."""
    parts = slices(first.shape[-1], _LONGEST_DOT)
    return np.asarray(sum(np.vecdot(first[..., part], second[..., part]) for part in parts))
