"""What finite differences and finite elements share: a mesh in space, and the one-step Θ method in time."""

import abc
import bisect
import math
from collections.abc import Callable

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.limits import MAX_SLOW_MODES, MAX_SUBSTEPS, MAX_VALUES
from spdecore.core.settings import Parameter, description_of
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.domains.aliased import AliasedDomain, white_noise_domain
from spdecore.gaussian.law import Domain, GaussianScheme, Law

SUBSTEPS = Parameter("Steps between two times of the grid.", "Substeps", (1, 10**6))
PARAMETERS = {
    "theta": Parameter("0 explicit, 0.5 Crank-Nicolson, 1 implicit.", "Weight of the new time Θ", (0, 1), step=0.05),
    "substeps": SUBSTEPS,
    "refine": Parameter("Cells of the mesh in one interval of the grid.", "Refine", (1, 100)),
}


class ThetaScheme(GaussianScheme):
    """The Fourier modes diagonalise one step, so each mode of the mesh is an AR(1) series."""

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
        return {0.0: "explicit", 0.5: "Crank-Nicolson", 1.0: "implicit"}.get(self.theta, f"Θ = {self.theta}")

    @abc.abstractmethod
    def _mass(self, angles: Array) -> Array | float:
        """What the mass matrix multiplies a mode by, if its phase turns by `angles` from one node to the next."""

    def _law(self, domain: Domain, start: Start) -> Law:
        domain = white_noise_domain(domain, type(self).__name__)
        classes = domain.classes
        if self.refine > 1 and self.refine * domain.grid.M > MAX_SLOW_MODES:
            raise LimitError(
                f"A mesh of refine × M = {self.refine * domain.grid.M:,} cells is above the limit of "
                f"{MAX_SLOW_MODES:,}. Lower refine or M."
            )
        modes, period = classes.leading_modes(self.refine), self.refine * classes.period
        eigenvalues = self._eigenvalues(classes, modes, period)
        self._check_decay(domain, float(eigenvalues.min()))
        self._check_step(domain, float(eigenvalues.max()))
        # One step multiplies a mode by a = 1 − μ/(1 + Θμ) = margin/(1 + Θμ) − 1.
        mu = classes.speed / self.substeps * eigenvalues
        margin = 2 + (2 * self.theta - 1) * mu
        gap = np.minimum(mu, margin) / (1 + self.theta * mu)  # 1 − |a|
        rates = -self.substeps * np.log1p(-np.minimum(gap, np.nextafter(1.0, 0.0)))
        stiffness = self._mass(math.tau / period * modes) * eigenvalues
        variances = np.divide(2 * classes.amplitude, stiffness * margin, out=np.zeros(mu.shape), where=mu > 0)
        negative = (1 - self.theta) * mu > 1 if self.substeps % 2 else None
        return domain.mesh_law(start, Decay(variances, rates, negative))

    def _eigenvalues(self, classes: AliasClasses, modes: Integers, period: int) -> Array:
        """What the mesh makes of wavenumber² l² + Gamma, if its aliasing has this period."""
        half_angle = math.pi / period
        differences = (classes.wavenumber * np.sin(half_angle * modes) / half_angle) ** 2
        return np.asarray(differences / self._mass(2 * half_angle * modes) + classes.Gamma)

    def _check_decay(self, domain: AliasedDomain, least: float) -> None:
        """Differences damp less than the derivative does, so a growth that the equation holds may escape them."""
        classes = domain.classes
        if classes.Gamma >= 0 or least > 0:
            return

        def decays(M: int) -> bool:
            return bool(self._eigenvalues(classes, np.array(1), 2 * self.refine * M) > 0)

        M = _least(decays, MAX_VALUES // (domain.grid.N + 1) - 1)
        raise ParameterError(
            f"{description_of(type(self)).label} are unstable at M = {domain.grid.M:,} with any step: their slowest "
            f"mode grows at Γ = {classes.Gamma:.6g}. Use {f'M ≥ {M:,} or ' if M else ''}a smaller theta0."
        )

    def _check_step(self, domain: AliasedDomain, largest: float) -> None:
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
        spacing = float(domain.x[1]) / self.refine
        c, most = speed / self.substeps / spacing**2, 2 / ((1 - 2 * self.theta) * largest * spacing**2)
        raise ParameterError(
            f"The {self.name} scheme is unstable here: diffusivity × step/δ² = {c:.4g}, and must be below {most:.4g}. "
            f"Use {', '.join(cures or ['a smaller T'])}, or theta ≥ 0.5."
        )


def _least(works: Callable[[int], bool], most: int) -> int | None:
    """The least whole number up to `most` that works, given that all larger ones do too."""
    least = bisect.bisect_left(range(most + 1), True, lo=1, key=works)
    return least if least <= most else None
