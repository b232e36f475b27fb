"""The heat equation on the line or the plane, driven by jump noise."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Model, Parameter
from spdecore.models.levy_measures import LevyMeasure


@dataclass(frozen=True, repr=False)
class LevyHeatEquation(Model):
    """Y(t, x) = Y₀(t, x) + ∫∫ G(t, x; s, y) σ(Y(s, y)) Λ(ds, dy), where Λ is a pure-jump Lévy basis.

    Args:
        measure: The Lévy measure of Λ, such as `GammaMeasure(gamma=10, lam=0.1)`.
        window: The stretch of each axis that the grid covers.
        margin: Jumps are drawn this far beyond the window, and no further.
        dim: 1 or 2. In two dimensions a position has a last axis of length 2: x[..., 0] and x[..., 1].
        sigma: A number, or a Lipschitz function of one value of Y.
        y0: A number, or a function of (t, x).
        kernel: A function G(t, x, s, y) of arrays that broadcast, called only with s < t. The default is the
            heat kernel (4π(t − s))^(−dim/2) exp(−|x − y|²/(4(t − s))), which is summed far faster.

    Examples:
        >>> import spdecore as sc
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure(gamma=10, lam=0.1), dim=2)
        >>> sc.simulate(model, sc.Grid(M=10, N=5), sc.JumpSeries(level=20), seed=1).values.shape
        (6, 11, 11)
    """

    measure: LevyMeasure
    window: tuple[float, float] = (0.0, 1.0)
    margin: float = 1.0
    dim: int = 1
    sigma: float | Callable[[Any], Any] = 1.0
    y0: float | Callable[[Any, Any], Any] = 0.0
    kernel: Callable[[Any, Any, Any, Any], Any] | None = None

    _description = Description(
        "Jump noise",
        "The heat equation on the line or the plane, driven by jumps.",
        {
            "measure": Parameter("The law of the jumps, by a name below.", family="measure"),
            "window": Parameter("Where the grid lies, as LEFT,RIGHT."),
            "margin": Parameter("How far beyond the window jumps are drawn."),
            "dim": Parameter("Space dimensions: 1, or 2 with an .npz."),
            "sigma": Parameter("The weight of a jump: a number, or a name below.", family="sigma"),
            "y0": Parameter("The value without any jump."),
        },
    )

    @property
    def _dim(self) -> int:
        return self.dim

    def __post_init__(self) -> None:
        if not isinstance(self.measure, LevyMeasure):
            raise ParameterError(
                "measure must be a GammaMeasure, a TemperedStableMeasure or a CompoundPoissonMeasure, "
                f"not {reprlib.repr(self.measure)}."
            )
        ends = checks.array("window", self.window, -1e30, 1e30)
        if ends.shape != (2,) or ends[1] - ends[0] < 1e-30:
            raise ParameterError(f"window must be (left, right) with left < right, not {reprlib.repr(self.window)}.")
        if checks.integer("dim", self.dim, 1) > 2:
            raise ParameterError(f"dim must be 1 or 2, not {self.dim}.")
        if self.kernel is not None and not callable(self.kernel):
            raise ParameterError(f"kernel must be a function G(t, x, s, y) or None, not {reprlib.repr(self.kernel)}.")
        checks.store(
            self,
            window=tuple(ends.tolist()),
            margin=checks.real("margin", self.margin, 0),
            dim=int(self.dim),
            sigma=self.sigma if callable(self.sigma) else checks.real("sigma", self.sigma),
            y0=self.y0 if callable(self.y0) else checks.real("y0", self.y0),
        )

    @property
    def region(self) -> tuple[float, float]:
        """The ends of U, the window with its margin, on each axis."""
        return self.window[0] - self.margin, self.window[1] + self.margin

    def volume(self, T: float) -> float:
        """The volume of space and time in which jumps are drawn.

        Args:
            T: The last time.

        Returns:
            T·|U|. A series at level n draws n times as many jumps on average.

        Examples:
            >>> import spdecore as sc
            >>> sc.LevyHeatEquation(sc.GammaMeasure(), margin=1.0).volume(T=2.0)
            6.0
        """
        return T * (self.region[1] - self.region[0]) ** self.dim

    def moment_order(self, p: float | None = None) -> float:
        """Check that the solution lies in L^p. The default is 2, or in the plane halfway from max(β, 1) to 2."""
        least = max(self.measure.intensity.beta, 0.0)
        in_plane = self.dim == 2 and self.kernel is None
        if p is None:
            p = 1 + max(least, 1.0) / 2 if in_plane else 2.0
        p = checks.positive("p", p)
        if p <= least:
            reason = "the small jumps make ∫|z|^p π(dz) infinite"
        elif p > 2:
            reason = "the theory stops at p = 2"
        elif p == 2 and in_plane:
            reason = "in two dimensions the heat kernel is not square integrable, so the variance is infinite"
        else:
            return p
        raise ParameterError(
            f"There is no solution in L^p for p = {p:g}: {reason}. Use {least:g} < p {'<' if in_plane else '≤'} 2."
        )

    def y0_at(self, t: Array, x: Array) -> Array:
        """Y₀ at n points: `t` has shape (n,), and `x` (n,) or (n, 2)."""
        if not callable(self.y0) or t.size == 0:
            return np.full(t.shape, 0.0 if callable(self.y0) else self.y0)
        try:
            try:
                # As columns, so that a function written for one point, with x[0] and x[1], cannot pass by chance.
                given = np.broadcast_to(self.y0(t[:, None], x[:, None]), (t.size, 1))
            except CALL_ERRORS:
                given = np.reshape([self.y0(*point) for point in zip(t, x, strict=True)], (t.size, 1))
        except CALL_ERRORS as error:
            hint = ", where x[..., 0] and x[..., 1] are the coordinates" if self.dim == 2 else ""
            raise ParameterError(f"y0 must give one number for each (t, x){hint}, but failed: {error}") from error
        return checks.array("y0", given, -1e30, 1e30)[:, 0].copy()
