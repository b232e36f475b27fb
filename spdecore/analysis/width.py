"""The width of a field: how far it strays from its own mean. Physicists plot it against time for growing interfaces."""

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.sites import distinct_values, field_on
from spdecore.core.start import Initial
from spdecore.simulation import gaussian_problem


def width(field: Field) -> Array:
    """The width W(t): the root mean square of the field about its own mean, at each time.

    The distinct sites count equally. So the last column of a ring is left out, and zero ends are included.

    Args:
        field: A field in one or two space dimensions.

    Returns:
        A value for each time.

    Examples:
        >>> width(Field(t=[0, 1], x=[0, 1], values=[[5, 5], [1, 3]]))
        array([0., 1.])
    """
    values = distinct_values(checks.instance("field", field, Field, "Field(t, x, values)"))
    widths = np.empty(len(values))
    with np.errstate(over="ignore", invalid="ignore"):
        for rows in blocks(len(values), values[0].size):
            widths[rows] = values[rows].std(axis=tuple(range(1, values.ndim)))
    if not np.isfinite(widths).all():
        raise DataError("The width overflows. Rescale the values.")
    return widths


def expected_width(model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None) -> Array:
    """√(E W(t)²) of the samples that `simulate` draws, exactly and with no simulation.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        scheme: How the sample is drawn. The default is `Exact()`.
        initial: The start, as in `simulate`.

    Returns:
        A value for each time.

    Examples:
        >>> import spdecore as sc
        >>> edwards_wilkinson = sc.LinearEquation(sc.Box(24, "periodic"), {2: 1.0})
        >>> squared = sc.expected_width(edwards_wilkinson, sc.Grid(M=240, N=10, T=1000)) ** 2
        >>> round(float(squared[-1]), 3)  # it saturates at σ²ℓ/(24ν)
        1.0
    """
    problem = gaussian_problem(model, grid, scheme, initial)
    law, lattice, times = problem.law, problem.domain.lattice, grid.N + 1
    # The classes are independent, so each adds its variance times the squared width of its own wave.
    means, squares = lattice.site_averages()
    is_constant = (lattice.wave_numbers == 0) & (not lattice.tilted)
    wave_widths = np.where(is_constant, 0.0, squares - means**2)
    total = np.zeros(times)
    for classes in blocks(len(lattice), times):
        total += np.einsum("c,ci->i", wave_widths[classes], law.variances(classes))
    if law.mean is not None:
        values = lattice.field_of(law.mean.remaining(times).T)
        total += width(field_on(lattice, grid.t, values, {})) ** 2
    return np.sqrt(np.maximum(total, 0.0))
