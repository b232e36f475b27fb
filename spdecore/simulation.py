"""`simulate`, the one entry to every model, and `wiener_path`."""

import reprlib
from collections.abc import Iterator, Sequence

from spdecore import catalogue
from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.parallel import worker_count
from spdecore.core.path import WienerPath
from spdecore.core.run import Progress, Run, no_progress
from spdecore.core.seeds import Seed, resolve_seed
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.wiener.drawing import check_covered, draw_path
from spdecore.gaussian.wiener.driving import check_path, sample_on_path


def simulate(
    model: Model,
    grid: Grid,
    scheme: Scheme | None = None,
    initial: Initial = None,
    seed: Seed = None,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    path: WienerPath | None = None,
) -> Field:
    """Draw one sample of a model on a grid.

    Args:
        model: An equation, such as `HeatEquation`.
        grid: The times and positions.
        scheme: How to simulate. For a Gaussian model the default is `Exact()`.
        initial: "stationary", "zero", a function of x, or a value for each position; in two dimensions, a function
            of x1 and x2 or a matrix. The default is "stationary" for the heat equation on an interval or the square
            and for the wave, and "zero" otherwise.
        seed: A non-negative integer or a NumPy `Generator`. The integer that reproduces the
            sample is kept in `field.meta["seed"]`.
        workers: Threads to use. The result does not depend on it.
        progress: Called with the finished share of the work, on any thread. It may raise, to give up.
        path: A `wiener_path` of this model, or of its linear part, to take the noise and the start from in place of a
            seed. Its nodes and times must include the scheme's.

    Returns:
        The field, with `values[i, k]` at the time `t[i]` and the position `x[k]`.

    Examples:
        >>> import spdecore as sc
        >>> sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=50), seed=1).values.shape
        (51, 11)
    """
    checks.instance("grid", grid, Grid, "Grid(M=10, N=100)")
    entry = _entry(model)
    run = _run(seed, workers, progress)
    if path is not None:
        if seed is not None:
            raise ParameterError(
                f"Give a seed or a path, not both: the path holds all the noise, and would ignore seed = {seed}."
            )
        return _on_path(
            model, grid, scheme, initial, checks.instance("path", path, WienerPath, "wiener_path(model, grid)"), run
        )
    if entry.domain:
        return gaussian_problem(model, grid, scheme, initial).sample(run)
    _check_observation(model, grid)
    field: Field = catalogue.resolve(entry.sampler)(model, grid, scheme, initial, run)
    return field


def wiener_path(
    model: Model,
    grid: Grid,
    seed: Seed = None,
    initial: Initial = None,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> WienerPath:
    """Draw the noise on each cell of a grid, together with the true solution that this noise drives.

    Two schemes with one seed only look alike. On one path, their difference from the solution is their real error.

    Args:
        model: A linear equation in one dimension with point values, θ₁ = 0 and noise that is white in time. For a
            `ReactionDiffusionEquation`, the path and its solution are those of the linear part.
        grid: The finest times and nodes that a scheme may use. Finite differences need twice the cells of their mesh.
        seed: A non-negative integer or a NumPy `Generator`.
        initial: "zero", which is the default for every model here, a function of x, or M + 1 values.
        workers: Threads to use. The result does not depend on it.
        progress: Called with the finished share of the work, on any thread. It may raise, to give up.

    Returns:
        The path, with its `increments` and its `solution`.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.HeatEquation()
        >>> path = sc.wiener_path(model, sc.Grid(M=64, N=256), seed=1)
        >>> field = sc.simulate(model, sc.Grid(M=32, N=256), sc.MethodOfLines(), path=path)
        >>> error = field.values - path.coarsen(space=2).solution.values
        >>> round(float(error.std()), 1)
        0.1
    """
    _entry(model)
    problem = gaussian_problem(model._driven_part(), grid, None, "zero" if initial is None else initial)
    check_covered(problem, "A Wiener path")
    return draw_path(problem, _run(seed, workers, progress))


def simulate_each(
    model: Model, grid: Grid, scheme: Scheme | None, initial: Initial, seeds: Sequence[int]
) -> Iterator[Field]:
    """What `simulate` draws from each seed, on one thread. A stepped equation steps many samples at once."""
    if batches := _entry(model).batches:
        _check_observation(model, grid)
        yield from catalogue.resolve(batches)(model, grid, scheme, initial, seeds)
    else:
        yield from (simulate(model, grid, scheme, initial, seed, workers=1) for seed in seeds)


def gaussian_problem(model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None) -> Problem:
    """Check the arguments of a function that needs a model's exact law on a grid, and fill in their defaults."""
    checks.instance("grid", grid, Grid, "Grid(M=10, N=100)")
    _entry(model)
    model = model._plainest()
    if not (domain := _entry(model).domain):
        known = [entry.kind.__name__ for entry in catalogue.MODELS.values() if entry.domain]
        raise ParameterError(
            f"The exact theory does not cover {model!r}. Use {', '.join(known)}, or DampedWaveEquation with eta2 = 0."
        )
    return Problem.checked(catalogue.resolve(domain), model, grid, scheme, initial)


def _run(seed: Seed, workers: int | None, progress: Progress | None) -> Run:
    return Run(resolve_seed(seed), worker_count(workers), checks.function("progress", progress) or no_progress)


def _on_path(model: Model, grid: Grid, scheme: Scheme | None, initial: Initial, path: WienerPath, run: Run) -> Field:
    check_path(path, model._driven_part(), initial)
    if own_way := _entry(model).on_path:
        field: Field = catalogue.resolve(own_way)(model, grid, scheme, path, run.progress)
        return field
    return sample_on_path(gaussian_problem(model, grid, scheme, "zero"), path)


def _check_observation(model: Model, grid: Grid) -> None:
    if grid._centred and not model._has_averages:
        raise ParameterError(f'{type(model).__name__} is sampled at points only. Use a grid with observe="points".')


def _entry(model: Model) -> catalogue.ModelEntry:
    if (entry := catalogue.entry_of(model)) is None:
        raise ParameterError(f"model must be an equation such as HeatEquation(), not {reprlib.repr(model)}.")
    return entry
