"""What all schemes that take steps share: their parameters, and the refusal of a step that is too long."""

import bisect
from collections.abc import Callable

from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_SUBSTEPS, MAX_VALUES
from spdecore.core.settings import Parameter
from spdecore.core.start import Start
from spdecore.gaussian.steppings import ON_THE_LIMIT, STEPPINGS, Stepper

SUBSTEPS = Parameter("Steps between two times of the grid.", "Substeps", (1, 10**6))
STEPPING = Parameter(f"How each step is taken: {', '.join(STEPPINGS)}.", "Steps", choices=tuple(STEPPINGS))


def steps_in_words(substeps: int) -> str:
    """For example "one step for each output"."""
    return "one step for each output" if substeps == 1 else f"{substeps:,} steps for each output"


def check_stable(
    stepper: Stepper, fastest: float, grid: Grid, start: Start, other_cure: str, mesh_ratio: float | None = None
) -> None:
    """Refuse a step that would make the mode with the `fastest` rate grow, and say which steps would do.

    On the limit itself that mode neither grows nor decays, so only the stationary start is refused there. A heat
    equation on a mesh is told in terms of its `mesh_ratio`, diffusivity × step/δ².
    """
    limit, z = stepper.stepping.limit, fastest * stepper.h
    most = limit * (1 - ON_THE_LIMIT if start.stationary else 1 + ON_THE_LIMIT)
    if z < most:
        return
    cures = []
    if substeps := least(lambda substeps: fastest * grid.dt / substeps < most, MAX_SUBSTEPS):
        cures.append(f"substeps ≥ {substeps:,}")
    if N := least(lambda N: z * grid.N / N < most, MAX_VALUES // (grid.M + 1) - 1):
        cures.append(f"N ≥ {N:,}")
    measure = f"the fastest mode's rate × step = {z:.4g}, and must be below {limit:.4g}"
    if mesh_ratio is not None:
        measure = f"diffusivity × step/δ² = {mesh_ratio:.4g}, and must be below {mesh_ratio * limit / z:.4g}"
    raise ParameterError(
        f"The {stepper.stepping.name} scheme is unstable here: {measure}. "
        f"Use {', '.join(cures or ['a smaller T'])}, {other_cure}."
    )


def least(works: Callable[[int], bool], most: int) -> int | None:
    """The least whole number up to `most` that works, given that all larger ones do too."""
    found = bisect.bisect_left(range(most + 1), True, lo=1, key=works)
    return found if found <= most else None
