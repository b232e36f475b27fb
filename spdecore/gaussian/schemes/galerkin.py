"""The spectral Galerkin method, with any stepping in time."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.limits import MAX_CUTOFF, MAX_SUBSTEPS
from spdecore.core.settings import Description
from spdecore.core.start import Start
from spdecore.gaussian.coupling import Intake, OnModes
from spdecore.gaussian.law import Domain, GaussianScheme, Law
from spdecore.gaussian.schemes.stability import STEPPING, SUBSTEPS, check_stable, steps_in_words
from spdecore.gaussian.schemes.truncation import MODES
from spdecore.gaussian.steppings import STEPPINGS, Stepper, Stepping


@dataclass(frozen=True)
class Galerkin(GaussianScheme):
    """Keep the first K Fourier modes, and move each by steps of the length h = Δ/substeps.

    With exact steps this is `Truncation`. Most other steppings also lose much of the variance of the modes with
    λh > 1, so a larger K alone does not cure the bias. The stationary start is the scheme's own.

    Args:
        K: The number of modes. In two dimensions, K along each axis.
        stepping: Any stepping of `MethodOfLines`. "implicit" is u' = (u + σΔW)/(1 + λh), and "exponential" is
            u' = e^(−λh) (u + σΔW).
        substeps: The steps from one time of the grid to the next. They cost nothing.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=10, N=1000)
        >>> temporal = sc.qv_theory(model, grid, sc.Galerkin(K=10**6)).temporal
        >>> round(temporal.mean / temporal.limit, 2)
        0.52
    """

    K: int = 100
    stepping: str = "implicit"
    substeps: int = 1

    _description = Description(
        "Galerkin",
        "The Fourier series, cut off and moved by steps in time.",
        {"K": MODES, "stepping": STEPPING, "substeps": SUBSTEPS},
    )

    def __post_init__(self) -> None:
        checks.choice("stepping", self.stepping, STEPPINGS)
        checks.store(
            self,
            K=checks.integer("K", self.K, 1, MAX_CUTOFF),
            substeps=checks.integer("substeps", self.substeps, 1, MAX_SUBSTEPS),
        )

    @property
    def _stepping(self) -> Stepping:
        return STEPPINGS[self.stepping]

    @property
    def _phrase(self) -> str:
        steps = f"{self._stepping.name} steps, {steps_in_words(self.substeps)}"
        return f"{self.K:,} Fourier modes and {steps}"

    def _stepper(self, domain: Domain, start: Start) -> Stepper:
        """Its steps on a grid, which must be stable."""
        domain.check_white_in_time("Galerkin")
        stepper = Stepper(self._stepping, domain.grid.dt, self.substeps)
        if math.isfinite(stepper.stepping.limit):
            box = domain.lattice.box
            k = np.geomspace(box._lowest, self.K * box._step * math.sqrt(box.dim), 200)
            fastest = float(domain.model._rate(k if box._ends.held else np.append(k, 0.0)).max())
            check_stable(stepper, fastest, domain.grid, start, 'a smaller K, or stepping="implicit"')
        return stepper

    def _law(self, domain: Domain, start: Start) -> Law:
        return domain.stepped_law(start, self._stepper(domain, start), None, self.K)

    def _coupling(self, domain: Domain, start: Start) -> OnModes:
        stepper = self._stepper(domain, start)
        return OnModes(Intake.RESPONSE if stepper.is_exact else Intake.BROWNIAN, stepper, self.K)
