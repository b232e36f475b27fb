"""The Kardar-Parisi-Zhang equation, for the height of a growing interface."""

from dataclasses import dataclass
from typing import Any

from spdecore.core import checks
from spdecore.core.box import Box
from spdecore.core.settings import Description, Model, Parameter


@dataclass(frozen=True)
class KPZEquation(Model):
    """dH = (ν H_xx + ½λ H_x²) dt + σ dW on a ring, from a flat start.

    The slope of H is too rough to be squared, so the equation stands for H = log(Z)/g, where g = λ/(2ν) and
    dZ = ν Z_xx dt + gσZ dW in Itô's sense. `Splitting` samples it, with an error that goes with the mesh's width over
    the length 2ν/(gσ)².

    The width grows like t^(1/4) at first and like t^(1/3) later. It saturates at W² = σ²ℓ/(24ν), whatever λ is, since
    the stationary H is a Brownian bridge in x. `initial="stationary"` starts there.

    Args:
        length: The length ℓ of the ring.
        nu: The surface tension ν > 0.
        lam: The speed λ of growth along the normal. 0 gives the Edwards-Wilkinson equation.
        sigma2: The noise intensity σ² > 0.

    Examples:
        >>> import spdecore as sc
        >>> height = sc.simulate(sc.KPZEquation(length=64), sc.Grid(M=64, N=20, T=10), seed=1)
        >>> height.values.shape, sc.width(height).shape
        ((21, 65), (21,))
    """

    length: float = 1.0
    nu: float = 0.5
    lam: float = 1.0
    sigma2: float = 1.0

    _description = Description(
        "KPZ",
        "dH = (nu H_xx + lam H_x^2 / 2) dt + sqrt(sigma2) dW on a ring.",
        {
            "length": Parameter("Length of the ring."),
            "nu": Parameter("Surface tension."),
            "lam": Parameter("Speed of growth along the normal."),
            "sigma2": Parameter("Noise intensity."),
        },
    )

    def __post_init__(self) -> None:
        checks.store(
            self,
            length=checks.positive("length", self.length),
            nu=checks.positive("nu", self.nu),
            lam=checks.real("lam", self.lam),
            sigma2=checks.positive("sigma2", self.sigma2),
        )

    @property
    def _box(self) -> Box:
        return Box(self.length, "periodic")

    @property
    def _coupling(self) -> float:
        """g = λ/(2ν)."""
        return self.lam / (2 * self.nu)

    def _facts(self) -> dict[str, Any]:
        return {"holder_exponents": [0.25, 0.5]}
