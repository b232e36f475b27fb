"""The size of the domains into which a field separates."""

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.field import Field


def domain_size(field: Field) -> Array:
    """At each time, the mean distance from one wall to the next along the axes. A wall is a change of sign.

    In two dimensions it is proportional to the area over the length of all walls. With no wall it is the box's length.
    """
    positive, spacing = field.values > 0, float(field.x[1] - field.x[0])
    space = tuple(range(1, positive.ndim))
    share_with_a_wall = np.mean([np.diff(positive, axis=axis).mean(axis=space) for axis in space], axis=0)
    return np.asarray(spacing / np.maximum(share_with_a_wall, 1 / (field.x.size - 1)))
