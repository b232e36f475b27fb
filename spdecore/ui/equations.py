"""Equations with their current numbers, in LaTeX. Factors of one and terms of zero are left out."""

from spdecore.models.heat import HeatEquation
from spdecore.models.wave import DampedWaveEquation
from spdecore.ui.text import latex


def terms(*pairs: tuple[float, str]) -> str:
    r"""A sum of (coefficient, symbol) pairs. The symbol of a constant is empty.

    >>> print(terms((1, "V_t"), (0, "V_x"), (-0.5, "V"), (-1, "W"), (1, "")))
    V_t - 0.5\,V - W + 1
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
    drift = factor((model.theta2, "X_{xx}"), (model.theta1, "X_x"), (model.theta0, "X"))
    return rf"dX = {drift}\,dt + {noise(model.sigma2)}, \qquad X(t,0) = X(t,1) = 0"


def wave_formula(model: DampedWaveEquation) -> str:
    """The damped wave equation."""
    tilt = rf"e^{{{terms((-model.kappa / 2, 'x'))}}}\," if model.kappa else ""
    left = terms((model.eta2, "V_{tt}"), (model.eta1, "V_t"))
    right = terms((model.xi2, "V_{xx}"), (model.xi1, "V_x"), (model.xi0, "V"), (1, f"{tilt}W"))
    return rf"{left} = {right}, \qquad V(t,0) = V(t,1) = 0"
