"""Ewald's spectral discretization on the circle."""

from dataclasses import dataclass

from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description
from spdecore.gaussian.law import Domain
from spdecore.gaussian.schemes.mesh import SPACES, MeshScheme, Space
from spdecore.gaussian.steppings import STEPPINGS, Stepping


@dataclass(frozen=True)
class Spectral(MeshScheme):
    """Put independent noise at the M points of the circle, interpolate it by sines and cosines, and solve exactly.

    It is `MethodOfLines("spectral", "exact")`, for periodic ends and an even M. That is `Truncation(M // 2)` with half
    the variance in the last wave number, so both quadratic variations come out too small. A starting profile is
    interpolated in the same way.

    Examples:
        >>> import spdecore as sc
        >>> theory = sc.qv_theory(sc.PeriodicHeatEquation(), sc.Grid(M=100, N=100), sc.Spectral())
        >>> round(theory.spatial.z, 1)  # the bias of the spatial variation, in standard deviations
        -18.2
    """

    _description = Description("Spectral", "On the circle, noise interpolated by sines and cosines. M must be even.")

    @property
    def _space(self) -> Space:
        return SPACES["spectral"]

    @property
    def _stepping(self) -> Stepping:
        return STEPPINGS["exact"]

    @property
    def _phrase(self) -> str:
        return "noise on the grid, interpolated by sines and cosines"

    def _check(self, domain: Domain) -> None:
        if not domain.lattice.axis.ends.joined:
            raise ParameterError(
                "Spectral() is a scheme for periodic ends and PeriodicHeatEquation only. On the interval, its like is "
                f"Truncation(K={domain.grid.M - 1}), with one mode for each inner point, or "
                'MethodOfLines("spectral", "exact").'
            )
        if (M := domain.grid.M) % 2:
            raise ParameterError(f"Spectral() needs an even M, not {M:,}. Use M = {M + 1:,}, or another scheme.")
        super()._check(domain)
