"""Truncation of the Fourier series."""

from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Start
from spdecore.gaussian.coupling import Intake, OnModes
from spdecore.gaussian.law import Domain, GaussianScheme, Law, modal_law
from spdecore.gaussian.steppings import Stepper

MODES = Parameter("Fourier modes kept. The rest are dropped.", "Modes K", (1, 10**9), start=30)


@dataclass(frozen=True)
class Truncation(GaussianScheme):
    """Keep the first K Fourier modes, of the noise and of a starting profile, and drop the rest.

    The dropped modes carry the roughness, so both quadratic variations come out too small, by
    an amount of order 1/K. Prefer `Exact` unless that bias is what you want to study. On the circle
    it keeps the mean, and the sine and the cosine of each wave number up to K.

    Args:
        K: The number of modes that are kept. On the square, K along each axis.

    Examples:
        >>> import spdecore as sc
        >>> theory = sc.qv_theory(sc.HeatEquation(), sc.Grid(M=100, N=100), sc.Truncation(K=1000))
        >>> round(theory.spatial.z, 1)  # the bias of the spatial variation, in standard deviations
        -2.1
    """

    K: int

    _description = Description(
        "Truncation",
        "The Fourier series, cut off.",
        {"K": MODES},
    )

    def __post_init__(self) -> None:
        checks.store(self, K=checks.integer("K", self.K, 1, MAX_CUTOFF))

    @property
    def _phrase(self) -> str:
        return f"the Fourier series cut off after K = {self.K:,} modes"

    def _law(self, domain: Domain, start: Start) -> Law:
        return modal_law(domain, start, kept=self.K)

    def _coupling(self, domain: Domain, start: Start) -> OnModes:
        return OnModes(Intake.RESPONSE, Stepper.exact(domain.grid.dt), self.K)
