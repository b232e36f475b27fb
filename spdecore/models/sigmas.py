"""Ready-made Lipschitz functions σ(y). Unlike a lambda, they compare, print and are recorded with their numbers."""

from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.settings import Description, Parameter, Setting


@dataclass(frozen=True)
class LinearSigma(Setting):
    """σ(y) = slope · y + intercept. `jump_mean` knows the mean that it gives.

    Args:
        slope: The factor of y.
        intercept: σ(0).

    Examples:
        >>> LinearSigma(slope=2.0, intercept=1.0)(3.0)
        7.0
    """

    slope: float = 1.0
    intercept: float = 0.0

    _description = Description(
        "Linear", "slope Y + intercept.", {"slope": Parameter("The factor of Y."), "intercept": Parameter("At Y = 0.")}
    )

    def __post_init__(self) -> None:
        checks.store(self, slope=checks.real("slope", self.slope), intercept=checks.real("intercept", self.intercept))

    def __call__(self, y: float) -> float:
        return self.slope * y + self.intercept


@dataclass(frozen=True)
class BoundedSigma(Setting):
    """σ(y) = height / (1 + (y/width)²): a jump counts for half where |Y| has reached `width`.

    Args:
        height: σ(0).
        width: The |y| at which σ has fallen to half of that.

    Examples:
        >>> BoundedSigma(height=1.0, width=3.0)(3.0)
        0.5
    """

    height: float = 1.0
    width: float = 1.0

    _description = Description(
        "Bounded",
        "height / (1 + (Y/width)^2).",
        {"height": Parameter("At Y = 0."), "width": Parameter("The |Y| that halves it.")},
    )

    def __post_init__(self) -> None:
        checks.store(self, height=checks.real("height", self.height), width=checks.positive("width", self.width))

    def __call__(self, y: float) -> float:
        ratio = y / self.width
        return self.height / (1 + ratio * ratio)
