"""The one-step Θ schemes of finite differences."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import ParameterError
from spdecore.core.limits import MAX_VALUES
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domain import Domain
from spdecore.gaussian.law import GaussianScheme, Law, pointwise_law

MAX_SUBSTEPS = 10**18


@dataclass(frozen=True)
class FiniteDifference(GaussianScheme):
    """Second differences in space, and `substeps` steps of h = Δ/substeps between the times of the grid.

    With A for the differences, a step is (1 − ΘhA) Y' = (1 + (1 − Θ)hA) Y + σ√(h/δ) · N(0, I).
    `theta` is Θ: 0 is explicit, ½ Crank-Nicolson and 1 implicit. Below ½, a long step is unstable
    and is refused. The sample has the law of those steps, at a cost that does not grow with
    `substeps`. Its stationary start is the scheme's own.

    The quadratic variations are off by factors that depend on c = θ₂h/δ², however fine the grid.
    """

    theta: float = 0.5
    substeps: int = 1

    _description = Description(
        "Finite differences",
        "Second differences in space, and a theta scheme in time.",
        {
            "theta": Parameter(
                "0 explicit, 0.5 Crank-Nicolson, 1 implicit.", "Weight of the new time Θ", (0, 1), step=0.05
            ),
            "substeps": Parameter("Steps between two times of the grid.", "Substeps", (1, 10**6)),
        },
    )

    def __post_init__(self) -> None:
        checks.store(
            self,
            theta=checks.real("theta", self.theta, 0, 1),
            substeps=checks.integer("substeps", self.substeps, 1, MAX_SUBSTEPS),
        )

    @property
    def name(self) -> str:
        """For example "explicit" or "Θ = 0.3"."""
        return {0.0: "explicit", 0.5: "Crank-Nicolson", 1.0: "implicit"}.get(self.theta, f"Θ = {self.theta}")

    def _law(self, domain: Domain, start: Start) -> Law:
        classes = domain.classes
        eigenvalues = _eigenvalues(classes, classes.first, classes.period)
        _check_decay(domain, eigenvalues)
        self._check_step(domain, float(eigenvalues[-1]))
        # One step multiplies a class by a = 1 − μ/(1 + Θμ) = margin/(1 + Θμ) − 1.
        mu = classes.speed / self.substeps * eigenvalues
        margin = 2 + (2 * self.theta - 1) * mu
        gap = np.minimum(mu, margin) / (1 + self.theta * mu)  # 1 − |a|
        rates = -self.substeps * np.log1p(-np.minimum(gap, np.nextafter(1.0, 0.0)))
        variances = np.divide(2 * classes.amplitude, eigenvalues * margin, out=np.zeros(mu.size), where=mu > 0)
        alternating = int(np.count_nonzero((1 - self.theta) * mu > 1)) if self.substeps % 2 else 0
        return pointwise_law(domain, start, variances, rates, alternating)

    def _check_step(self, domain: Domain, largest: float) -> None:
        grid, speed = domain.grid, domain.classes.speed

        def stable(substeps: int, N: int) -> bool:
            return (1 - 2 * self.theta) * (speed * (grid.N / N) / substeps * largest) < 2

        if stable(self.substeps, grid.N):
            return
        cures = []
        if substeps := _least(lambda substeps: stable(substeps, grid.N), MAX_SUBSTEPS):
            cures.append(f"substeps ≥ {substeps:,}")
        if N := _least(lambda N: stable(self.substeps, N), MAX_VALUES // (grid.M + 1) - 1):
            cures.append(f"N ≥ {N:,}")
        spacing = float(domain.x[1])
        c, most = speed / self.substeps / spacing**2, 2 / ((1 - 2 * self.theta) * largest * spacing**2)
        raise ParameterError(
            f"The {self.name} scheme is unstable here: diffusivity × step/δ² = {c:.4g}, and must be below {most:.4g}. "
            f"Use {', '.join(cures or ['a smaller T'])}, or theta ≥ 0.5."
        )


def _eigenvalues(classes: AliasClasses, modes: Integers | int, period: int) -> Array:
    """What second differences make of wavenumber² l² + Gamma, on a grid whose aliasing has this period."""
    angle = math.pi / period
    return np.asarray((classes.wavenumber * np.sin(angle * modes) / angle) ** 2 + classes.Gamma)


def _check_decay(domain: Domain, eigenvalues: Array) -> None:
    """Differences damp less than the derivative does, so a growth that the equation holds may escape them."""
    classes = domain.classes
    if classes.Gamma >= 0 or eigenvalues[0] > 0:
        return
    M = _least(lambda M: bool(_eigenvalues(classes, 1, 2 * M) > 0), MAX_VALUES // (domain.grid.N + 1) - 1)
    raise ParameterError(
        f"Finite differences are unstable at M = {domain.grid.M:,} with any step: their slowest mode grows at "
        f"Γ = {classes.Gamma:.6g}. Use {f'M ≥ {M:,} or ' if M else ''}a smaller theta0."
    )


def _least(works: Callable[[int], bool], most: int) -> int | None:
    """The least whole number up to `most` that works, given that all larger ones do too."""
    least = bisect.bisect_left(range(most + 1), True, lo=1, key=works)
    return least if least <= most else None
