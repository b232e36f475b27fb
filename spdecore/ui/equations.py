"""Equations with their current numbers, in LaTeX. Factors of one and terms of zero are left out."""

import math
from collections.abc import Sequence

from spdecore.core.box import Box
from spdecore.models.heat import HeatEquation
from spdecore.models.kpz import KPZEquation
from spdecore.models.linear import LinearEquation
from spdecore.models.noises import ConservedNoise, MaternNoise, Noise, PowerNoise, SmoothNoise
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.models.square import SquareHeatEquation
from spdecore.models.wave import DampedWaveEquation
from spdecore.ui.text import latex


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
    """The heat equation on an interval."""
    return _on_the_interval(model, (), "dW" if model.hurst == 0.5 else rf"dW^{{H = {latex(model.hurst)}}}")


def linear_formula(model: LinearEquation) -> str:
    """A linear equation whose operator is a sum of powers, under one of the named noises."""
    return _on_the_box(model, ())


def reaction_formula(model: ReactionDiffusionEquation) -> str:
    """A heat equation or a linear equation, with a reaction that is a polynomial."""
    coefficients = () if callable(model.reaction) else model.reaction or ()
    reaction = [(coefficient, ("", "X", f"X^{power}")[min(power, 2)]) for power, coefficient in enumerate(coefficients)]
    if model.renormalise is not None:  # colons are the usual sign of a renormalised power
        reaction[2:] = [(coefficient, rf"{{:}}{symbol}{{:}}") for coefficient, symbol in reaction[2:]]
    if model.conserved:
        reaction = [(-1, rf"\Delta({terms(*reaction)})")]
    if isinstance(model.linear, LinearEquation):
        return _on_the_box(model.linear, reaction)
    if isinstance(model.linear, HeatEquation):
        return _on_the_interval(model.linear, reaction, "dW" if model.noise == "additive" else r"X\,dW")
    raise TypeError(f"There is no formula for a reaction on {type(model.linear).__name__}.")


def kpz_formula(model: KPZEquation) -> str:
    """The KPZ equation. Its ν is θ₂."""
    drift = factor((model.nu, "X_{xx}"), (model.lam / 2, "X_x^2"))
    return rf"dX = {drift}\,dt + {noise(model.sigma2)}, \qquad {_ends(model._box)}"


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
    return rf"dX = {drift}\,dt + {noise(model.sigma2, noise_symbol)}, \qquad {_ends(model._box)}"


def _on_the_box(model: LinearEquation, reaction: Sequence[tuple[float, str]]) -> str:
    if callable(model.operator) or not isinstance(model.noise, Noise):
        raise TypeError("There is no formula for an operator or a noise that is a function.")
    second, fourth = ("X_{xx}", "X_{xxxx}") if model._dim == 1 else (r"\Delta X", r"\Delta^2 X")
    # A rate of k² is −Δ, so the second derivative alone keeps the sign of its coefficient.
    named: dict[float, tuple[int, str]] = {0: (-1, "X"), 2: (1, second), 4: (-1, fourth)}
    linear = []
    for power, coefficient in sorted(model.operator.items(), reverse=True):
        sign, symbol = named.get(power, (-1, rf"(-\Delta)^{{{latex(power / 2)}}} X"))
        linear.append((sign * coefficient, symbol))
    forcing = noise(model.noise.sigma2, _filtered(model.noise, model._dim))
    return rf"dX = {factor(*linear, *reaction)}\,dt + {forcing}, \qquad {_ends(model._box)}"


def _filtered(kind: Noise, dim: int) -> str:
    """A noise as an operator on white noise."""
    match kind:
        case ConservedNoise():
            return r"\partial_x\,dW" if dim == 1 else r"\nabla\cdot dW"
        case MaternNoise(scale=scale, power=power):
            blur = terms((1, ""), (-(scale**2), r"\Delta"))
            return rf"({blur})^{{{latex(-power / 2)}}}\,dW"
        case PowerNoise(power=power):
            return rf"(-\Delta)^{{{latex(-power / 2)}}}\,dW"
        case SmoothNoise(scale=scale):
            blur = terms((scale**2 / 4, r"\Delta"))
            return rf"e^{{{blur}}}\,dW"
    return "dW"


def _ends(box: Box) -> str:
    """The box, and what holds at its ends."""
    end, ends = latex(box.length), box._ends
    if box.dim == 2:
        edge = "periodic on" if ends.joined else "zero on the edge of" if ends.held else "insulated on"
        return rf"\text{{{edge} }} [0, {end}]^2"
    if ends.joined:
        return f"X(t,0) = X(t,{end})"
    held = "X" if ends.held else "X_x"
    return f"{held}(t,0) = {held}(t,{end}) = 0"


def wave_formula(model: DampedWaveEquation) -> str:
    """The damped wave equation."""
    tilt = rf"e^{{{terms((-model.kappa / 2, 'x'))}}}\," if model.kappa else ""
    left = terms((model.eta2, "X_{tt}"), (model.eta1, "X_t"))
    right = terms((model.xi2, "X_{xx}"), (model.xi1, "X_x"), (model.xi0, "X"), (1, rf"{tilt}\dot W"))
    return rf"{left} = {right}, \qquad X(t,0) = X(t,1) = 0"
