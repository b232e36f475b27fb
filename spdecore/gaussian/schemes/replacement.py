"""Hildebrandt's replacement method."""

from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Start
from spdecore.gaussian.law import Domain, GaussianScheme, Law, modal_law


@dataclass(frozen=True)
class Replacement(GaussianScheme):
    """Keep the first L modes of each alias class, and replace the rest by white noise of the same variance.

    This has the law of Algorithm 3.2 in Hildebrandt's paper; on [0, 1] it keeps the modes below
    L·M, and on the circle the wave numbers below L·M/2. The stationary law at any one time is exact.
    `tv_bound` says how far the whole sample is from the truth, and `choose_L` which L is enough.

    Args:
        L: The number of modes that keep their dynamics in each class.

    Examples:
        >>> import spdecore as sc
        >>> sc.tv_bound(sc.HeatEquation(), sc.Grid(M=100, N=100), L=1) < 1e-9
        True
    """

    L: int

    _description = Description(
        "Replacement",
        "White noise in place of the fast modes.",
        {
            "L": Parameter(
                "Modes kept in each alias class. The rest become white noise.",
                "Modes in each class L",
                (1, 1000),
                start=1,
            )
        },
    )

    def __post_init__(self) -> None:
        checks.store(self, L=checks.integer("L", self.L, 1, MAX_CUTOFF))

    @property
    def _phrase(self) -> str:
        return f"the replacement method with L = {self.L:,}"

    def _law(self, domain: Domain, start: Start) -> Law:
        return modal_law(domain, start, remembered=domain.first_replaced(self.L) - 1)
