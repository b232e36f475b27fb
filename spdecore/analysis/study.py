"""Monte Carlo studies of the quadratic variations."""

import functools
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import BLOCK_VALUES, Array
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_REPS
from spdecore.core.parallel import in_order, in_threads, worker_count
from spdecore.core.seeds import Seed, resolve_seed
from spdecore.core.start import Initial
from spdecore.gaussian.problem import Problem, pose
from spdecore.gaussian.sampler import seeded_noise

#: Field values in one task: enough to repay sending it, few enough to abandon it at once.
_TASK_VALUES = 2**20
_TASKS_IN_FLIGHT = 256


@dataclass(frozen=True, eq=False)
class QVStudy:
    """Both variations of each replication, and the seed that reproduces them."""

    temporal: Array
    spatial: Array
    seed: int


@dataclass(frozen=True)
class StudyPlan:
    """A study cut into tasks that can run anywhere, in any order, with the same numbers."""

    problem: Problem
    seed: int
    reps: int

    @property
    def batch(self) -> int:
        """Replications drawn together, so that a small grid still fills a block."""
        return max(1, BLOCK_VALUES // self.problem.grid.size)

    @property
    def tasks(self) -> list[range]:
        """The replications of each task."""
        step = self.batch * max(1, _TASK_VALUES // (self.batch * self.problem.grid.size))
        return [range(first, min(first + step, self.reps)) for first in range(0, self.reps, step)]


def qv_study(
    model: object,
    grid: Grid,
    scheme: object = None,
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
        workers: Threads to use.
        executor: Any `concurrent.futures` executor, in place of the threads.
        progress: Called with the number of finished replications. An exception abandons the study.
    """
    plan = StudyPlan(pose(model, grid, scheme, initial), resolve_seed(seed), checks.integer("reps", reps, 1, MAX_REPS))
    values = np.empty((2, plan.reps))
    with closing(run_tasks(plan, plan.tasks, workers, executor)) as results:
        for task, result in zip(plan.tasks, results, strict=True):
            values[:, task.start : task.stop] = result
            if progress is not None:
                progress(task.stop)
    return QVStudy(values[0], values[1], plan.seed)


def run_tasks(
    plan: StudyPlan, tasks: Iterable[range], workers: int | None, executor: Executor | None
) -> Generator[Array, None, None]:
    """Yield the result of each task in order: temporal variations in row 0, spatial ones in row 1."""
    run = functools.partial(_run_task, plan)
    if executor is None:
        _ = plan.problem.sampler  # built once here, not once in each thread
        return in_threads(run, tasks, worker_count(workers))
    if workers is not None:
        raise ParameterError(f"Give workers or executor, not both: the executor would ignore workers = {workers}.")
    if not hasattr(executor, "submit"):
        raise ParameterError(f"executor must be a concurrent.futures executor, not {executor!r}.")
    _ = plan.problem.law  # a bad setting is refused here, not in a worker
    return in_order(run, tasks, executor, _TASKS_IN_FLIGHT)


def _run_task(plan: StudyPlan, task: range) -> Array:
    """Both variations are diagonal in the classes, so no field is ever assembled."""
    domain, sampler, batch = plan.problem.domain, plan.problem.sampler, plan.batch
    firsts = range(task.start, task.stop, batch)
    totals = np.zeros((len(firsts), 2, batch))
    for total, first in zip(totals, firsts, strict=True):
        noise = seeded_noise(plan.seed, first // batch)
        for index in range(len(sampler.blocks)):
            for classes, series in sampler.pieces(index, noise, batch):
                values = series[..., :-1]
                total[0] += _weighted_squares(series[..., 1:] - values, domain.temporal.weights[classes])
                total[1] += _weighted_squares(values, domain.spatial.weights[classes])
    return totals.transpose(1, 0, 2).reshape(2, -1)[:, : len(task)]


def _weighted_squares(series: Array, weights: Array) -> Array:
    return np.asarray((np.einsum("rci,rci->rc", series, series) * weights).sum(axis=1))
