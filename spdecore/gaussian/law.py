"""Where a domain and a scheme meet.

On a grid, every Gaussian scheme is a set of independent classes, each a series in time. A `Domain` says what the
classes are and how they make a field. A `GaussianScheme` says what becomes of each class's modes. The result is
a `Law`.
"""

import abc

from spdecore.core.errors import ParameterError
from spdecore.core.settings import Scheme
from spdecore.core.start import Start
from spdecore.gaussian.classes import Law as Law
from spdecore.gaussian.coupling import OnMesh, OnModes
from spdecore.gaussian.domains.box import Domain as Domain


class GaussianScheme(Scheme, abc.ABC):
    """A way to simulate a linear equation that is driven by Gaussian noise."""

    @abc.abstractmethod
    def _law(self, domain: Domain, start: Start) -> Law:
        """The law of this scheme's output."""

    def _coupling(self, domain: Domain, start: Start) -> OnModes | OnMesh:
        """How it takes its noise from a Wiener path."""
        raise ParameterError(
            f"{self!r} draws a law and not a solution, so it runs on no path and has no strong error. Use Exact, "
            "Truncation, Galerkin or a scheme on a mesh."
        )


def modal_law(domain: Domain, start: Start, *, remembered: int | None = None, kept: int | None = None) -> Law:
    """Modes up to `remembered` keep their dynamics, later ones are white, and those after `kept` are dropped."""
    return domain.law(start, remembered, kept)
