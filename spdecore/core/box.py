"""The box on which an equation lives, and what each of its boundaries means.

This is the one place that reads a boundary's name. Everything else asks `Ends`, or the `Axis` that is built on it.
"""

import math
from dataclasses import dataclass

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Parameter, Setting


@dataclass(frozen=True)
class Ends:
    """What holds at the two ends of an axis. If they are neither joined nor held, they are insulated.

    Attributes:
        joined: The ends are one point, so the modes are the sines and the cosines of a ring.
        held: The field is zero at the ends, so the modes are sines and none of them is constant.
    """

    joined: bool = False
    held: bool = False

    @property
    def insulated(self) -> bool:
        """Nothing flows through the ends, so the modes are cosines."""
        return not (self.joined or self.held)

    @property
    def mirror(self) -> float:
        """The factor on the field's reflection in an end. A ring has no reflection."""
        if self.joined:
            return 0.0
        return -1.0 if self.held else 1.0

    @property
    def repeat(self) -> int:
        """After so many lengths of the box, the field with its reflections repeats itself."""
        return 1 if self.joined else 2


BOUNDARIES = {"dirichlet": Ends(held=True), "neumann": Ends(), "periodic": Ends(joined=True)}
LENGTH = Parameter("Length of the interval, or of each side.")
BOUNDARY = Parameter("dirichlet (zero), neumann (insulated) or periodic ends.", choices=tuple(BOUNDARIES))


@dataclass(frozen=True, repr=False)
class Box(Setting):
    """The interval [0, ℓ] or the square [0, ℓ]², with one kind of boundary all round.

    Along an axis its modes are sin(πnx/ℓ) between zero ends, cos(πnx/ℓ) between insulated ends, and
    cos(2πnx/ℓ) and sin(2πnx/ℓ) on a ring. In two dimensions they are the products of two of those.

    Args:
        length: The length ℓ of a side, in your own units.
        boundary: "dirichlet" holds the field at zero, "neumann" insulates it, and "periodic" joins opposite ends.
            Under an operator of fourth order, the first two apply to ΔX as well as to X.
        dim: The number of space dimensions, 1 or 2.

    Examples:
        >>> Box(256, "periodic")
        Box(length=256.0, boundary='periodic', dim=1)
    """

    length: float = 1.0
    boundary: str = "dirichlet"
    dim: int = 1

    _description = Description(
        "Box",
        "The interval or the square.",
        {"length": LENGTH, "boundary": BOUNDARY, "dim": Parameter("Space dimensions: 1 or 2.")},
    )

    def __post_init__(self) -> None:
        checks.choice("boundary", self.boundary, BOUNDARIES)
        dim = checks.integer("dim", self.dim, 1)
        if dim > 2:
            raise ParameterError(f"dim must be 1 or 2, not {dim}.")
        checks.store(self, length=checks.positive("length", self.length), dim=dim)

    @property
    def _ends(self) -> Ends:
        return BOUNDARIES[self.boundary]

    @property
    def _step(self) -> float:
        """Along an axis, mode number n has the wave number n times this."""
        return math.tau / (self._ends.repeat * self.length)

    @property
    def _lowest(self) -> float:
        """The least |k| of a mode that is not constant. Between zero ends, a mode varies along every axis."""
        return self._step * (math.sqrt(self.dim) if self._ends.held else 1.0)
