"""The domain of `HeatEquation`, by its boundary and its noise."""

from spdecore.core.grid import Grid
from spdecore.gaussian.domains.aliased import AliasedDomain
from spdecore.gaussian.domains.circle import Circle
from spdecore.gaussian.domains.insulated import Insulated
from spdecore.gaussian.domains.interval import FractionalInterval, Interval
from spdecore.models.heat import HeatEquation


def heat_domain(model: HeatEquation, grid: Grid) -> AliasedDomain:
    """The classes of a heat equation on [0, 1]."""
    if model.boundary == "periodic":
        return Circle(grid, 1.0, model.sigma2, model.theta2, model.Gamma)
    if model.boundary == "neumann":
        return Insulated(model, grid)
    return Interval(model, grid) if model.hurst == 0.5 else FractionalInterval(model, grid)
