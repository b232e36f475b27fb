"""A Wiener path on a grid, with the true solution that it drives."""

import dataclasses
from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import BOUNDARIES, Ends
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.start import Start


@dataclass(frozen=True, eq=False, repr=False)
class WienerPath:
    """One realisation of an equation's noise. `wiener_path` draws it, and `read_path` loads it.

    Feed its `increments` to a solver of your own, or pass it to `simulate` as `path=`. The difference from its
    `solution` is then that solver's real error. Its arrays are read-only.

    Attributes:
        grid: Its times and nodes.
        solution: The true solution at those, with no error of any scheme. Its `meta` records the model and the seed.

    Examples:
        >>> import spdecore as sc
        >>> path = sc.wiener_path(sc.HeatEquation(), sc.Grid(M=8, N=40), seed=1)
        >>> path.increments.shape, path.coarsen(space=2, time=4).increments.shape
        ((40, 8), (10, 4))
    """

    grid: Grid
    solution: Field
    #: The noise on each cell, or None if it has none.
    _cells: Array | None
    #: For each mode that the grid holds, the steps of its Brownian motion [step, mode], and its part in the solution
    #: from zero [time, mode]. The modes are in the order of the classes of an `Axis`.
    _brownian: Array
    _modes: Array
    _start: Start

    def __post_init__(self) -> None:
        for array in (self.solution.values, self._cells, self._brownian, self._modes):
            if array is not None:
                array.flags.writeable = False

    @property
    def increments(self) -> Array:
        """`increments[i, k]` is all the noise that falls between t[i] and t[i + 1], and between x[k] and x[k + 1].

        It includes the factor σ. For white noise the increments are independent, with the variance σ²Δδ.
        """
        if self._cells is None:
            raise ParameterError(
                "This noise has no increments on cells, because its q grows like |k| or faster, as that of "
                "ConservedNoise does. Use the path's solution, and simulate(..., path=path)."
            )
        return self._cells

    def coarsen(self, space: int = 1, time: int = 1) -> "WienerPath":
        """The same path on a coarser grid. Its increments are sums of these, and its solution is part of this one.

        Args:
            space: M is divided by this.
            time: N is divided by this.

        Returns:
            The coarser path.

        Examples:
            >>> import spdecore as sc
            >>> sc.wiener_path(sc.HeatEquation(), sc.Grid(M=8, N=40), seed=1).coarsen(space=2).grid
            Grid(M=4, N=40, T=1.0)
        """
        space, time = _divisor("space", space, "M", self.grid.M, 2), _divisor("time", time, "N", self.grid.N, 1)
        grid, fine = Grid(self.grid.M // space, self.grid.N // time, self.grid.T), self.solution
        solution = dataclasses.replace(
            fine, t=grid.t, x=fine.x[::space].copy(), values=fine.values[::time, ::space].copy()
        )
        cells = None if self._cells is None else self._cells.reshape(grid.N, time, grid.M, space).sum(axis=(1, 3))
        held = held_modes(self._ends, grid.M)
        brownian = self._brownian[:, :held].reshape(grid.N, time, held).sum(axis=1)
        return WienerPath(grid, solution, cells, brownian, self._modes[::time, :held].copy(), self._start)

    @property
    def _ends(self) -> Ends:
        return BOUNDARIES[str(self.solution.ends)]

    def __repr__(self) -> str:
        return f"<WienerPath on {self.grid!r}, from the seed {self.solution.meta.get('seed')}>"


def held_modes(ends: Ends, M: int) -> int:
    """How many modes a path on M cells holds. On a ring the last cosine has its sine, even if the nodes miss that."""
    if ends.joined:
        return 2 * (M // 2) + 1
    return M - 1 if ends.held else M + 1


def _divisor(name: str, given: int, letter: str, size: int, least: int) -> int:
    factor = checks.integer(name, given, 1)
    if size % factor or size // factor < least:
        possible = [str(each) for each in range(1, min(size // least, 10_000) + 1) if size % each == 0]
        raise ParameterError(
            f"{name} = {factor:,} must divide the path's {letter} = {size:,}, and leave at least {least}. "
            f"Use one of {', '.join(possible[:12])}{', …' if len(possible) > 12 else ''}."
        )
    return factor
