"""A field mode by mode: its coefficients, and their mean square at each wave number, which is the structure factor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import DataError, LimitError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.settings import Model, Scheme
from spdecore.core.sites import lattice_of
from spdecore.core.start import Initial
from spdecore.gaussian.classes import Law
from spdecore.models.on_box import BoxModel
from spdecore.simulation import gaussian_problem

#: With transport each mode of the equation spreads over all the plain ones, which takes an M × M matrix.
_MOST_TILTED_CELLS = 4096


@dataclass(frozen=True, eq=False)
class ModeCoefficients:
    """The result of `mode_coefficients`.

    Attributes:
        t: The times.
        k: The wave number |k| of each mode. They never fall.
        values: `values[i, j]` is the coefficient of mode j at the time `t[i]`.
        numbers: `numbers[j]` is mode j's number n along each axis.
        sine: `sine[j]` says for each axis whether mode j is a sine along it, and not a cosine.
    """

    t: Array
    k: Array
    values: Array
    numbers: Integers
    sine: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class StructureFactor:
    """The result of `structure_factor` and `expected_structure_factor`.

    Attributes:
        t: The times.
        k: The wave number at the centre of each shell.
        values: `values[i, j]` is the mean squared coefficient of the modes in shell j, at the time `t[i]`.
        counts: The number of modes in each shell.
    """

    t: Array
    k: Array
    values: Array
    counts: Integers


def mode_coefficients(field: Field) -> ModeCoefficients:
    """The coefficients of a field on the modes of its box that its sites can hold.

    A coefficient is δ^d Σ X·e over the sites, with end nodes halved, for a mode e of norm 1 in that same sum. The
    modes are ordered by |k|. Ties go by the mode along the first axis and then along the second, with a cosine
    before its sine. Each coefficient includes all the shorter waves that the sites cannot tell from its own, so an
    estimator that needs true modes wants samples of `Truncation(K)` with K below the grid's limit.

    Args:
        field: With evenly spaced positions, and `ends` that say what its boundary is. `simulate` sets them.

    Returns:
        The wave numbers `k`, and `values[time, mode]`.

    Examples:
        >>> import numpy as np
        >>> x = np.linspace(0, 1, 5)
        >>> modes = mode_coefficients(Field([0.0], x, [3 * np.sqrt(2) * np.sin(2 * np.pi * x)], ends="dirichlet"))
        >>> modes.k / np.pi, abs(modes.values.round(12))
        (array([1., 2., 3.]), array([[0., 3., 0.]]))
    """
    lattice = lattice_of(field)
    values = np.empty((field.t.size, len(lattice)))
    for rows in blocks(*values.shape):
        values[rows] = lattice.analyze(field.values[rows])
    indices = np.stack(lattice.indices, axis=1)
    axis = lattice.axis
    return ModeCoefficients(field.t, lattice.wave_numbers, _finite(values), axis.numbers[indices], axis.sine[indices])


def structure_factor(field: Field) -> StructureFactor:
    """S(k): the mean square of the `mode_coefficients` in each shell of |k|, at each time.

    A shell is one step of k wide and centred on a whole step, and k = 0 is a shell of its own. For a stationary
    equation on the continuum S = q/(2λ). Exact point values exceed that near the grid's limit, through aliasing.

    Args:
        field: As for `mode_coefficients`.

    Returns:
        The wave numbers `k`, and `values[time, shell]`.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.LinearEquation(sc.Box(10, "periodic")), sc.Grid(M=8, N=5), seed=1)
        >>> structure_factor(field).values.shape, structure_factor(field).counts
        ((6, 5), array([1, 2, 2, 2, 1]))
    """
    lattice = lattice_of(field)
    shells = _Shells(lattice)
    values = np.empty((field.t.size, shells.k.size))
    with np.errstate(over="ignore"):
        for rows in blocks(field.t.size, len(lattice)):
            values[rows] = shells.means(lattice.analyze(field.values[rows]) ** 2)
    return StructureFactor(field.t, shells.k, _finite(values), shells.counts)


def expected_structure_factor(
    model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None
) -> StructureFactor:
    """The mean of `structure_factor` over the samples that `simulate` draws, exactly and with no simulation.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        scheme: How the sample is drawn. The default is `Exact()`.
        initial: The start, as in `simulate`.

    Returns:
        The wave numbers `k`, and `values[time, shell]`.

    Examples:
        >>> import spdecore as sc
        >>> S = sc.expected_structure_factor(sc.HeatEquation(boundary="periodic"), sc.Grid(M=64, N=1))
        >>> (S.values[0] * 2 * S.k**2)[[1, -1]].round(2)  # over the continuum's: aliasing adds to the shortest waves
        array([1.  , 2.47])
    """
    problem = gaussian_problem(model, grid, scheme, initial)
    law, lattice = problem.law, problem.domain.lattice
    shells = _Shells(lattice)
    if lattice.tilted:
        return StructureFactor(grid.t, shells.k, shells.means(_untilted_squares(law, lattice)), shells.counts)
    sums = np.zeros((shells.k.size, grid.N + 1))
    for classes in blocks(len(lattice), grid.N + 1):
        squares = law.variances(classes)
        if law.mean is not None:
            squares += law.mean[classes].remaining(grid.N + 1) ** 2
        own, firsts = np.unique(shells.of_mode[classes], return_index=True)
        sums[own] += np.add.reduceat(squares, firsts)
    return StructureFactor(grid.t, shells.k, np.ascontiguousarray(sums.T / shells.counts), shells.counts)


def continuum_structure_factor(model: BoxModel, k: Array, t: float, stationary: bool) -> Array:
    """The variance that the noise has given the true mode of each wave number by the time t, with no aliasing."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.fmin(model._variance(k, t, stationary), 1e250)


class _Shells:
    """The shells of |k| that hold a mode of a lattice. Its modes are in order, so each shell is a run of them."""

    def __init__(self, lattice: Lattice) -> None:
        step = lattice.axis.step
        numbers, self._firsts, self.of_mode, self.counts = np.unique(
            np.round(lattice.wave_numbers / step), return_index=True, return_inverse=True, return_counts=True
        )
        self.k: Array = step * numbers

    def means(self, squares: Array) -> Array:
        """From [time, mode] to [time, shell]."""
        return np.asarray(np.add.reduceat(squares, self._firsts, axis=1) / self.counts)


def _untilted_squares(law: Law, lattice: Lattice) -> Array:
    """The mean squares [time, mode] of the plain coefficients, of a field whose own modes transport has tilted."""
    axis, times = lattice.axis, law.N + 1
    if axis.M > _MOST_TILTED_CELLS:
        raise LimitError(
            f"With theta1 ≠ 0, M = {axis.M:,} is above the limit of {_MOST_TILTED_CELLS:,} for this. Lower M."
        )
    variances = np.vstack([law.variances(classes) for classes in blocks(len(lattice), times)])
    squares = lattice.unravel(variances.T)
    for tilt in reversed(lattice.tilts):
        spread = axis.analyze(axis.synthesize(np.eye(len(axis))) * tilt[axis.free])
        squares = squares @ spread**2
        squares = squares.mT if lattice.dim == 2 else squares
    squares = lattice.ravel(squares)
    if law.mean is not None:
        plain = Lattice(lattice.box, axis.M, axis.centred)
        squares += plain.analyze(lattice.field_of(law.mean.remaining(times).T)) ** 2
    return squares


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise DataError("The coefficients overflow. Rescale the values.")
    return values
