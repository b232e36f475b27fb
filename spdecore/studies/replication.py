"""The one replication loop: any statistic of any model, on threads or on an executor.

Replication i of a seed is the same whoever computes it, however a study is cut up, and however long it is.
"""

import dataclasses
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from spdecore import catalogue
from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_REPS
from spdecore.core.parallel import in_order, in_threads, worker_count
from spdecore.core.seeds import Seed, resolve_seed
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.simulation import simulate_each

#: Field values in one task: enough to repay sending it, few enough to abandon it at once.
_TASK_VALUES = 2**20
#: An executor may send a task over a network, so a long study gives it larger ones.
_LARGEST_TASK_VALUES = 2**25
_TASKS_IN_FLIGHT = 256


class Statistic(Protocol):
    """What a study computes of each replication. For an executor with processes, it must pickle."""

    @property
    def cost(self) -> int:
        """The work of one replication, counted in field values."""

    @property
    def batch(self) -> int:
        """So many replications are drawn together, and tasks are cut between such batches."""

    def prepare(self) -> None:
        """Build what all replications share, so that each thread need not."""

    def compute(self, seed: int, start: int, stop: int) -> Any:
        """The results of the replications `start` to `stop` − 1."""


S = TypeVar("S", bound=Statistic)
T = TypeVar("T")


@dataclass(frozen=True)
class Plan(Generic[S]):
    """The replications `start` to `stop` − 1 of a statistic."""

    statistic: S
    seed: int
    start: int
    stop: int

    def split(self, values: int) -> Iterator["Plan[S]"]:
        """Cut between batches, into tasks of about so many field values."""
        batch = self.statistic.batch
        step = batch * max(1, values // (batch * self.statistic.cost))
        start = self.start
        while start < self.stop:
            stop = min((start // step + 1) * step, self.stop)
            yield dataclasses.replace(self, start=start, stop=stop)
            start = stop


def run_plans(
    plans: Sequence[Plan[S]], workers: int | None, executor: Executor | None
) -> Generator[tuple[Plan[S], Any], None, None]:
    """Yield the tasks of all plans in order, each with its results. Closing the generator abandons the rest."""
    if executor is None:
        size = _TASK_VALUES
        results = in_threads(run_task, _prepared_tasks(plans, size), worker_count(workers))
    else:
        if workers is not None:
            raise ParameterError(f"Give workers or executor, not both: the executor would ignore workers = {workers}.")
        if not hasattr(executor, "submit"):
            raise ParameterError(f"executor must be a concurrent.futures executor, not {executor!r}.")
        values = sum((plan.stop - plan.start) * plan.statistic.cost for plan in plans)
        size = min(max(values // _TASKS_IN_FLIGHT, _TASK_VALUES), _LARGEST_TASK_VALUES)
        results = in_order(run_task, _tasks(plans, size), executor, _TASKS_IN_FLIGHT)
    with closing(results):
        yield from zip(_tasks(plans, size), results, strict=True)


def run_task(task: Plan[Any]) -> Any:
    """The results of one task."""
    return task.statistic.compute(task.seed, task.start, task.stop)


def _tasks(plans: Sequence[Plan[S]], size: int) -> Iterator[Plan[S]]:
    for plan in plans:
        yield from plan.split(size)


def _prepared_tasks(plans: Sequence[Plan[S]], size: int) -> Iterator[Plan[S]]:
    for plan in plans:
        if plan.start < plan.stop:
            plan.statistic.prepare()
        yield from plan.split(size)


@dataclass(frozen=True, eq=False)
class FieldStatistic:
    """A function of each simulated field. `cost` decides how many replications make a task."""

    function: Callable[[Field], Any]
    model: Model
    grid: Grid
    scheme: Scheme | None
    initial: Initial
    cost: int
    batch: int = 1

    def prepare(self) -> None:
        """Nothing: the first sample fills the cache."""

    def compute(self, seed: int, start: int, stop: int) -> list[Any]:
        """The function of the fields that `simulate` draws in turn from `default_rng(seed)`."""
        bits = np.random.PCG64(seed)
        bits.advance(2 * start)  # each sample takes its own seed from two draws
        rng = np.random.Generator(bits)
        seeds = [resolve_seed(rng) for _ in range(start, stop)]
        fields = simulate_each(self.model, self.grid, self.scheme, self.initial, seeds)
        return [self.function(field) for field in fields]


def replicate(
    statistic: Callable[[Field], T],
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
) -> list[T]:
    """Apply a function to each of `reps` independent samples of any model.

    The samples are those that `simulate` draws in turn from `numpy.random.default_rng(seed)`. The results
    do not depend on who computes them, and more replications extend the same list.

    Args:
        statistic: A function of one field. Only its results are kept.
        model: The equation.
        grid: The times and positions.
        scheme: How to simulate, as in `simulate`.
        reps: The number of samples.
        initial: The start, as in `simulate`.
        seed: A non-negative integer or a NumPy `Generator`.
        workers: Threads to use.
        executor: Any `concurrent.futures` executor, in place of the threads.
        progress: Called with the number of finished replications. It may raise, to give up.

    Returns:
        The result for each sample, in order.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=10, N=50)
        >>> peaks = sc.replicate(lambda field: field.values.max(), model, grid, reps=20, seed=1)
        >>> len(peaks), bool(min(peaks) > 0)
        (20, True)
    """
    if not callable(statistic):
        raise ParameterError(f"statistic must be a function of a field, such as temporal_qv, not {statistic!r}.")
    checks.instance("grid", grid, Grid, "Grid(M=10, N=100)")
    checks.function("progress", progress)
    # What a user's function costs is unknown, so a task has few replications, unless they are stepped together.
    entry = catalogue.entry_of(model)
    most = 64 if entry is not None and entry.batches else 16
    cost = max(grid._values(1 if entry is None else model._dim), _TASK_VALUES // most)
    each = FieldStatistic(statistic, model, grid, scheme, initial, cost)
    plan = Plan(each, resolve_seed(seed), 0, checks.integer("reps", reps, 1, MAX_REPS))
    found: list[T] = []
    with closing(run_plans([plan], workers, executor)) as tasks:
        for task, results in tasks:
            found += results
            if progress is not None:
                progress(task.stop)
    return found
