"""Standard errors from each time step's influence on an estimate, with no model of how the sites are correlated.

To first order, the error of an estimate from increments is the mean of a stationary series that has one term for
each time. Terms are correlated only while their increments overlap, so a few autocovariances give its variance.
"""

import math

import numpy as np
from scipy.special import stdtrit

from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field

#: With fewer, the autocovariances are too uncertain for a standard error.
FEWEST_TIMES = 50


def settled_rows(field: Field) -> Array:
    """The rows after the first tenth, whose increments no longer show the start."""
    if field.t.size < FEWEST_TIMES:
        raise DataError(f"This estimate needs at least {FEWEST_TIMES} times, not {field.t.size}.")
    return field.values[field.t.size // 10 :]


def second_differences(rows: Array, lag: int) -> Array:
    """X(i + lag) − 2X(i) + X(i − lag), down the rows."""
    return rows[2 * lag :] - 2 * rows[lag:-lag] + rows[: -2 * lag]


def centred_to(series: Array, length: int) -> Array:
    """The middle `length` rows, so that differences of several widths line up in time."""
    first = (len(series) - length) // 2
    return series[first : first + length]


def standard_error(influence: Array, overlap: int) -> float:
    """That of the mean of a series whose terms more than `overlap` steps apart are as good as independent.

    It is widened by Student's factor for its own uncertainty, so that 1.96 of it either way make a 95% interval.
    """
    terms, count, window = influence - influence.mean(), influence.size, 2 * overlap + 1
    products = [float(terms[lag:] @ terms[: count - lag]) for lag in range(overlap + 1)]
    # In a short series the sum can come out too small by chance, or even negative.
    total = max(2 * sum(products) - products[0], products[0] / 4)
    return math.sqrt(max(total, 1e-300) / (count * (count - window))) * float(stdtrit(count / window, 0.975)) / Z95


def scale_of(values: Array) -> float:
    """The largest magnitude, by which values are divided so that their squares stay in double precision."""
    return float(max(np.max(values), -np.min(values))) or 1.0
