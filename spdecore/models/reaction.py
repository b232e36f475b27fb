"""A linear equation with a reaction term, and with additive or multiplicative noise."""

import math
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Model, Parameter
from spdecore.models.heat import HeatEquation
from spdecore.models.linear import LinearEquation

NOISES = ("additive", "multiplicative")


@dataclass(frozen=True, repr=False)
class ReactionDiffusionEquation(Model):
    """dX = (−AX + f(X)) dt + dW: a linear equation with a reaction f, in one or two dimensions.

    `Splitting` samples it. It starts at 0, or at 1 under multiplicative noise. With f = 0 that is the parabolic
    Anderson model, whose logarithm solves `KPZEquation`.

    | equation | operator | noise | reaction | |
    |---|---|---|---|---|
    | Allen-Cahn, Φ⁴ | {2: 1} | white | (0, 1, 0, −1) | |
    | Cahn-Hilliard-Cook | {4: 1} | conserved | (0, 1, 0, −1) | `conserved=True` |
    | Swift-Hohenberg | {0: 1, 2: −2, 4: 1} | white | (0, ε, 0, −1) | |

    Args:
        linear: The equation without f, a `HeatEquation` or a `LinearEquation`. It gives the box and the noise.
        reaction: f, as the coefficients of a polynomial from the constant up, or as a function of an array of values.
        noise: "additive", or "multiplicative" for σX dW in Itô's sense. The latter needs the heat equation in one
            dimension, with white noise and θ₁ = 0.
        conserved: Put −Δf(X) in place of f(X), so that the reaction moves the field about and keeps its total.
        renormalise: A wave number k₀. Each power in f becomes the Hermite polynomial whose variance c is that of the
            mesh's modes beyond k₀, so that X³ becomes X³ − 3cX. With white noise in two dimensions, that is what lets
            the field settle as the mesh is refined. 0 is Wick's ordering.

    Examples:
        >>> import spdecore as sc
        >>> linear = sc.HeatEquation(sigma2=1.0, theta2=0.05, boundary="neumann")
        >>> allen_cahn = sc.ReactionDiffusionEquation(linear, reaction=(0, 4, 0, -4))  # 4X − 4X³
        >>> sc.simulate(allen_cahn, sc.Grid(M=20, N=50), seed=1).values.shape
        (51, 21)
    """

    linear: HeatEquation | LinearEquation
    reaction: Sequence[float] | Callable[[Any], Any] | None = None
    noise: str = "additive"
    conserved: bool = field(default=False, kw_only=True)
    renormalise: float | None = field(default=None, kw_only=True)

    _has_averages = True
    _description = Description(
        "Reactions",
        "The heat equation, or with --operator any linear one, with all of its options, plus a reaction f(X).",
        {
            "linear": Parameter("The linear equation.", family="model", entry="heat"),
            "reaction": Parameter("The coefficients of f from the constant up: 0,4,0,-4 is 4X - 4X^3."),
            "noise": Parameter("additive, or multiplicative: times X.", choices=NOISES),
            "conserved": Parameter("true puts minus the Laplacian of f in place of f."),
            "renormalise": Parameter("Take the variance of the modes beyond this wave number out of each power."),
        },
    )

    def __post_init__(self) -> None:
        if not isinstance(self.linear, HeatEquation | LinearEquation):
            raise ParameterError(
                f"linear must be like HeatEquation(theta2=0.05) or LinearEquation(), not {reprlib.repr(self.linear)}."
            )
        if self.reaction is not None and not callable(self.reaction):
            coefficients = checks.array("reaction", self.reaction, -1e30, 1e30)
            if coefficients.ndim > 1:
                raise ParameterError(
                    f"reaction must be a list such as (0, 4, 0, -4), not {reprlib.repr(self.reaction)}."
                )
            checks.store(self, reaction=tuple(np.trim_zeros(coefficients.ravel(), "b").tolist()) or None)
        if checks.instance("conserved", self.conserved, bool, "True or False") and any(self.linear._tilt):
            raise ParameterError("conserved=True needs theta1 = 0, since transport does not keep the total.")
        if self.renormalise is not None:
            checks.store(self, renormalise=checks.real("renormalise", self.renormalise, 0))
            if callable(self.reaction) or any(self.linear._tilt) or self.linear._hurst != 0.5:
                raise ParameterError(
                    "renormalise needs a reaction that is given by its coefficients, theta1 = 0 and hurst = 0.5."
                )
        if checks.choice("noise", self.noise, NOISES) == "multiplicative":
            if self.conserved or self.renormalise is not None:
                raise ParameterError("Multiplicative noise needs conserved=False and renormalise=None.")
            unit_heat(self.linear, "Multiplicative noise")

    @property
    def _dim(self) -> int:
        return self.linear._dim

    def _driven_part(self) -> Model:
        if self.noise != "additive":
            raise ParameterError("A path needs additive noise, since it drives the linear part of the equation.")
        return self.linear

    def _facts(self) -> dict[str, Any]:
        return self.linear._facts()


