"""Monte Carlo studies of the quadratic variations."""

from collections.abc import Callable, Generator, Iterator, Sequence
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

_BATCH_VALUES = 5 * BLOCK_VALUES
#: Field values in one task: enough to repay sending it, few enough to abandon it at once.
_TASK_VALUES = 2**20
#: An executor may send a task over a network, so a long study gives it larger ones.
_LARGEST_TASK_VALUES = 2**25
_TASKS_IN_FLIGHT = 256


@dataclass(frozen=True, eq=False)
class QVStudy:
    """Both variations of each replication, and the seed that reproduces them."""

    temporal: Array
    spatial: Array
    seed: int


@dataclass(frozen=True)
class StudyPlan:
    """Replications `start` to `stop` − 1 of a study. However it is cut up, and wherever it runs, they are the same."""

    problem: Problem
    seed: int
    start: int
    stop: int

    @property
    def batch(self) -> int:
        """Replications drawn together, so that the threads seldom wait for each other's Python."""
        return max(1, _BATCH_VALUES // self.problem.grid.size)

    def split(self, values: int) -> Iterator["StudyPlan"]:
        """Cut between batches, into tasks of about so many field values."""
        step = self.batch * max(1, values // (self.batch * self.problem.grid.size))
        start = self.start
        while start < self.stop:
            stop = min((start // step + 1) * step, self.stop)
            yield StudyPlan(self.problem, self.seed, start, stop)
            start = stop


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
    problem, reps = pose(model, grid, scheme, initial), checks.integer("reps", reps, 1, MAX_REPS)
    plan = StudyPlan(problem, resolve_seed(seed), 0, reps)
    values = np.empty((2, reps))
    with closing(run_plans([plan], workers, executor)) as results:
        for task, result in results:
            values[:, task.start : task.stop] = result
            if progress is not None:
                progress(task.stop)
    return QVStudy(values[0], values[1], plan.seed)


def run_plans(
    plans: Sequence[StudyPlan], workers: int | None, executor: Executor | None
) -> Generator[tuple[StudyPlan, Array], None, None]:
    """Yield the tasks of all plans in order, each with its temporal variations in row 0 and spatial ones in row 1."""
    if executor is None:
        size = _TASK_VALUES
        results = in_threads(_run_task, _warmed(_tasks(plans, size)), worker_count(workers))
    else:
        if workers is not None:
            raise ParameterError(f"Give workers or executor, not both: the executor would ignore workers = {workers}.")
        if not hasattr(executor, "submit"):
            raise ParameterError(f"executor must be a concurrent.futures executor, not {executor!r}.")
        for plan in plans:
            _ = plan.problem.law  # a bad setting is refused here, not in a worker
        values = sum((plan.stop - plan.start) * plan.problem.grid.size for plan in plans)
        size = min(max(values // _TASKS_IN_FLIGHT, _TASK_VALUES), _LARGEST_TASK_VALUES)
        results = in_order(_run_task, _tasks(plans, size), executor, _TASKS_IN_FLIGHT)
    with closing(results):
        yield from zip(_tasks(plans, size), results, strict=True)


def _tasks(plans: Sequence[StudyPlan], size: int) -> Iterator[StudyPlan]:
    return (task for plan in plans for task in plan.split(size))


def _warmed(tasks: Iterator[StudyPlan]) -> Iterator[StudyPlan]:
    """Build each sampler once, before its tasks are handed out, and not once in each thread."""
    problem = None
    for task in tasks:
        if task.problem is not problem:
            problem = task.problem
            _ = problem.sampler
        yield task


def _run_task(plan: StudyPlan) -> Array:
    """Both variations are diagonal in the classes, so no field is ever assembled."""
    domain, sampler, batch = plan.problem.domain, plan.problem.sampler, plan.batch
    firsts = range(plan.start - plan.start % batch, plan.stop, batch)
    totals = np.zeros((len(firsts), 2, batch))
    for total, first in zip(totals, firsts, strict=True):
        noise = seeded_noise(plan.seed, first // batch)
        for index in range(len(sampler.blocks)):
            for classes, series in sampler.pieces(index, noise, batch):
                values = series[..., :-1]
                total[0] += _weighted_squares(series[..., 1:] - values, domain.temporal.weights[classes])
                total[1] += _weighted_squares(values, domain.spatial.weights[classes])
    return totals.transpose(1, 0, 2).reshape(2, -1)[:, plan.start - firsts.start : plan.stop - firsts.start]


def _weighted_squares(series: Array, weights: Array) -> Array:
    return np.asarray((np.einsum("rci,rci->rc", series, series) * weights).sum(axis=1))
