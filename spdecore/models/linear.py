"""Any linear equation on a box."""

import functools
import math
import reprlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Parameter, as_json
from spdecore.core.start import Initial, start_kind
from spdecore.models import symbols
from spdecore.models.mode_sum import covariance_by_modes
from spdecore.models.noises import Noise, WhiteNoise
from spdecore.models.on_box import BoxModel, PowerLaw

#: A file holds a function's values at these mode numbers: every one at first, then four in each octave.
_SAVED_MODES = np.concatenate([np.arange(256.0), 256 * 2 ** (np.arange(49) / 4)])
#: The search for a growing mode goes up to this mode number, in one and in two dimensions.
_MOST_SEARCHED = {1: 10**6, 2: 10**3}


@dataclass(frozen=True, eq=False, repr=False)
class LinearEquation(BoxModel):
    """dX = −AX dt + dW on a box, where the operator A and the noise W are any functions of the Laplacian.

    The mode with the wave number k decays at the rate λ(|k|), and gets noise of the intensity q(|k|). A mode with
    λ = 0 is a Brownian motion, and one with λ < 0 grows. The field starts at zero unless you say otherwise.

    | equation | operator | noise |
    |---|---|---|
    | heat, Edwards-Wilkinson | {2: ν} | white |
    | Mullins-Herring | {4: κ} | white |
    | fluctuating diffusion | {2: D} | conserved |
    | fractional diffusion | {1.5: D} | any |
    | linear Swift-Hohenberg | {0: 1 + ε, 2: −2, 4: 1} | white |

    Args:
        box: The interval or the square, with its boundary.
        operator: λ. The dictionary {p: c, …} means Σ c·|k|^p, and its highest term must be positive. Or give a
            function of |k|, which must be positive for large |k|.
        noise: `WhiteNoise`, `ConservedNoise`, `MaternNoise`, `PowerNoise` or `SmoothNoise`, or q as a function of |k|.

    Examples:
        >>> import spdecore as sc
        >>> mullins_herring = sc.LinearEquation(sc.Box(256, "periodic"), operator={4: 1.0})
        >>> sc.simulate(mullins_herring, sc.Grid(M=256, N=100, T=1000), seed=1).values.shape
        (101, 257)
    """

    box: Box = field(default_factory=Box)
    operator: Mapping[float, float] | Callable[[Any], Any] = field(default_factory=lambda: symbols.Powers({2: 1.0}))
    noise: Noise | Callable[[Any], Any] = field(default_factory=WhiteNoise)

    _default_start = "zero"
    _description = Description(
        "Linear equation",
        "dX = -AX dt + dW on a box, for any operator and noise. A field in two dimensions needs an .npz.",
        {
            "box": Parameter("The box.", family="box", entry="box"),
            "operator": Parameter("The rate as POWER:COEFFICIENT,...: 2:0.5,4:1 is 0.5 k^2 + k^4.", pairs=True),
            "noise": Parameter("The noise, by its name.", family="noise"),
        },
    )

    def __post_init__(self) -> None:
        checks.instance("box", self.box, Box, 'Box(length=10.0, boundary="periodic")')
        if not callable(self.operator):
            checks.store(self, operator=symbols.Powers.checked(self.operator))
        if not isinstance(self.noise, Noise) and (isinstance(self.noise, type) or not callable(self.noise)):
            raise ParameterError(
                f"noise must be like WhiteNoise(sigma2=1.0), or a function of |k|, not {reprlib.repr(self.noise)}."
            )
        if self._functions:
            self._check_functions()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LinearEquation) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def holder_exponents(self) -> tuple[float, float]:
        """The Hölder exponents in time and in space. If the field has no point values, the second is 0 or less.

        For q/λ ~ |k|^(−s) and λ ~ |k|^p in d dimensions, they are min(½, (s − d)/2p) and min(1, (s − d)/2).
        """
        return self._power_law.holder_exponents(self.box.dim)

    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "zero") -> Array:
        """Cov(X(t, x), X(s, y)) of the true solution's point values. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position. In two dimensions a pair (x₁, x₂), or an array with a last axis of length 2.
            s: The second time.
            y: The second position.
            initial: The start, as in `simulate`. A profile only moves the mean, so it counts as "zero".

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(LinearEquation().covariance(0.0, 0.5, 0.0, 0.5, "stationary")), 6)
            0.125
        """
        stationary = start_kind(initial, "zero") == "stationary"
        self._check_values(averages=False)
        if stationary:
            self._check_stationary()
        return covariance_by_modes(self, t, x, s, y, stationary)

    @property
    def _box(self) -> Box:
        return self.box

    def _rate(self, k: Array) -> Array:
        if isinstance(self.operator, symbols.Powers):
            with np.errstate(over="ignore", invalid="ignore"):
                return np.fmin(self.operator.rates(k), 1e250)
        return symbols.function_rates(self._functions["operator"], k, self._smooth_beyond)

    def _noise(self, k: Array) -> Array:
        if isinstance(self.noise, Noise):
            with np.errstate(over="ignore"):
                return np.minimum(self.noise._intensity(k), 1e250)
        return symbols.function_noise(self.noise, k)

    def _noise_on_mesh(self, k: Array, mesh_k: Array) -> Array:
        return self.noise._on_mesh(k, mesh_k) if isinstance(self.noise, Noise) else self._noise(k)

    @property
    def _noise_is_white(self) -> bool:
        return isinstance(self.noise, WhiteNoise)

    @functools.cached_property
    def _power_law(self) -> PowerLaw:
        if isinstance(self.operator, symbols.Powers):
            order = max(self.operator)
            stiffness = self.operator[order]
        else:
            stiffness, order = symbols.fitted_tail(self._probes, self._probed[0])
        size, power = (
            self.noise._tail if isinstance(self.noise, Noise) else symbols.fitted_tail(self._probes, self._probed[1])
        )
        return PowerLaw(float(order), stiffness, order - power, size / stiffness)

    @functools.cached_property
    def _smooth_beyond(self) -> float:
        if isinstance(self.operator, symbols.Powers) and min(self.operator.values()) > 0 and not self._functions:
            return 0.0
        return max(symbols.last_rough(self._probes, values) for values in self._probed)

    def _check_stationary(self) -> None:
        box = self.box
        last = min(math.ceil(self._smooth_beyond / box._step) + 1, _MOST_SEARCHED[box.dim])
        k = box._step * np.arange(1 if box._ends.held else 0, last + 1)
        if box.dim == 2:
            k = np.hypot.outer(k, k).ravel()
        rates = self._rate(k)
        if rates.min() < 0:
            raise ParameterError(
                f"There is no stationary start, because the mode with |k| = {k[rates.argmin()]:.4g} grows at the rate "
                f'{-rates.min():.4g}. Use initial="zero" or a profile.'
            )

    def _as_json(self) -> dict[str, Any]:
        recorded = {"box": as_json(self.box), "noise": as_json(self.noise)}
        if isinstance(self.operator, symbols.Powers):
            recorded["operator"] = {str(power): coefficient for power, coefficient in self.operator.items()}
        k = self.box._step * _SAVED_MODES
        k = k[k >= self.box._lowest] if self.box._ends.held else k
        for name, function in self._functions.items():
            values = self._rate(k) if name == "operator" else self._noise(k)
            recorded[name] = {"name": as_json(function), "k": k.tolist(), "values": values.tolist()}
        return {name: recorded[name] for name in ("box", "operator", "noise")}

    def _facts(self) -> dict[str, Any]:
        notes = [
            f"The {name} is a function, so meta holds its values at some wave numbers, and not the function itself."
            for name in self._functions
        ]
        return {"holder_exponents": list(self.holder_exponents), "notes": notes}

    @property
    def _functions(self) -> dict[str, Callable[[Any], Any]]:
        """The parameters that the user gave as functions."""
        return {name: given for name in ("operator", "noise") if callable(given := getattr(self, name))}

    @property
    def _probes(self) -> Array:
        return self.box._lowest * symbols.PROBES

    @functools.cached_property
    def _probed(self) -> tuple[Array, Array]:
        """λ and q at the `_probes`."""
        k = self._probes
        rates = symbols.function_rates(self.operator, k, 0.0) if callable(self.operator) else self._rate(k)
        return rates, self._noise(k)

    @functools.cached_property
    def _key(self) -> Hashable:
        """A function may read a variable that changes, so it is known by its values as well as by its identity."""
        if not self._functions:
            return self.box, self.operator, self.noise
        identities = tuple(id(given) if callable(given) else given for given in (self.operator, self.noise))
        return self.box, identities, *(values.tobytes() for values in self._probed)

    def _check_functions(self) -> None:
        rates, _ = self._probed
        if rates[-65:].min() <= 0 or self._power_law.order < 0:
            raise ParameterError(
                f"operator must be positive and must not fall for large |k|, so that short waves are damped, but it is "
                f"{rates[-1]:g} at |k| = {self._probes[-1]:.3g}. It is the rate of decay: ∂X/∂t = ΔX is lambda k: k**2."
            )
        if not self.box._ends.held:
            for at_zero in (self._rate, self._noise):
                at_zero(np.zeros(1))  # the constant mode needs both
