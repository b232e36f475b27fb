"""The noises of a `LinearEquation`. Each is white in time, and gives the mode of wave number k the intensity q(k)."""

import abc
import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.settings import Description, Parameter, Setting

_SIGMA2 = Parameter("Noise intensity.", "Noise intensity σ²", (0.01, 100))
_SCALE = Parameter("The length over which the noise is correlated.", "Correlation length", (0.01, 10))
_POWER = Parameter("More is smoother.", "Power", (0, 3), step=0.05)
#: A larger power would take q out of double precision on an ordinary grid.
_MOST_POWER = 20.0


class Noise(Setting, abc.ABC):
    """A noise by its spectrum."""

    sigma2: float

    def __post_init__(self) -> None:
        checks.store(self, sigma2=checks.positive("sigma2", self.sigma2))

    @abc.abstractmethod
    def _intensity(self, k: Array) -> Array:
        """q at some wave numbers."""

    @property
    @abc.abstractmethod
    def _tail(self) -> tuple[float, float]:
        """The size and the power in q ≈ size · k^power, for large k."""

    def _on_mesh(self, k: Array, mesh_k: Array) -> Array:
        """q under a scheme whose derivative takes the wave numbers `k` for `mesh_k`."""
        return self._intensity(k)


@dataclass(frozen=True, repr=False)
class WhiteNoise(Noise):
    """Noise that is independent from place to place: q = σ².

    Args:
        sigma2: The intensity σ² > 0.

    Examples:
        >>> import spdecore as sc
        >>> sc.LinearEquation(noise=WhiteNoise(2.0)).holder_exponents
        (0.25, 0.5)
    """

    sigma2: float = 1.0

    _description = Description("White", "Independent from place to place: q = sigma2.", {"sigma2": _SIGMA2})

    def _intensity(self, k: Array) -> Array:
        return np.full(k.shape, self.sigma2)

    @property
    def _tail(self) -> tuple[float, float]:
        return self.sigma2, 0.0


@dataclass(frozen=True, repr=False)
class ConservedNoise(Noise):
    """The divergence of a white flux, which moves the field about and leaves its total alone: q = σ²k².

    On a mesh, the divergence is the mesh's own.

    Args:
        sigma2: The intensity σ² > 0 of the flux.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LinearEquation(sc.Box(8.0, "periodic"), {2: 1.0}, ConservedNoise())
        >>> field = sc.simulate(model, sc.Grid(8, 10, observe="averages"), seed=1)
        >>> bool(abs(field.values.sum(axis=1)).max() < 1e-12)
        True
    """

    sigma2: float = 1.0

    _description = Description("Conserved", "The divergence of a white flux: q = sigma2 k^2.", {"sigma2": _SIGMA2})

    def _intensity(self, k: Array) -> Array:
        return self.sigma2 * k**2

    @property
    def _tail(self) -> tuple[float, float]:
        return self.sigma2, 2.0

    def _on_mesh(self, k: Array, mesh_k: Array) -> Array:
        return self._intensity(mesh_k)


@dataclass(frozen=True, repr=False)
class MaternNoise(Noise):
    """Noise that is white over long lengths, and falls like a power over short ones: q = σ²(1 + scale²k²)^(−power).

    Args:
        sigma2: The intensity σ² > 0 at long lengths.
        scale: The length over which it is correlated.
        power: From 0, which is white, up. More is smoother.

    Examples:
        >>> import spdecore as sc
        >>> sc.LinearEquation(noise=MaternNoise(1.0, scale=0.1, power=0.25)).holder_exponents
        (0.375, 0.75)
    """

    sigma2: float = 1.0
    scale: float = 1.0
    power: float = 1.0

    _description = Description(
        "Matérn",
        "q = sigma2 (1 + scale^2 k^2)^(-power).",
        {"sigma2": _SIGMA2, "scale": _SCALE, "power": _POWER},
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        scale, power = checks.positive("scale", self.scale), checks.real("power", self.power, 0, _MOST_POWER)
        checks.store(self, scale=scale, power=power)

    def _intensity(self, k: Array) -> Array:
        return np.asarray(self.sigma2 * (1 + (self.scale * k) ** 2) ** -self.power)

    @property
    def _tail(self) -> tuple[float, float]:
        return self.sigma2 * math.exp(min(-2 * self.power * math.log(self.scale), 600)), -2 * self.power


@dataclass(frozen=True, repr=False)
class PowerNoise(Noise):
    """The textbooks' Q-Wiener process, with Q a power of the Laplacian: q = σ²k^(−2·power), and 0 at k = 0.

    Args:
        sigma2: The intensity σ² > 0 at k = 1.
        power: More is smoother. A negative power is rougher than white noise.

    Examples:
        >>> import spdecore as sc
        >>> sc.LinearEquation(noise=PowerNoise(1.0, power=0.25)).holder_exponents
        (0.375, 0.75)
    """

    sigma2: float = 1.0
    power: float = 1.0

    _description = Description(
        "Power law", "q = sigma2 k^(-2 power), and 0 at k = 0.", {"sigma2": _SIGMA2, "power": _POWER}
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.store(self, power=checks.real("power", self.power, -_MOST_POWER, _MOST_POWER))

    def _intensity(self, k: Array) -> Array:
        return np.asarray(self.sigma2 * np.power(k, -2 * self.power, out=np.zeros(k.shape), where=k > 0))

    @property
    def _tail(self) -> tuple[float, float]:
        return self.sigma2, -2 * self.power


@dataclass(frozen=True, repr=False)
class SmoothNoise(Noise):
    """Noise whose correlation in space is a Gaussian of the standard deviation `scale`: q = σ² exp(−scale²k²/2).

    Args:
        sigma2: The intensity σ² > 0 at long lengths.
        scale: The length over which it is correlated.

    Examples:
        >>> import spdecore as sc
        >>> sc.LinearEquation(noise=SmoothNoise(1.0, scale=0.1)).holder_exponents
        (0.5, 1.0)
    """

    sigma2: float = 1.0
    scale: float = 1.0

    _description = Description("Smooth", "q = sigma2 exp(-scale^2 k^2 / 2).", {"sigma2": _SIGMA2, "scale": _SCALE})

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.store(self, scale=checks.positive("scale", self.scale))

    def _intensity(self, k: Array) -> Array:
        return self.sigma2 * np.exp(-((self.scale * k) ** 2) / 2)

    @property
    def _tail(self) -> tuple[float, float]:
        return 0.0, -math.inf
