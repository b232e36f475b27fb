"""Ewald's spectral discretization on the circle."""

from dataclasses import dataclass

import numpy as np

from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description
from spdecore.core.start import Start
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.domains.circle import Circle
from spdecore.gaussian.law import Domain, GaussianScheme, Law


@dataclass(frozen=True)
class Spectral(GaussianScheme):
    """Put independent noise at the M points of the circle, interpolate it by sines and cosines, and solve exactly.

    M must be even. This is `Truncation(M // 2)` with half the variance in the last wave number, so
    both quadratic variations come out too small. A starting profile is interpolated in the same way.

    Examples:
        >>> import spdecore as sc
        >>> theory = sc.qv_theory(sc.PeriodicHeatEquation(), sc.Grid(M=100, N=100), sc.Spectral())
        >>> round(theory.spatial.z, 1)  # the bias of the spatial variation, in standard deviations
        -18.2
    """

    _description = Description("Spectral", "On the circle, noise interpolated by sines and cosines. M must be even.")

    def _law(self, domain: Domain, start: Start) -> Law:
        if not isinstance(domain, Circle):
            raise ParameterError(
                "Spectral() is a scheme for periodic ends and PeriodicHeatEquation only. On the interval, its like is "
                f"Truncation(K={domain.grid.M - 1}), with one mode for each inner point."
            )
        if (M := domain.grid.M) % 2:
            raise ParameterError(f"Spectral() needs an even M, not {M:,}. Use M = {M + 1:,}, or another scheme.")
        classes, modes = domain.classes, domain.classes.leading_modes(1)
        eigenvalues = classes.eigenvalues(modes)
        variances = np.divide(classes.amplitude, eigenvalues, out=np.zeros(modes.shape), where=eigenvalues > 0)
        return domain.mesh_law(start, Decay(variances, classes.rates(modes)))
