"""Finite differences."""

from dataclasses import dataclass, field

from spdecore.core.settings import Description
from spdecore.gaussian.schemes.mesh import SPACES, Space
from spdecore.gaussian.schemes.theta import PARAMETERS, ThetaScheme


@dataclass(frozen=True, repr=False)
class FiniteDifference(ThetaScheme):
    """Second differences in space, and the Θ method in time.

    With A for the differences and h for the step, (1 − ΘhA) Y' = (1 + (1 − Θ)hA) Y + σ√(h/δ) · N(0, I). The sample
    has the law of those steps, at a cost that does not grow with `substeps`. Its stationary start is the scheme's
    own. The quadratic variations are off by factors that depend on c = θ₂h/δ², however fine the grid.

    Args:
        theta: Θ. 0 is explicit, ½ Crank-Nicolson and 1 implicit. Below ½ a long step is unstable, and is refused.
        substeps: The steps from one time of the grid to the next.
        refine: The mesh is this many times finer than the grid, which sees every `refine`-th node.

    Examples:
        >>> import spdecore as sc
        >>> grid = sc.Grid(M=2000, N=50, T=50 * 0.4 / 2000**2)  # c = 0.4
        >>> spatial = sc.qv_theory(sc.HeatEquation(), grid, sc.FiniteDifference(theta=0.0)).spatial
        >>> round(spatial.mean / spatial.limit, 1)
        2.2
    """

    theta: float = 0.5
    substeps: int = 1
    refine: int = field(default=1, kw_only=True)

    _description = Description(
        "Finite differences", "Second differences in space, and a theta scheme in time.", PARAMETERS
    )

    @property
    def _space(self) -> Space:
        return SPACES["differences"]
