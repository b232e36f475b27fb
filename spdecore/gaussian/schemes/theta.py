"""What finite differences and finite elements share: the one-step Θ method in time, for any Θ."""

from spdecore.core import checks
from spdecore.core.limits import MAX_SLOW_MODES, MAX_SUBSTEPS
from spdecore.core.settings import Parameter
from spdecore.gaussian.schemes.mesh import REFINE, MeshScheme
from spdecore.gaussian.schemes.stability import SUBSTEPS
from spdecore.gaussian.steppings import Stepping, theta_method

PARAMETERS = {
    "theta": Parameter("0 explicit, 0.5 Crank-Nicolson, 1 implicit.", "Weight of the new time Θ", (0, 1), step=0.05),
    "substeps": SUBSTEPS,
    "refine": REFINE,
}


class ThetaScheme(MeshScheme):
    """A mesh scheme whose step gives the new time the weight Θ."""

    theta: float
    substeps: int
    refine: int

    def __post_init__(self) -> None:
        checks.store(
            self,
            theta=checks.real("theta", self.theta, 0, 1),
            substeps=checks.integer("substeps", self.substeps, 1, MAX_SUBSTEPS),
            refine=checks.integer("refine", self.refine, 1, MAX_SLOW_MODES),
        )

    @property
    def name(self) -> str:
        """For example "explicit" or "Θ = 0.3"."""
        return self._stepping.name

    @property
    def _stepping(self) -> Stepping:
        return theta_method(self.theta)

    @property
    def _other_cure(self) -> str:
        return "or theta ≥ 0.5"
