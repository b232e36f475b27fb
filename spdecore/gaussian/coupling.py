"""How a scheme takes its noise from a Wiener path. That decides both its sample on a path and its strong error."""

import enum
from dataclasses import dataclass

from spdecore.core.arrays import Array
from spdecore.core.lattice import Lattice
from spdecore.gaussian.steppings import Stepper


class Intake(enum.Enum):
    """What of the noise a scheme takes in one step."""

    #: Each mode's exact response to its noise, so the modes that it keeps have no error.
    RESPONSE = enum.auto()
    #: The step of each mode's Brownian motion.
    BROWNIAN = enum.auto()
    #: The mean of white noise over the cell around each node.
    CELLS = enum.auto()
    #: White noise against the hat function of each node.
    HATS = enum.auto()


@dataclass(frozen=True, eq=False)
class OnModes:
    """A scheme that keeps the true modes up to the number `kept`, or all of them."""

    intake: Intake
    stepper: Stepper
    kept: int | None


@dataclass(frozen=True, eq=False)
class OnMesh:
    """A scheme on a mesh. The arrays have an entry for each class of the mesh's `lattice`.

    Attributes:
        rates: The rate that the mesh gives the class.
        noise: The intensity that the mesh gives it.
        mass: What the mass matrix multiplies it by.
    """

    intake: Intake
    stepper: Stepper
    lattice: Lattice
    rates: Array
    noise: Array
    mass: Array
