"""The sites of a box in one or two dimensions, and the independent classes that make a field on them.

In two dimensions a class is a pair of classes of the `Axis`. The pairs are numbered in the order of their wave
number |k|, so that the slow ones lead, as they do in one dimension.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import ONE_BLAS_THREAD, Array, Integers, slices
from spdecore.core.axis import Axis
from spdecore.core.box import Box

#: Up to this M, a matrix is quicker than the fast transform.
_MOST_FOR_MATRIX = 32


class Lattice:
    """X = tilt · Σ_c U_c e_c at the nodes or the cell centres of a box with M cells a side.

    Attributes:
        box: The box.
        axis: Each of its axes.
        shape: The shape of a field at one time.
        indices: For each axis, the class of `axis` that each class has along it.
        tilts: For each axis, the factor e^(−κx/2) that transport puts on the sites.
        tilted: Whether any of those is not 1.
    """

    def __init__(self, box: Box, M: int, centred: bool = False, kappa: tuple[float, ...] = ()) -> None:
        self.box, self.dim = box, box.dim
        self.axis = axis = Axis(box, M, centred)
        self.shape = (axis.sites,) * box.dim
        self.tilted = any(kappa)
        self.tilts = [np.exp(-each / 2 * axis.x) if each else np.ones(axis.sites) for each in kappa or (0.0,) * box.dim]
        self._free = (..., *[axis.free] * box.dim)
        self._matrix = None
        self.indices: tuple[Integers, ...]
        if box.dim == 1:
            self.indices = (np.arange(len(axis)),)
            self._tilt = self.tilts[0][axis.free]
            if M <= _MOST_FOR_MATRIX:
                self._matrix = axis.synthesize(np.eye(len(axis))) * self._tilt
        else:
            self._order = np.argsort(np.add.outer(axis.numbers**2, axis.numbers**2), axis=None, kind="stable")
            self._place = np.argsort(self._order)
            self.indices = np.divmod(self._order, len(axis))
            self._tilt = np.outer(*(tilt[axis.free] for tilt in self.tilts))

    def __len__(self) -> int:
        return self.indices[0].size

    @property
    def wave_numbers(self) -> Array:
        """|k| of the first mode of each class."""
        return self.magnitudes(self.axis.step * self.axis.numbers[:, None])[:, 0]

    def combine(self, along_axis: NDArray[Any], how: np.ufunc, count: int | None = None) -> NDArray[Any]:
        """From a table [class, mode] for the axis to one for the first `count` classes of the lattice.

        In two dimensions every mode along the first axis meets every mode along the second, by the operation `how`.
        """
        if self.dim == 1:
            return along_axis[:count]
        rows, columns = (index[:count] for index in self.indices)
        return np.asarray(how(along_axis[rows, :, None], along_axis[columns, None, :]).reshape(rows.size, -1))

    def magnitudes(self, along_axis: Array) -> Array:
        """`combine` for wave numbers: the length of each wave vector."""
        return np.abs(along_axis) if self.dim == 1 else np.sqrt(self.combine(along_axis**2, np.add))

    def slots(self, values: Array) -> Array:
        """The view of `values`, a column for each class, that holds the classes until `synthesize` is called."""
        return values[:, self.axis.free] if self.dim == 1 else values.reshape(len(values), -1)[:, : len(self)]

    def synthesize(self, values: Array) -> None:
        """Turn the classes in the `slots` of some times into the field at those times, in place."""
        slots = self.slots(values)
        if self._matrix is not None:
            for rows in slices(len(slots), ONE_BLAS_THREAD // self._matrix.size):
                slots[rows] = slots[rows] @ self._matrix
        else:
            at_free_sites = self._along_each_axis(self.axis.synthesize, self.unravel(slots))
            if self.tilted:
                np.multiply(at_free_sites, self._tilt, out=values[self._free])
            else:
                values[self._free] = at_free_sites
        self.close(values)

    def field_of(self, classes: Array) -> Array:
        """The field [time, site, …] that some classes [time, class] make."""
        values = np.empty((len(classes), *self.shape))
        self.slots(values)[:] = classes
        self.synthesize(values)
        return values

    def analyze(self, values: Array) -> Array:
        """The classes [..., class] of a field [..., site] or [..., site, site]. The inverse of `field_of`."""
        return self.ravel(self.analyze_by_axis(values))

    def analyze_by_axis(self, values: Array) -> Array:
        """`analyze`, but with one index for the class along each axis."""
        at_free_sites = values[self._free]
        return self._along_each_axis(self.axis.analyze, at_free_sites / self._tilt if self.tilted else at_free_sites)

    def to_free_sites(self, classes: Array) -> Array:
        """From classes to the values at the free sites, both along one last axis."""
        values = self._along_each_axis(self.axis.synthesize, self.unravel(classes))
        return (values * self._tilt if self.tilted else values).reshape(classes.shape)

    def from_free_sites(self, values: Array) -> Array:
        """The inverse of `to_free_sites`."""
        values = values.reshape(*values.shape[:-1], *self._tilt.shape)
        return self.ravel(self._along_each_axis(self.axis.analyze, values / self._tilt if self.tilted else values))

    def with_ends(self, free: Array) -> Array:
        """From the values at the free sites, along one last axis, to the whole field."""
        values = np.empty((*free.shape[:-1], *self.shape))
        values[self._free] = free.reshape(*free.shape[:-1], *self._tilt.shape)
        self.close(values)
        return values

    def ravel(self, by_axis: Array) -> Array:
        """From one index for the class along each axis to one for the class of the lattice."""
        return by_axis if self.dim == 1 else by_axis.reshape(*by_axis.shape[:-2], len(self)).take(self._order, axis=-1)

    def unravel(self, classes: Array) -> Array:
        """The inverse of `ravel`."""
        if self.dim == 1:
            return classes
        side = len(self.axis)
        return classes.take(self._place, axis=-1).reshape(*classes.shape[:-1], side, side)

    def close(self, values: Array) -> None:
        """Fill in the sites that are held at zero or repeat others."""
        self.axis.close(values)
        if self.dim == 2:
            self.axis.close(values.mT)

    def fold(self, fine: "Lattice", values: Array) -> Array:
        """What each mode of one field on a finer lattice adds to its class here, in the layout of `combine`."""
        coefficients = fine.analyze_by_axis(values)
        places, factors = self.axis.fold(fine.axis)
        if self.dim == 1:
            return np.asarray(coefficients[places] * factors)
        rows, columns = self.indices
        gathered = coefficients[places[rows, :, None], places[columns, None, :]].reshape(len(self), -1)
        return np.asarray(gathered * self.combine(factors, np.multiply))

    def site_averages(self) -> tuple[Array, Array]:
        """For each class, the mean of its tilted wave over the distinct sites, and the mean of its square."""
        along_axes = [self.axis.site_averages(tilt) for tilt in self.tilts]
        means = math.prod(means[index] for (means, _), index in zip(along_axes, self.indices, strict=True))
        squares = math.prod(squares[index] for (_, squares), index in zip(along_axes, self.indices, strict=True))
        return np.asarray(means), np.asarray(squares)

    def _along_each_axis(self, transform: Callable[[Array], Array], array: Array) -> Array:
        return transform(array) if self.dim == 1 else transform(transform(array.mT).mT)
