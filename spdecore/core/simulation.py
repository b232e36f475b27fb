"""`simulate`, the one entry to every model."""

import dataclasses
import functools
import reprlib
from typing import Any

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.parallel import worker_count
from spdecore.core.seeds import Seed, resolve_seed
from spdecore.core.start import Initial


def simulate(
    model: object,
    grid: Grid,
    scheme: object = None,
    initial: Initial = None,
    seed: Seed = None,
    *,
    workers: int | None = None,
) -> Field:
    """Draw one sample of a model on a grid.

    Args:
        model: An equation, such as `HeatEquation`.
        grid: The times and positions.
        scheme: How to simulate. For a Gaussian model the default is `Exact()`.
        initial: "stationary", "zero", a function of x, or M + 1 values. The default is
            "stationary" on [0, 1] and "zero" elsewhere.
        seed: A non-negative integer or a NumPy `Generator`. The integer that reproduces the
            sample is kept in `field.meta["seed"]`.
        workers: Threads to use. The result does not depend on it.

    >>> import spdecore as sc
    >>> sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=50), seed=1).values.shape
    (51, 11)
    """
    checks.instance("grid", grid, Grid, "Grid(M=10, N=100)")
    return draw(model, grid, scheme, initial, resolve_seed(seed), worker_count(workers))


@functools.singledispatch
def draw(model: object, grid: Grid, scheme: object, initial: Initial, seed: int, workers: int) -> Field:
    """Sample one model. The file that samples a model registers it here."""
    raise ParameterError(f"model must be an equation such as HeatEquation(), not {reprlib.repr(model)}.")


def provenance(model: object, scheme: object, initial: str, seed: int) -> dict[str, Any]:
    """The `meta` of a simulated field."""
    return {"model": describe(model), "scheme": describe(scheme), "initial": initial, "seed": seed}


def describe(setting: object) -> Any:
    """A model, grid or scheme in plain JSON types. A user's function is recorded by name only."""
    if dataclasses.is_dataclass(setting):
        parameters = {field.name: describe(getattr(setting, field.name)) for field in dataclasses.fields(setting)}
        return {"name": type(setting).__name__, **parameters}
    if isinstance(setting, tuple):
        return [describe(part) for part in setting]
    if callable(setting):
        return f"function {getattr(setting, '__name__', type(setting).__name__)}"
    return setting
