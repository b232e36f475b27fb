"""Linear finite elements."""

from dataclasses import dataclass

from spdecore.core.settings import Description
from spdecore.gaussian.schemes.mesh import SPACES, Space
from spdecore.gaussian.schemes.theta import PARAMETERS, ThetaScheme


@dataclass(frozen=True)
class FiniteElement(ThetaScheme):
    """Linear elements with the consistent mass matrix in space, and the Θ method in time.

    The noise is projected on the elements, so its covariance is the mass matrix too. Elements with a lumped mass
    are `FiniteDifference`. As there, the stationary start is the scheme's own, and no finer grid removes the bias.

    Args:
        theta: Θ. 0 is explicit, ½ Crank-Nicolson and 1 implicit. Below ½ a long step is unstable, and is refused.
        substeps: The steps from one time of the grid to the next. They cost nothing.
        refine: The mesh is this many times finer than the grid, which sees every `refine`-th node.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=20, N=100)
        >>> sc.qv_theory(model, grid, sc.FiniteElement()).temporal.mean < 0.7 * sc.qv_theory(model, grid).temporal.mean
        True
    """

    theta: float = 1.0
    substeps: int = 1
    refine: int = 1

    _description = Description("Finite elements", "Linear elements in space, and a theta scheme in time.", PARAMETERS)

    @property
    def _space(self) -> Space:
        return SPACES["elements"]
