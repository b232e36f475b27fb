"""A `Field` and the `Lattice` that it lies on: from each to the other."""

from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import BOUNDARIES, Box, Ends
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step
from spdecore.core.lattice import Lattice


def field_on(lattice: Lattice, t: Array, values: Array, meta: dict[str, Any]) -> Field:
    """The field with these values at the sites of a lattice. Its `meta` says if they are cell averages."""
    if lattice.axis.centred:
        meta = meta | {"observe": "averages"}
    return Field(t, lattice.axis.x, values, meta=meta, ends=lattice.box.boundary)


def ends_of(field: Field) -> Ends | None:
    """What holds at the ends of a field's box, if it says."""
    return BOUNDARIES.get(field.ends or "")


def point_time_step(field: Field, dimensions: int = 1) -> float:
    """`time_step` for an estimator. They all read the roughness of point values, which a cell's mean smooths away."""
    step = time_step(field, dimensions)
    if field.meta.get("observe") == "averages":
        raise DataError(
            'This estimator needs point values, and the field holds cell averages. Use a grid with observe="points".'
        )
    return step


def is_centred(field: Field) -> bool:
    """Whether the values stand for cells: they are recorded as averages, or start half a cell inside a boundary."""
    if field.meta.get("observe") == "averages":
        return True
    ends, x = ends_of(field), field.x
    if ends is None or x.size < 2 or abs(2 * x[0] - (x[1] - x[0])) > 1e-3 * (x[1] - x[0]):
        return False
    first, last = field.values[:, 0], field.values[:, -1]
    if ends.joined:
        return not np.array_equal(first, last)
    return ends.insulated or bool(first.any() or last.any())


def distinct_values(field: Field) -> Array:
    """The values without the last row and column of a ring, where they repeat the first."""
    ends, values = ends_of(field), field.values
    if ends is None or not ends.joined or is_centred(field) or not np.array_equal(values[:, 0], values[:, -1]):
        return values
    return values[(slice(None), *[slice(-1)] * (values.ndim - 1))]


def lattice_of(field: Field) -> Lattice:
    """The lattice of a field with evenly spaced positions. If it does not say what holds at its ends, they may show."""
    checks.instance("field", field, Field, "Field(t, x, values)")
    x, values = field.x, field.values
    steps = np.diff(x)
    if x.size < 2 or np.abs(steps - steps.mean()).max() > 1e-3 * steps.mean():
        raise DataError(f"Modes need at least 2 evenly spaced positions, unlike the {x.size} of this field.")
    boundary = field.ends
    if boundary is None and not values[:, [0, -1]].any():
        boundary = Box().boundary
    if boundary is None or boundary not in BOUNDARIES:
        raise DataError(
            f"The modes depend on the boundary, and this field has ends={field.ends!r}. If it fills a box, say which: "
            f"dataclasses.replace(field, ends=...) with one of {', '.join(map(repr, BOUNDARIES))}."
        )
    centred = is_centred(field)
    M = distinct_values(field).shape[1] if centred or BOUNDARIES[boundary].joined else x.size - 1
    if M < 2:
        raise DataError(f"Modes need at least 2 cells, not {M}.")
    return Lattice(Box(M * float(steps.mean()), boundary, values.ndim - 1), M, centred)
