"""Monte Carlo studies of the quadratic variations."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.theory import MaybeNone
from spdecore.core import checks
from spdecore.core.arrays import BLOCK_VALUES, Array, dots
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_REPS
from spdecore.core.seeds import Seed, resolve_seed
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.normals import seeded_noise
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem
from spdecore.studies.replication import Plan, run_plans

_BATCH_VALUES = 5 * BLOCK_VALUES


@dataclass(frozen=True, eq=False)
class QVStudy:
    """The result of `qv_study`.

    Attributes:
        temporal: The temporal variation of each replication.
        spatial: The spatial variation of each replication. None in two dimensions, where there is none.
        seed: The integer that reproduces them.
    """

    temporal: Array
    spatial: Array | MaybeNone
    seed: int


@dataclass(frozen=True)
class Variations:
    """Both variations as a `Statistic`. They are diagonal in the classes, so no field is ever assembled."""

    problem: Problem

    @property
    def cost(self) -> int:
        return self.problem.grid._values(self.problem.model._dim)

    @property
    def batch(self) -> int:
        """Enough that the threads seldom wait for each other's Python."""
        return max(1, _BATCH_VALUES // self.cost)

    def prepare(self) -> None:
        _ = self.problem.sampler

    def compute(self, seed: int, start: int, stop: int) -> Array:
        """The temporal variations in row 0, and any spatial ones in row 1."""
        batches = range(start // self.batch, (stop - 1) // self.batch + 1)
        drawn = np.hstack([self._of_batch(seed, batch) for batch in batches])
        skipped = batches.start * self.batch
        return drawn[:, start - skipped : stop - skipped]

    def _of_batch(self, seed: int, batch: int) -> Array:
        domain, sampler, noise = self.problem.domain, self.problem.sampler, seeded_noise(seed, batch)
        law, totals = sampler.law, np.zeros((len(domain.variations), self.batch))
        for index in range(len(sampler.blocks)):
            for classes, series in sampler.pieces(index, noise, self.batch):
                values, later = series[..., :-1], series[..., 1:]
                squares = dots(values, values)
                if classes.start >= law.correlated and law.mean is None:
                    # Quicker, and white noise loses no digits to it.
                    ends = series[..., -1] ** 2 - series[..., 0] ** 2
                    squared_increments = 2 * (squares - dots(values, later)) + ends
                else:
                    increments = later - values
                    squared_increments = np.asarray(dots(increments, increments))
                totals[0] += dots(squared_increments, domain.temporal.weights[classes])
                if domain.spatial is not None:
                    totals[1] += dots(squares, domain.spatial.weights[classes])
        return totals


def qv_study(
    model: Model,
    grid: Grid,
    scheme: Scheme | None = None,
    reps: int = 500,
    initial: Initial = None,
    seed: Seed = None,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int], object] | None = None,
) -> QVStudy:
    """Simulate `reps` independent samples and keep both quadratic variations of each.

    The first replication is the field that `simulate` draws with the same arguments, and more
    replications extend the same study. The numbers do not depend on who computes them.

    Args:
        model: A model that `qv_theory` covers. For any other, use `replicate`.
        grid: The times and positions.
        scheme: How to simulate. The default is `Exact()`.
        reps: The number of samples.
        initial: The start, as in `simulate`.
        seed: A non-negative integer or a NumPy `Generator`.
        workers: Threads to use.
        executor: Any `concurrent.futures` executor, in place of the threads.
        progress: Called with the number of finished replications. It may raise, to give up.

    Returns:
        The `temporal` and the `spatial` variation of each sample, and the `seed`.

    Examples:
        >>> import spdecore as sc
        >>> sc.qv_study(sc.HeatEquation(), sc.Grid(M=10, N=100), reps=50, seed=1).temporal.shape
        (50,)
    """
    problem, reps = gaussian_problem(model, grid, scheme, initial), checks.integer("reps", reps, 1, MAX_REPS)
    checks.function("progress", progress)
    _ = problem.law  # a bad setting is refused here, not in a worker
    plan = Plan(Variations(problem), resolve_seed(seed), 0, reps)
    values = np.empty((len(problem.domain.variations), reps))
    with closing(run_plans([plan], workers, executor)) as results:
        for task, result in results:
            values[:, task.start : task.stop] = result
            if progress is not None:
                progress(task.stop)
    return QVStudy(values[0], None if problem.domain.spatial is None else values[1], plan.seed)
