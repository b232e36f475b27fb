"""The two ways to keep finitely many jumps, from Chen, Chong and Klüppelberg."""

import reprlib
from dataclasses import dataclass
from typing import TypeAlias

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Parameter, Scheme
from spdecore.jumps.series import METHODS, LePage, Series
from spdecore.models.levy_heat import LevyHeatEquation

_LEAST_EPSILON = 1e-300


@dataclass(frozen=True)
class JumpCutoff(Scheme):
    """Keep every jump larger than `epsilon` (their Algorithm 1).

    Sizes are drawn by inverting the tail, so this is LePage's series at the level π(|z| > ε), and
    with one seed a smaller ε keeps the jumps of a larger one.

    Args:
        epsilon: The size ε of the smallest jump that is kept.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure())
        >>> round(sc.jump_error(model, sc.Grid(M=10, N=10), sc.JumpCutoff(epsilon=0.1)).kept)
        121
    """

    epsilon: float

    _description = Description(
        "Cut-off", "For --model levy: every jump above a size.", {"epsilon": Parameter("That size.", start=0.1)}
    )

    def __post_init__(self) -> None:
        checks.store(self, epsilon=checks.real("epsilon", self.epsilon, _LEAST_EPSILON))

    def series(self, model: LevyHeatEquation) -> Series:
        return LePage.above(model.measure.intensity, self.epsilon)


@dataclass(frozen=True)
class JumpSeries(Scheme):
    """Stop a series at `level`, which draws level·T·|U| arrivals on average (their Algorithm 2).

    With one seed, a higher level keeps the jumps of a lower one. "lepage" takes the largest jumps first and so
    has the least error, "bondesson" is the cheapest to draw, and "thinning" rejects most of what it draws.

    Args:
        level: The mean number of arrivals in a unit of volume.
        method: "bondesson", "lepage" or "thinning".

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure())
        >>> sc.jump_error(model, sc.Grid(M=10, N=10), sc.JumpSeries(level=50)).drawn
        150.0
    """

    level: float
    method: str = "bondesson"

    _description = Description(
        "Series",
        "For --model levy: a series of jumps, stopped at a level.",
        {
            "level": Parameter("Mean arrivals in a unit of volume.", start=20),
            "method": Parameter("bondesson, lepage or thinning.", choices=tuple(METHODS)),
        },
    )

    def __post_init__(self) -> None:
        checks.choice("method", self.method, METHODS)
        checks.store(self, level=checks.positive("level", self.level))

    def series(self, model: LevyHeatEquation) -> Series:
        return METHODS[self.method](model.measure.intensity, self.level)


JumpScheme: TypeAlias = JumpCutoff | JumpSeries


def jump_scheme(scheme: Scheme | None) -> JumpScheme:
    """Check for one of the two schemes."""
    if not isinstance(scheme, JumpScheme):
        raise ParameterError(
            "For jump noise, scheme must be like JumpSeries(level=50) or JumpCutoff(epsilon=1e-3), "
            f"not {reprlib.repr(scheme)}."
        )
    return scheme


def series_of(model: LevyHeatEquation, scheme: Scheme) -> Series:
    """Check a model and a scheme, alone and together."""
    checks.instance("model", model, LevyHeatEquation, "LevyHeatEquation(GammaMeasure())")
    return jump_scheme(scheme).series(model)


def scheme_drawing(count: float, way: str, model: LevyHeatEquation, T: float) -> JumpScheme:
    """The scheme that draws `count` arrivals on average, if there are so many. `way` is "cutoff" or a method."""
    level = checks.positive("jumps", count) / model.volume(T)
    if way != "cutoff":
        return JumpSeries(level, way)
    return JumpCutoff(LePage(model.measure.intensity, level).epsilon)
