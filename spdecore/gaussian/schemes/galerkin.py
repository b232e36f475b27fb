"""The spectral Galerkin method with Euler steps in time."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.limits import MAX_CUTOFF, MAX_SLOW_MODES, MAX_SUBSTEPS
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.domains.aliased import white_noise_domain
from spdecore.gaussian.law import Domain, GaussianScheme, Law
from spdecore.gaussian.schemes.theta import SUBSTEPS
from spdecore.gaussian.schemes.truncation import MODES

STEPPINGS = ("implicit", "exponential")
#: Under implicit steps, the modes with a larger λh hold under 10⁻¹² of the covariance from one step to the next.
_STIFFEST = 1e5


@dataclass(frozen=True)
class Galerkin(GaussianScheme):
    """Keep the first K Fourier modes, and move each by Euler steps of the length h = Δ/substeps.

    With exact steps this would be `Truncation`. Both of these steppings also lose most of the variance of the modes
    with λh > 1, so a larger K alone does not cure the bias. The stationary start is the scheme's own.

    Args:
        K: The number of modes.
        stepping: "implicit" is u' = (u + σΔW)/(1 + λh). "exponential" is u' = e^(−λh) (u + σΔW).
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
        "The Fourier series, cut off and moved by Euler steps.",
        {
            "K": MODES,
            "stepping": Parameter("implicit or exponential Euler steps.", "Steps", choices=STEPPINGS),
            "substeps": SUBSTEPS,
        },
    )

    def __post_init__(self) -> None:
        checks.choice("stepping", self.stepping, STEPPINGS)
        checks.store(
            self,
            K=checks.integer("K", self.K, 1, MAX_CUTOFF),
            substeps=checks.integer("substeps", self.substeps, 1, MAX_SUBSTEPS),
        )

    def _law(self, domain: Domain, start: Start) -> Law:
        domain = white_noise_domain(domain, "Galerkin")
        classes = domain.classes
        last = min(self.K, classes.last_mode_with(self._highest_listed_rate()))
        if last > MAX_SLOW_MODES:
            raise LimitError(
                f"{self!r} has {last:,} modes that outlive its step on this grid, above the limit of "
                f"{MAX_SLOW_MODES:,}. Lower K, substeps or N."
            )
        true = classes.terms(len(classes), 0, last)
        terms = Decay(true.weights * self._variance_share(true.rates), self._rates(true.rates))
        correlated = classes.with_memory(terms)
        white = self._tail(classes, last) - self._tail(classes, self.K)
        white[correlated:] += terms.weights[correlated:].sum(axis=1)
        mean = domain.profile_decay(start, self.K)
        if mean is not None:
            mean = Decay(mean.weights, self._rates(mean.rates))
        memory = terms[:correlated]
        return AutoregressiveLaw(domain.grid.N, start.stationary, memory, np.maximum(white, 0), mean, domain.brownian)

    def _rates(self, true: Array) -> Array:
        """A mode decays by e^(−rate) from one time of the grid to the next. The true rate is λΔ."""
        return true if self.stepping == "exponential" else self.substeps * np.log1p(true / self.substeps)

    def _variance_share(self, true: Array) -> Array:
        """A mode's stationary variance over the true one."""
        step = true / self.substeps
        if self.stepping == "implicit":
            return 2 / (2 + step)
        return np.asarray(2 * step * np.exp(-2 * step) / -np.expm1(-2 * step))

    def _highest_listed_rate(self) -> float:
        """Modes with a larger λΔ are white under implicit steps, and hold nothing under exponential ones."""
        if self.stepping == "exponential":
            return FORGOTTEN * self.substeps
        return self.substeps * min(math.expm1(FORGOTTEN / self.substeps), _STIFFEST)

    def _tail(self, classes: AliasClasses, last: int) -> Array:
        """The variance of the modes after `last`, by 2/(λ(2 + λh)) = 1/λ − 1/(λ + 2/h)."""
        if self.stepping == "exponential":
            return np.zeros(len(classes))
        shifted = dataclasses.replace(classes, Gamma=classes.Gamma + 2 * self.substeps / classes.speed)
        return classes.tail(last) - shifted.tail(last)
