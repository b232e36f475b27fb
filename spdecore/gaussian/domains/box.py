"""A linear equation on a box, on a grid: independent classes, and the law that a scheme gives them."""

import functools
import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.limits import MAX_PROFILE_KAPPA, check_values
from spdecore.core.start import Initial, Start, resolve_start
from spdecore.gaussian.aliasing import ALWAYS_CORRELATED
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.classes import Law
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.limit_laws import Variation, rough_spatial_limit, rough_temporal_limit
from spdecore.gaussian.modal_terms import class_sums, modal_terms
from spdecore.gaussian.recursion import RecursiveSampler
from spdecore.gaussian.sampler import Sampler
from spdecore.gaussian.steppings import Stepper
from spdecore.gaussian.terms import Terms
from spdecore.gaussian.unsettled import Unsettled
from spdecore.models.on_box import BoxModel


class Domain:
    """The classes of any `BoxModel`. The heat equations' subclasses replace some of its sums by closed forms.

    Attributes:
        model: The equation.
        grid: The grid.
        lattice: The sites, the classes and the transforms between them.
    """

    def __init__(self, model: BoxModel, grid: Grid) -> None:
        box = model._box
        if box.dim == 2:
            check_values(grid._values(2), f"On the square, a grid with M = {grid.M:,} and N = {grid.N:,}")
        if grid._centred and (any(model._tilt) or model._hurst != 0.5):
            raise ParameterError(
                'Cell averages need theta1 = 0 and noise that is white in time. Use observe="points" for this model.'
            )
        self.model, self.grid = model, grid
        self.lattice = Lattice(box, grid.M, grid._centred, model._tilt)

    def start(self, initial: Initial) -> Start:
        """Check a start as a user gives it."""
        box, grid = self.lattice.box, self.grid
        start = resolve_start(initial, self.model._default_start, grid.M, (0.0, box.length), box.dim, grid._centred)
        if start.stationary:
            self.model._check_stationary()
        return start

    def first_replaced(self, L: int) -> int:
        """The first mode number after the leading L of each class: L·M between two ends, and ⌈L·M/2⌉ on a ring."""
        return -(-L * self.lattice.axis.period // 2)

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        """The true modes. Those up to `remembered` keep their dynamics, and those after `kept` are dropped."""
        if kept is None:
            self.model._check_values(self.grid._centred)
        return self.stepped_law(start, Stepper.exact(self.grid.dt), remembered, kept)

    def stepped_law(self, start: Start, stepper: Stepper, remembered: int | None, kept: int | None) -> Law:
        """The same if the modes are moved by any stepper."""
        terms, white = modal_terms(self.model, self.lattice, stepper, remembered, kept)
        return self.law_of(terms, white, start, self.profile_decay(start, stepper, kept))

    def law_of(self, terms: Terms, white: Array, start: Start, mean: Decay | None) -> Law:
        """The law of classes that have these terms and white variances."""
        law = terms.law(self.grid, start, white, mean, self._always_correlated)
        modes, has_constant = law.unsettled, not self.lattice.axis.ends.held
        if (
            modes is not None
            and has_constant
            and len(modes) == 1
            and modes.classes[0] == 0
            and modes.coefficients[0] == 1
        ):
            law.unsettled = Unsettled.brownian(float(modes.innovations[0]))
        return law

    def sampler(self, law: Law) -> Sampler | RecursiveSampler:
        """What draws a law of these classes."""
        return RecursiveSampler(law) if isinstance(law, AutoregressiveLaw) else Sampler(law)

    @property
    def _always_correlated(self) -> int:
        """So many leading classes count as correlated under any scheme, so that all schemes share their normals."""
        return min(len(self.lattice), ALWAYS_CORRELATED)

    def check_white_in_time(self, what: str) -> None:
        """Refuse `what` under fractional noise."""
        if (hurst := self.model._hurst) != 0.5:
            raise ParameterError(
                f"{what} assumes noise that is white in time, so it needs hurst = 0.5, not {hurst:g}. Fractional "
                "noise has the schemes Exact, Replacement and Truncation."
            )

    # A starting profile.

    def profile_decay(self, start: Start, stepper: Stepper, kept: int | None) -> Decay | None:
        """The modes of a starting profile up to `kept`, as a stepper moves them."""
        if (profile := self._profile(start)) is None:
            return None
        lattice, axis = self.lattice, self.lattice.axis
        cells = self.grid.M if len(profile) == axis.sites else len(profile) - 1
        weights = self._fold(profile, cells, centred=axis.centred and cells == self.grid.M)
        numbers = np.abs(axis.aliases(cells // self.grid.M))
        if kept is not None:
            weights *= lattice.combine(numbers <= kept, np.logical_and)
            numbers = np.minimum(numbers, kept)
        rates = self.model._rate(lattice.magnitudes(axis.step * numbers))
        return stepper.decay(weights, rates)

    def profile_on_mesh(self, start: Start, refine: int) -> Array | None:
        """What each mode of a mesh takes from the values that a profile has at its sites, in a table [class, mode]."""
        if (profile := self._profile(start)) is None:
            return None
        axis, M = self.lattice.axis, self.grid.M
        if len(profile) == axis.sites:  # values on the grid stand for the first mode of each class, as under `Exact`
            return np.pad(self._fold(profile, M, axis.centred), ((0, 0), (0, refine**self.lattice.dim - 1)))
        cells = refine * M
        sites = (np.arange(cells) + 0.5) / cells if axis.centred else np.arange(cells + 1) / cells
        for _ in range(self.lattice.dim):
            profile = interpolated(profile, sites).T
        return self._fold(profile, cells, axis.centred)

    def _profile(self, start: Start) -> Array | None:
        if start.profile is None:
            return None
        check_tilt(
            sum(self.model._tilt) if self.lattice.dim == 1 else sum(map(abs, self.model._tilt)), self.lattice.box.length
        )
        return start.profile if self.lattice.dim == 1 else start.profile.reshape(math.isqrt(start.profile.size), -1)

    def _fold(self, values: Array, cells: int, centred: bool) -> Array:
        return self.lattice.fold(Lattice(self.lattice.box, cells, centred, self.model._tilt), values)

    # The quadratic variations.

    @property
    def variations(self) -> dict[str, Variation]:
        """The variations that this domain has, by name."""
        return {"temporal": self.temporal} | ({} if self.spatial is None else {"spatial": self.spatial})

    @property
    def diffusion_length(self) -> float:
        """How far the equation spreads a disturbance in one time step. For the heat equation it is √(θ₂Δ)."""
        law = self.model._power_law
        return float(np.float64(law.stiffness * self.grid.dt) ** (1 / max(law.order, 0.1)))

    @functools.cached_property
    def temporal(self) -> Variation:
        """The temporal variation, with the weights of Σ_{i<N} (U(t_{i+1}) − U(t_i))²."""
        law, lattice, N = self.model._power_law, self.lattice, self.grid.N
        exponent = 2 * law.holder_exponents(lattice.dim)[0]
        weights = self._temporal_weights(exponent)
        if 0 < exponent < 1 and not self.grid._centred:
            return Variation.of_increments(weights, rough_temporal_limit(law, lattice.dim), len(lattice) * N, exponent)
        if law.decay - law.order > lattice.dim:
            # The noise has a finite total intensity, so over a short step every mode moves like a Brownian motion.
            return Variation(
                weights, N * self.grid.dt * float(weights @ class_sums(self.model, lattice, self.model._noise)), None
            )
        return Variation(weights, None, None)

    @functools.cached_property
    def spatial(self) -> Variation | None:
        """The spatial variation, with the weights of Σ_{i<N} U(t_i)². There is none in two dimensions."""
        if self.lattice.dim == 2:
            return None
        law = self.model._power_law
        exponent = 2 * law.holder_exponents(1)[1]
        weights = self._spatial_weights(exponent)
        if 0 < exponent < 2 and not self.grid._centred:
            return Variation.of_increments(weights, rough_spatial_limit(law), self.grid.M * self.grid.N, exponent)
        return Variation(weights, None, None)

    def _temporal_weights(self, exponent: float) -> Array:
        """The classes are orthonormal, and as many as the sites that the variation is a mean over."""
        count, cell = len(self.lattice), self.lattice.axis.spacing**self.lattice.dim
        return np.full(count, 1 / (cell * count * self.grid.N * self.grid.dt**exponent))

    def _spatial_weights(self, exponent: float) -> Array:
        axis = self.lattice.axis
        # A difference multiplies a mode's square by 1 + e^(−κδ) − 2e^(−κδ/2) cos kδ. This form does not cancel.
        half_tilt = -sum(self.model._tilt) * axis.spacing / 2
        gains = math.expm1(half_tilt) ** 2 + 4 * math.exp(half_tilt) * np.sin(math.pi * axis.numbers / axis.period) ** 2
        return np.asarray(gains / (axis.length * self.grid.N * axis.spacing**exponent))


def check_tilt(kappa: float, length: float = 1.0, what: str = "A starting profile") -> None:
    """Refuse a tilt that would drown `what` in rounding error, since it is weighted by e^(κx/2) and back."""
    if abs(kappa) * length > MAX_PROFILE_KAPPA:
        raise LimitError(
            f"{what} is lost to rounding at κ = theta1/theta2 = {kappa:g}, beyond the limit of "
            f"±{MAX_PROFILE_KAPPA / length:g}. Use a smaller |theta1|, or do without it."
        )


def interpolated(values: Array, places: Array) -> Array:
    """Join values at even steps from 0 to 1 along the first axis by straight lines, and read those at some places."""
    steps = places * (len(values) - 1)
    before = np.minimum(steps.astype(int), len(values) - 2)
    share = (steps - before).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray((1 - share) * values[before] + share * values[before + 1])
