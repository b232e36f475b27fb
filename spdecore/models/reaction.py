"""The heat equation on [0, 1] with a reaction term, and with additive or multiplicative noise."""

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.checks import CALL_ERRORS
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, Model, Parameter
from spdecore.models.heat import HeatEquation

NOISES = ("additive", "multiplicative")


@dataclass(frozen=True, repr=False)
class ReactionDiffusionEquation(Model):
    """dX = (θ₂ X_xx + θ₁ X_x + θ₀ X + f(X)) dt + σ dW on [0, 1], or the same with σX dW in Itô's sense.

    `Splitting` samples it. It starts at 0, or at 1 under multiplicative noise. With f = 0 that is the parabolic
    Anderson model, whose logarithm solves the KPZ equation.

    Args:
        linear: The equation without f. It gives σ², the θs and the boundary.
        reaction: f, as the coefficients of a polynomial from the constant up, or as a function of an array of values.
        noise: "additive" or "multiplicative". The latter needs θ₁ = 0, and noise that is white in time.

    Examples:
        >>> import spdecore as sc
        >>> linear = sc.HeatEquation(sigma2=1.0, theta2=0.05, boundary="neumann")
        >>> allen_cahn = sc.ReactionDiffusionEquation(linear, reaction=(0, 4, 0, -4))  # 4X − 4X³
        >>> sc.simulate(allen_cahn, sc.Grid(M=20, N=50), seed=1).values.shape
        (51, 21)
    """

    linear: HeatEquation
    reaction: Sequence[float] | Callable[[Any], Any] | None = None
    noise: str = "additive"

    _description = Description(
        "Reactions",
        "The heat equation, with all of its options, plus a reaction f(X).",
        {
            "linear": Parameter("The heat equation.", family="model", entry="heat"),
            "reaction": Parameter("The coefficients of f from the constant up: 0,4,0,-4 is 4X - 4X^3."),
            "noise": Parameter("additive, or multiplicative: times X.", choices=NOISES),
        },
    )

    def __post_init__(self) -> None:
        linear = checks.instance("linear", self.linear, HeatEquation, "HeatEquation(theta2=0.05)")
        if checks.choice("noise", self.noise, NOISES) == "multiplicative":
            for name, needed in (("theta1", 0.0), ("hurst", 0.5)):
                if getattr(linear, name) != needed:
                    raise ParameterError(
                        f"Multiplicative noise needs {name} = {needed:g}, not {getattr(linear, name):g}."
                    )
        if self.reaction is not None and not callable(self.reaction):
            coefficients = checks.array("reaction", self.reaction, -1e30, 1e30)
            if coefficients.ndim > 1:
                raise ParameterError(
                    f"reaction must be a list such as (0, 4, 0, -4), not {reprlib.repr(self.reaction)}."
                )
            checks.store(self, reaction=tuple(np.trim_zeros(coefficients.ravel(), "b").tolist()) or None)


def reaction_of(model: ReactionDiffusionEquation) -> Callable[[Array], Array]:
    """f, as a function of arrays of any shape."""
    reaction = model.reaction
    if callable(reaction):
        return _for_arrays(reaction)
    leading, *lower = reversed(reaction or (0.0,))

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
        return np.broadcast_to(np.asarray(function(values.copy())).astype(float, casting="same_kind"), values.shape)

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
