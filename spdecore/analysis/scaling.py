"""Power laws: the exponents that a linear equation has, and the slope that a measured curve shows."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.models.on_box import BoxModel


@dataclass(frozen=True)
class Exponents:
    """Over a short length r the field varies like r^α, and settles in the time r^z.

    Attributes:
        alpha: The roughness exponent. It is infinite for a noise that is smooth.
        z: The dynamic exponent.
        beta: α/z, if the width grows like t^β until the box stops it. For that, long waves must follow the same
            powers as short ones. With α ≤ 0 the cells decide the width, and with α/z above ½ the longest waves do.
    """

    alpha: float
    z: float
    beta: float | None


def exponents_of(model: BoxModel) -> Exponents:
    """Those of the operator's highest term and the noise's tail."""
    law, k = model._power_law, model._box._lowest * np.array([1.0, 2.0])
    alpha = (law.decay - model._dim) / 2
    follows = 0 < alpha <= law.order / 2 and all(
        np.allclose(own, power, rtol=1e-9, atol=0)
        for own, power in (
            (model._rate(k), law.stiffness * k**law.order),
            (model._noise(k), law.stiffness * law.size * k ** (law.order - law.decay)),
        )
    )
    return Exponents(alpha, law.order, alpha / law.order if follows else None)


@dataclass(frozen=True)
class Slope:
    """The `value` of a curve's slope on logarithmic axes, fitted to some `rows` of it."""

    value: float
    rows: slice


def slope_of(x: Array, y: Array, rows: slice) -> Slope | None:
    """The fitted slope, unless these rows are too few or are not all positive."""
    if x[rows].size < 3 or min(x[rows].min(), y[rows].min()) <= 0:
        return None
    return Slope(float(np.polyfit(np.log(x[rows]), np.log(y[rows]), 1)[0]), rows)


def growing_rows(widths: Array, saturated: float) -> slice:
    """The last factor of ten in time before a width, at evenly spaced times, reaches 0.7 of its `saturated` value."""
    beyond = np.flatnonzero(widths > 0.7 * saturated)
    end = int(beyond[0]) if beyond.size else widths.size
    return slice(max(1, math.ceil(end / 10)), end)
