"""The stretch of space on which a field lives, in the units of its own positions.

The estimators work on [0, 1]. With x = a + Ly, an equation on [a, a + L] is one on [0, 1] with other coefficients,
and each coefficient goes back to the user's units by a power of the length L.
"""

import dataclasses
import math
import reprlib
from typing import TypeAlias

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.sites import point_time_step

#: The two positions at which the field is held at zero.
Domain: TypeAlias = tuple[float, float]
UNIT: Domain = (0.0, 1.0)

#: The power of L that takes each parameter from [0, 1] to the user's units. Each derivative in x brings one power.
#: White noise brings ½ to σ, and the wave equation is divided by σ.
_POWERS = {
    **{"sigma2": 1.0, "theta2": 2.0, "theta1": 1.0, "theta0": 0.0, "kappa": -1.0},
    **{"eta1": -0.5, "eta2": -0.5, "xi2": 1.5, "xi1": 0.5, "xi0": -0.5},
}
_ROUNDING = 1e-12
#: An end whose spread is below this share of its neighbour's lies within 1% of a gap from the true end.
_STILL = 0.1
#: A correlation of this many standard errors is not chance.
_CRITICAL = 3.5


def find_domain(field: Field, given: Domain | None = None) -> Domain:
    """The `given` domain, once it is checked. By default [0, 1], unless the field shows other ends."""
    point_time_step(field)
    x = field.x
    if given is not None:
        ends = checks.array("domain", given, -1e30, 1e30)
        slack = _ROUNDING * abs(ends).max(initial=0)
        if ends.shape != (2,) or not ends[0] < ends[1] or x[0] < ends[0] - slack or x[-1] > ends[1] + slack:
            raise ParameterError(
                f"domain must be two increasing numbers that enclose the positions, which run from {x[0]:g} to "
                f"{x[-1]:g}, not {reprlib.repr(given)}."
            )
        return float(ends[0]), float(ends[1])
    outside = x[0] < -_ROUNDING or x[-1] > 1 + _ROUNDING
    outer_values = abs(field.values[:, [0, -1]]).max()
    zero_at_both = x.size > 3 and outer_values < _ROUNDING * abs(field.values).max()
    return (float(x[0]), float(x[-1])) if x.size > 1 and (outside or zero_at_both) else UNIT


def on_unit_interval(field: Field, domain: Domain) -> Field:
    """The field with its domain scaled to [0, 1]."""
    left, right = domain
    if domain == UNIT:
        return field
    return dataclasses.replace(field, x=np.clip((field.x - left) / (right - left), 0, 1), jumps=None)


def unit_factor(name: str, domain: Domain) -> float:
    """What a parameter on [0, 1], or its standard error, is multiplied by to be in the units of the domain."""
    return float((domain[1] - domain[0]) ** _POWERS.get(name, 0.0))


def loose_ends(field: Field, domain: Domain) -> str | None:
    """A warning with its remedy, if a column at an end of the domain moves as the field does.

    Such a column is an inner sensor, so the true ends lie further out. White noise at an end is no such sign:
    that is how a sensor with a measurement error sees zero.
    """
    y, values = on_unit_interval(field, domain).x, field.values
    at_an_end = {0: y[0] <= _ROUNDING, -1: y[-1] >= 1 - _ROUNDING}
    loose = [
        f"{field.x[end]:g}"
        for end, neighbour in ((0, 1), (-1, -2))
        if at_an_end[end] and _moves(values[:, end], values[:, neighbour])
    ]
    if not loose:
        return None
    return (
        f"The models hold the field at zero at the ends, which are taken to be {domain[0]:g} and {domain[1]:g}, but it "
        f"moves at {' and at '.join(loose)}. So no interval holds. If the sensors lie inside, set domain= to the two "
        "positions where the field is held at zero."
    )


def _moves(end: Array, neighbour: Array) -> bool:
    unit = max(abs(end).max(), abs(neighbour).max()) or 1.0
    end, neighbour = ((column / unit) - (column / unit).mean() for column in (end, neighbour))
    if not end.std() > _STILL * neighbour.std() > 0:
        return False
    with_its_past = end[1:] @ end[:-1] / (end @ end)
    with_its_neighbour = end @ neighbour / math.sqrt((end @ end) * (neighbour @ neighbour))
    # In a short record chance could hide both, but an error of measurement is seldom as large as the field.
    as_large = end.size < 100 and end.std() > 0.5 * neighbour.std()
    return bool(as_large or max(abs(with_its_past), abs(with_its_neighbour)) > _CRITICAL / math.sqrt(end.size))