@dataclass(frozen=True)
class UnitHeat:
    """dX = (θ₂ X_xx + θ₀ X) dt + σ dW, with lengths counted so that the interval is [0, 1]."""

    sigma2: float
    theta2: float
    theta0: float


def unit_heat(linear: HeatEquation | LinearEquation, what: str) -> UnitHeat:
    """Check that a linear equation is the plain heat equation, which `what` needs, and scale it to [0, 1]."""
    length = linear._box.length
    if isinstance(linear, HeatEquation):
        for name, needed in (("theta1", 0.0), ("hurst", 0.5)):
            if getattr(linear, name) != needed:
                raise ParameterError(f"{what} needs {name} = {needed:g}, not {getattr(linear, name):g}.")
        return UnitHeat(linear.sigma2 / length, linear.theta2 / length**2, linear.theta0)
    operator = linear.operator
    if callable(operator) or set(operator) - {0} != {2} or linear._dim != 1 or not linear._noise_is_white:
        raise ParameterError(
            f"{what} needs one dimension, WhiteNoise and an operator such as {{2: 1.0}} or {{0: 0.5, 2: 1.0}}, "
            f"unlike {linear!r}."
        )
    return UnitHeat(linear._power_law.size * operator[2] / length, operator[2] / length**2, -operator.get(0, 0.0))


def hermite_ordered(coefficients: Sequence[float], variance: float) -> list[float]:
    """The polynomial in which each power has become the Hermite polynomial of this variance."""
    ordered = [0.0] * len(coefficients)
    for power, coefficient in enumerate(coefficients):
        for pairs in range(power // 2 + 1):
            ways = math.comb(power, 2 * pairs) * math.prod(range(1, 2 * pairs, 2))
            ordered[power - 2 * pairs] += coefficient * ways * (-variance) ** pairs
    return ordered


def reaction_of(model: ReactionDiffusionEquation, variance: float = 0.0) -> Callable[[Array], Array]:
    """f, as a function of arrays of any shape. A polynomial is renormalised by the `variance`."""
    reaction = model.reaction
    if callable(reaction):
        return _for_arrays(reaction)
    leading, *lower = reversed(hermite_ordered(reaction or (0.0,), variance))

    def polynomial(values: Array) -> Array:
        if not lower:
            return np.full(values.shape, leading)
        total = leading * values
        for coefficient in lower[:-1]:
            if coefficient:
                total += coefficient
            total *= values
        return total + lower[-1] if lower[-1] else total

    return polynomial


def _for_arrays(function: Callable[[Any], Any]) -> Callable[[Array], Array]:
    """A user's function, which may have been written for one number, or may return one."""

    def whole(values: Array) -> Array:
        rates = np.asarray(function(values.flatten())).astype(float, casting="same_kind")
        return np.broadcast_to(rates, values.size).reshape(values.shape)

    def one_by_one(values: Array) -> Array:
        return np.array([float(function(value)) for value in values.ravel().tolist()]).reshape(values.shape)

    chosen = whole
    try:
        with np.errstate(all="ignore"):
            whole(np.array([0.5, 1.0]))
    except CALL_ERRORS:
        chosen = one_by_one

    def checked(values: Array) -> Array:
        try:
            rates = chosen(values)
        except OverflowError:
            return np.full(values.shape, np.inf)
        except CALL_ERRORS as error:
            raise ParameterError(
                f"reaction must give one real number for each value of X, but failed: {error}"
            ) from error
        # At huge values a NaN is a difference of two overflows, which is reported as a blow-up.
        if np.isnan(rates).any() and (undefined := np.isnan(rates) & (np.abs(values) < 100)).any():
            raise ParameterError(
                f"reaction gives NaN at X = {values[undefined][0]:.3g}. It must be defined at every value that the "
                "noise can reach."
            )
        return rates

    return checked
