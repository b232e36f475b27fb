"""`simulate` for jump noise: check the limits, draw the jumps, and sum them."""

import math
import reprlib

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.field import Field, Jumps
from spdecore.core.grid import Grid
from spdecore.core.limits import check_values
from spdecore.core.run import Progress, Run
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial
from spdecore.jumps import heat_sum, kernel_sum, plan
from spdecore.jumps.arrivals import draw_jumps
from spdecore.jumps.feedback import MAX_HEIGHT, overflow
from spdecore.jumps.schemes import jump_scheme, series_of
from spdecore.models.levy_heat import LevyHeatEquation

#: The expected number of arrivals in a sample.
MAX_JUMPS = 2_000_000
#: Evaluations of the kernel in a sample: a few minutes.
MAX_WORK = 5e10


def checked_work(
    model: LevyHeatEquation, grid: Grid, scheme: Scheme, most_jumps: int = MAX_JUMPS, most_work: float = MAX_WORK
) -> float:
    """The expected evaluations of the kernel in a sample. One with too many jumps, or too much work, is refused."""
    series, volume = series_of(model, scheme), model.volume(grid.T)
    if (drawn := series.drawn * volume) > most_jumps * (1 + 1e-9):
        raise LimitError(
            f"{scheme!r} draws {_about(drawn)} jumps in a region of volume {volume:g}, above the limit of "
            f"{most_jumps:,}. Ask for fewer, by a lower level or a larger epsilon, or use a smaller T or margin."
        )
    kept = series.kept * volume
    if (work := plan.total_work(model, grid, kept)) > most_work:
        raise LimitError(
            f"Summing {_about(kept)} jumps on a grid with M = {grid.M:,} and N = {grid.N:,} takes {work:.2g} "
            f"evaluations of the kernel, above the limit of {most_work:g}. Use fewer jumps, or lower M or N."
        )
    return work


def sample(model: LevyHeatEquation, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """`simulate` for jump noise. It reports its progress under the heat kernel only."""
    if not (initial is None or (isinstance(initial, str) and initial == "zero")):
        raise ParameterError(
            f"Jump noise takes its start from the model's y0, so leave out initial = {reprlib.repr(initial)}."
        )
    scheme = jump_scheme(scheme)
    shape = (grid.N + 1, *(grid.M + 1,) * model.dim)
    check_values(math.prod(shape), f"In two dimensions, a grid with M = {grid.M:,} and N = {grid.N:,}")
    checked_work(model, grid, scheme)
    x = np.linspace(*model.window, grid.M + 1)
    jumps = draw_jumps(model, grid.T, series_of(model, scheme), run.seed)
    values = _start(model, grid.t, x, shape)
    # An overflow is reported below, with its time.
    with np.errstate(over="ignore", invalid="ignore"):
        if model.kernel is None:
            _sum_heat(values, model, grid, x, jumps, run.progress)
        else:
            _sum_own(values, model, model.kernel, grid, x, jumps)
    if not max(values.max(), -values.min()) <= MAX_HEIGHT:
        raise overflow(next(t for t, plane in zip(grid.t, values, strict=True) if not abs(plane).max() <= MAX_HEIGHT))
    return Field(grid.t, x, values, meta=run.meta(model, scheme, "y0"), jumps=jumps, ends="open")


def _sum_heat(values: Array, model: LevyHeatEquation, grid: Grid, x: Array, jumps: Jumps, progress: Progress) -> None:
    last, done = plan.grid_pass(model, grid, len(jumps)), 0.0
    if callable(model.sigma):
        first = plan.first_pass(model, grid.T, len(jumps))
        done = first.work / max(first.work + last.work, 1.0)
        y0 = model.y0_at(jumps.t, jumps.x)
        weights = heat_sum.weights_at_jumps(jumps, y0, model.sigma, first.lattice, lambda s: progress(done * s))
    else:
        weights = model.sigma * jumps.size
    heat_sum.add_to_grid(values, grid, x, jumps, weights, last.lattice, lambda s: progress(done + (1 - done) * s))


def _sum_own(
    values: Array, model: LevyHeatEquation, kernel: kernel_sum.Kernel, grid: Grid, x: Array, jumps: Jumps
) -> None:
    if callable(model.sigma):
        weights = kernel_sum.weights_at_jumps(jumps, model.y0_at(jumps.t, jumps.x), model.sigma, kernel)
    else:
        weights = model.sigma * jumps.size
    kernel_sum.add_to_grid(values, grid.t, _points(x, model.dim), jumps, weights, kernel)


def _start(model: LevyHeatEquation, t: Array, x: Array, shape: tuple[int, ...]) -> Array:
    """Y₀ on the grid."""
    if not callable(model.y0):
        return np.full(shape, model.y0)
    points = _points(x, model.dim)
    values = np.empty(shape)
    for rows in blocks(t.size, len(points)):
        everywhere = np.concatenate([points] * len(t[rows]))
        values[rows] = model.y0_at(np.repeat(t[rows], len(points)), everywhere).reshape(values[rows].shape)
    return values


def _points(x: Array, dim: int) -> Array:
    """The positions of one time slice, in a list."""
    return x if dim == 1 else np.stack(np.meshgrid(x, x, indexing="ij"), axis=-1).reshape(-1, 2)


def _about(count: float) -> str:
    if math.isinf(count):
        return "over 1e+200"
    return f"about {count:,.0f}" if count < 1e15 else f"about {count:.3g}"
