"""Lévy measures: how many jumps of each size fall in a unit of space and time."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Parameter, Setting


@dataclass(frozen=True)
class Intensity:
    """The form that all our measures share: u = λ|z| has the density scale · u^(−1−β) e^(−u).

    β is −1, or in [0, 2). A `symmetric` measure gives each jump a fair sign; any other has positive jumps.
    """

    scale: float
    beta: float
    lam: float
    symmetric: bool

    @property
    def mass(self) -> float:
        """π(ℝ), the number of jumps in a unit of volume."""
        return self.scale if self.beta < 0 else math.inf

    def moment(self, p: float) -> float:
        """∫ |z|^p π(dz), for p > β."""
        return self.scale * math.gamma(p - self.beta) * math.pow(self.lam, -p)


class LevyMeasure(Setting, ABC):
    """The base type of the Lévy measures π, each of which is symmetric or of finite variation.

    Examples:
        >>> isinstance(GammaMeasure(), LevyMeasure)
        True
    """

    @property
    @abstractmethod
    def intensity(self) -> Intensity:
        """The measure in the shared form."""


@dataclass(frozen=True)
class GammaMeasure(LevyMeasure):
    """π(dz) = γ z⁻¹ e^(−λz) dz on z > 0.

    The noise in a box of volume v has the gamma law of shape γv and rate λ.

    Args:
        gamma: The activity γ > 0, which scales the number of jumps.
        lam: The tempering λ > 0. Jumps much larger than 1/λ are rare.

    Examples:
        >>> GammaMeasure(gamma=10, lam=0.1).intensity.moment(1)  # the mean in a unit of volume, γ/λ
        100.0
    """

    gamma: float = 10.0
    lam: float = 0.1

    _description = Description(
        "Gamma", "gamma exp(-lam z) / z, for z > 0.", {"gamma": Parameter("Activity."), "lam": Parameter("Tempering.")}
    )

    def __post_init__(self) -> None:
        checks.store(self, gamma=checks.positive("gamma", self.gamma), lam=_tempering(self.lam))

    @property
    def intensity(self) -> Intensity:
        return Intensity(self.gamma, 0.0, self.lam, symmetric=False)


@dataclass(frozen=True)
class TemperedStableMeasure(LevyMeasure):
    """π(dz) = c |z|^(−1−β) e^(−λ|z|) dz on z ≠ 0, with 0 ≤ β < 2.

    The larger β, the more of the noise is in its small jumps. From β = 1 on, their sizes cannot be summed.

    Args:
        c: The activity, which scales the number of jumps.
        beta: The index β.
        lam: The tempering λ > 0. Jumps much larger than 1/λ are rare.

    Examples:
        >>> TemperedStableMeasure(c=1.0, beta=1.0, lam=1.0).intensity.moment(2)  # the variance in a unit of volume
        2.0
    """

    c: float = 1.0
    beta: float = 0.5
    lam: float = 1.0

    _description = Description(
        "Tempered stable",
        "c exp(-lam |z|) / |z|^(1 + beta), for either sign.",
        {
            "c": Parameter("Activity."),
            "beta": Parameter("The weight of small jumps, from 0 to below 2."),
            "lam": Parameter("Tempering."),
        },
    )

    def __post_init__(self) -> None:
        if checks.real("beta", self.beta) >= 2:
            raise ParameterError(
                f"With beta = {self.beta:g} the equation has no solution: that needs ∫|z|^p π(dz) < ∞ for some "
                "p ≤ 2, and the small jumps allow only p > beta. Use beta < 2."
            )
        beta = checks.real("beta", self.beta, 0, 2)
        checks.store(self, c=checks.positive("c", self.c), beta=beta, lam=_tempering(self.lam))

    @property
    def intensity(self) -> Intensity:
        return Intensity(2 * self.c * self.lam**self.beta, self.beta, self.lam, symmetric=True)


@dataclass(frozen=True)
class CompoundPoissonMeasure(LevyMeasure):
    """Finitely many jumps, of exponential size. Every series is exact from the level `rate` on.

    Args:
        rate: The mean number of jumps in a unit of volume.
        lam: 1 over their mean size.
        symmetric: Whether each jump gets a fair sign. If not, all are positive.

    Examples:
        >>> CompoundPoissonMeasure(rate=5.0).intensity.mass
        5.0
    """

    rate: float = 10.0
    lam: float = 1.0
    symmetric: bool = False

    _description = Description(
        "Compound Poisson",
        "Finitely many jumps of exponential size.",
        {
            "rate": Parameter("Jumps in a unit of volume."),
            "lam": Parameter("1 over their mean size."),
            "symmetric": Parameter("true for a fair sign."),
        },
    )

    def __post_init__(self) -> None:
        checks.instance("symmetric", self.symmetric, bool, "True or False")
        checks.store(self, rate=checks.positive("rate", self.rate), lam=checks.positive("lam", self.lam))

    @property
    def intensity(self) -> Intensity:
        return Intensity(self.rate, -1.0, self.lam, self.symmetric)


def _tempering(lam: float) -> float:
    if checks.real("lam", lam) == 0:
        raise ParameterError(
            "With lam = 0 the equation has no solution in any L^p: untempered, ∫|z|^p π(dz) is infinite for "
            "every p. Use lam > 0."
        )
    return checks.positive("lam", lam)
