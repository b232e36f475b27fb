"""The patterns into which a field separates: the size of its domains, and the waves of its stripes."""

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.sites import distinct_values


def domain_size(field: Field) -> Array:
    """At each time, the mean distance from one wall to the next along the axes. A wall is a change of sign.

    In two dimensions it is proportional to the area over the length of all walls. With no wall it is the box's length.
    """
    positive, spacing = field.values > 0, float(field.x[1] - field.x[0])
    space = tuple(range(1, positive.ndim))
    share_with_a_wall = np.mean([np.diff(positive, axis=axis).mean(axis=space) for axis in space], axis=0)
    return np.asarray(spacing / np.maximum(share_with_a_wall, 1 / (field.x.size - 1)))


def diffraction(field: Field, reach: float) -> tuple[Array, Array]:
    """The power of each wave (k₁, k₂) up to `reach` at the last time, on a periodic square. Stripes make a ring in it.

    Returns:
        The wave numbers along an axis, and the powers [k₁, k₂] as shares of the largest.
    """
    plane = distinct_values(field)[-1]
    k = np.fft.fftshift(np.fft.fftfreq(len(plane), float(field.x[1] - field.x[0]))) * 2 * np.pi
    near = np.abs(k) <= reach
    power = np.abs(np.fft.fftshift(np.fft.fft2(plane - plane.mean())))[np.ix_(near, near)] ** 2
    return k[near], power / (power.max() or 1.0)
