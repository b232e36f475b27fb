"""Equations with their current numbers, in LaTeX. Factors of one and terms of zero are left out."""

import math
from collections.abc import Sequence

from spdecore.models.heat import HeatEquation
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.models.square import SquareHeatEquation
from spdecore.models.wave import DampedWaveEquation
from spdecore.ui.text import latex

_ENDS = {"dirichlet": "X(t,0) = X(t,1) = 0", "neumann": "X_x(t,0) = X_x(t,1) = 0", "periodic": "X(t,0) = X(t,1)"}


def terms(*pairs: tuple[float, str]) -> str:
    r"""A sum of (coefficient, symbol) pairs. The symbol of a constant is empty.

    >>> print(terms((1, "X_t"), (0, "X_x"), (-0.5, "X"), (-1, "W"), (1, "")))
    X_t - 0.5\,X - W + 1
    """
    written = ""
    for coefficient, symbol in pairs:
        if not coefficient:
            continue
        size = latex(abs(coefficient))
        term = size if not symbol else symbol if size == "1" else rf"{size}\,{symbol}"
        if coefficient < 0:
            written += f" - {term}" if written else f"-{term}"
        else:
            written += f" + {term}" if written else term
    return written or "0"


def factor(*pairs: tuple[float, str]) -> str:
    """`terms` as a factor: in brackets, if more than one is left."""
    count = sum(1 for coefficient, _ in pairs if coefficient)
    return f"({terms(*pairs)})" if count > 1 else terms(*pairs)


def noise(variance: float, symbol: str = "dW") -> str:
    """The noise with the square root of its variance in front."""
    return symbol if latex(variance) == "1" else rf"\sqrt{{{latex(variance)}}}\,{symbol}"


def heat_formula(model: HeatEquation) -> str:
    """The heat equation on [0, 1]."""
    return _on_the_interval(model, (), "dW" if model.hurst == 0.5 else rf"dW^{{H = {latex(model.hurst)}}}")


def reaction_formula(model: ReactionDiffusionEquation) -> str:
    """The same with a reaction that is a polynomial."""
    coefficients = () if callable(model.reaction) else model.reaction or ()
    reaction = [(coefficient, ("", "X", f"X^{power}")[min(power, 2)]) for power, coefficient in enumerate(coefficients)]
    assert isinstance(model.linear, HeatEquation)
    return _on_the_interval(model.linear, reaction, "dW" if model.noise == "additive" else r"X\,dW")


def circle_formula(model: PeriodicHeatEquation) -> str:
    """The heat equation on the circle. Its ν is θ₂, and its α is σ/√(2π)."""
    forcing = noise(math.tau * model.alpha**2)
    return rf"dX = {terms((model.nu, 'X_{xx}'))}\,dt + {forcing}, \qquad X(t,0) = X(t,2\pi)"


def square_formula(model: SquareHeatEquation) -> str:
    """The heat equation on the square."""
    transport = zip(model.theta1, ("X_{x_1}", "X_{x_2}"), strict=True)
    drift = factor((model.theta2, r"\Delta X"), *transport, (model.theta0, "X"))
    damped = rf"\lambda^{{-{latex(model.smoothing / 2)}}}\,dW"
    words = r"\text{ in a mode of rate } \lambda, \qquad X = 0 \text{ on the edge}"
    return rf"dX = {drift}\,dt + {noise(model.sigma2, damped)} {words}"


def _on_the_interval(model: HeatEquation, reaction: Sequence[tuple[float, str]], noise_symbol: str) -> str:
    drift = factor((model.theta2, "X_{xx}"), (model.theta1, "X_x"), (model.theta0, "X"), *reaction)
    return rf"dX = {drift}\,dt + {noise(model.sigma2, noise_symbol)}, \qquad {_ENDS[model.boundary]}"


def wave_formula(model: DampedWaveEquation) -> str:
    """The damped wave equation."""
    tilt = rf"e^{{{terms((-model.kappa / 2, 'x'))}}}\," if model.kappa else ""
    left = terms((model.eta2, "X_{tt}"), (model.eta1, "X_t"))
    right = terms((model.xi2, "X_{xx}"), (model.xi1, "X_x"), (model.xi0, "X"), (1, rf"{tilt}\dot W"))
    return rf"{left} = {right}, \qquad X(t,0) = X(t,1) = 0"
