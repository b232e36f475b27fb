"""The scheme with no bias."""

from dataclasses import dataclass

from spdecore.core.settings import Description
from spdecore.core.start import Start
from spdecore.gaussian.coupling import Intake, OnModes
from spdecore.gaussian.law import Domain, GaussianScheme, Law, modal_law
from spdecore.gaussian.steppings import Stepper


@dataclass(frozen=True)
class Exact(GaussianScheme):
    """Sample the true solution at the grid points. The default, with nothing to tune.

    Every mode that remembers the previous time step keeps its dynamics. The rest, infinitely
    many, are white in time to double precision and enter with their exact total variance.

    Examples:
        >>> import spdecore as sc
        >>> sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=100), sc.Exact(), seed=1).values.shape
        (101, 11)
    """

    _description = Description("Exact", "The true solution at the grid points, with no bias.")

    @property
    def _phrase(self) -> str:
        return "the true law"

    def _law(self, domain: Domain, start: Start) -> Law:
        return modal_law(domain, start)

    def _coupling(self, domain: Domain, start: Start) -> OnModes:
        return OnModes(Intake.RESPONSE, Stepper.exact(domain.grid.dt), None)
