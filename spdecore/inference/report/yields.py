"""Preparing yield curves for a model that is held at zero at both ends of [0, 1]."""

from spdecore.core import checks
from spdecore.core.errors import DataError
from spdecore.core.field import Field


def prepare_yields(field: Field) -> Field:
    """Each curve's deviation from the line between its shortest and its longest rate, less its mean over time.

    The maturities are scaled to [0, 1], so the first and the last column become zero.

    >>> prepare_yields(Field([0, 1], [1, 2, 5], [[1, 4, 5], [2, 2, 2]])).values
    array([[ 0.,  1.,  0.],
           [ 0., -1.,  0.]])
    """
    rates = checks.instance("field", field, Field, "Field(t, x, values)").values
    if rates.ndim != 2 or field.x.size < 3:
        raise DataError(f"A yield curve needs a table of at least 3 maturities, not shape {rates.shape}.")
    x = (field.x - field.x[0]) / (field.x[-1] - field.x[0])
    deviation = rates - rates[:, :1] * (1 - x) - rates[:, -1:] * x
    return Field(field.t, x, deviation - deviation.mean(axis=0))
