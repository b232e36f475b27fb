"""The errors of mesh schemes as they come out on Wiener paths, to set beside their exact values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.core.run import Progress, no_progress
from spdecore.core.settings import Model
from spdecore.core.sites import distinct_values
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.simulation import simulate, wiener_path


@dataclass(frozen=True)
class Estimate:
    """The size of an error from Monte Carlo, and its standard error."""

    value: float
    stderr: float


def path_for(grid: Grid, schemes: Sequence[MethodOfLines]) -> Grid:
    """A grid whose path drives all of some schemes. Their `refine` and `substeps` must be powers of two.

    A node of differences takes the noise of two half cells, and a hat function is resolved by four cells a side.
    """
    cells = max(scheme.refine * (4 if scheme.space == "elements" else 2) for scheme in schemes)
    steps = max(
        1 if (scheme.space, scheme.stepping) == ("spectral", "exact") else scheme.substeps for scheme in schemes
    )
    return Grid(grid.M * cells, grid.N * steps, grid.T)


def levels_on_one_path(grid: Grid, ladders: Sequence[Sequence[MethodOfLines]], most_values: int) -> int:
    """How many levels of some ever finer schemes one path can drive, if it may have so many values. At least one."""
    for levels in range(len(ladders[0]), 1, -1):
        fine = path_for(grid, [ladder[levels - 1] for ladder in ladders])
        if most_values >= fine.M * fine.N:
            return levels
    return 1


def errors_on_paths(
    model: Model, grid: Grid, schemes: Sequence[MethodOfLines], reps: int, seed: int, progress: Progress = no_progress
) -> dict[tuple[MethodOfLines, str], Estimate]:
    """The "strong" and the "weak" error of each scheme, from `reps` paths that all of them share."""
    fine, rng = path_for(grid, schemes), np.random.default_rng(seed)
    squares, gaps = np.empty((2, len(schemes), reps))
    for rep in range(reps):
        progress(rep / reps)
        path = wiener_path(model, fine, seed=rng)
        truth, *others = (distinct_values(simulate(model, grid, each, path=path))[-1] for each in (Exact(), *schemes))
        squares[:, rep] = np.mean((np.array(others) - truth) ** 2, axis=1)
        gaps[:, rep] = np.mean(np.array(others) ** 2 - truth**2, axis=1)
    estimates = {}
    for scheme, squared, gap in zip(schemes, squares, gaps, strict=True):
        strong = float(np.sqrt(squared.mean()))
        estimates[scheme, "strong"] = Estimate(strong, _stderr(squared) / (2 * strong or 1.0))
        estimates[scheme, "weak"] = Estimate(abs(float(gap.mean())), _stderr(gap))
    return estimates


def _stderr(values: Array) -> float:
    return float(values.std(ddof=1) / np.sqrt(values.size))
