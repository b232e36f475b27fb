"""The controls of the jump-noise page, and its equation."""

import functools
from collections.abc import Callable

from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.models.levy_measures import CompoundPoissonMeasure, GammaMeasure, LevyMeasure, TemperedStableMeasure
from spdecore.models.sigmas import BoundedSigma, LinearSigma
from spdecore.plots.jump_curves import WAYS
from spdecore.ui.equations import factor, terms
from spdecore.ui.page import Page
from spdecore.ui.text import latex
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

#: The windows of the paper's figures, by dimension.
_WINDOWS = {1: (0.0, 1.0), 2: (-1.0, 1.0)}
_NOISE = r"\dot\Lambda"


def count_controls(page: Page) -> tuple[str, int]:
    """The way of choosing jumps, and how many to draw."""
    help = (
        "How finitely many jumps are picked. The cut-off and LePage take the largest. Bondesson shrinks random "
        "sizes more and more. Thinning draws random sizes and rejects ever more of them."
    )
    way = page.choice("method", "Method", WAYS, help)
    help = "How many are drawn on average, margin included. Raising it keeps every jump you have and adds more."
    return way, page.slider("jumps", "Number of jumps", 100, whole_steps(1, 50_000), help, playable=True)


def levy_controls(page: Page) -> Callable[[], LevyHeatEquation]:
    """The dimension, the measure, σ, X₀ and the margin."""
    dims = {"1": "One: a line", "2": "Two: a plane"}
    with page.section("Equation"):
        dim = int(
            page.choice("dim", "Dimensions", dims, "Where the heat spreads. In the plane the variance is infinite.")
        )
        make_measure, make_sigma = _measure_controls(page), _sigma_controls(page)
        y0 = page.slider("y0", "Level X₀", 0.0, linear_steps(-10, 10, 0.5), "The field before any jump has come.")
        help = "Jumps are drawn this far beyond the window, since their heat flows in. Further ones are left out."
        margin = page.slider("margin", "Margin", 1.0, linear_steps(0, 8, 0.25), help)
    return lambda: LevyHeatEquation(make_measure(), _WINDOWS[dim], margin, dim, make_sigma(), y0)


def _measure_controls(page: Page) -> Callable[[], LevyMeasure]:
    options = {"gamma": "Gamma", "stable": "Symmetric tempered stable", "poisson": "Compound Poisson"}
    help = (
        "How many jumps there are of each size. Gamma: infinitely many, all upward. Tempered stable: infinitely "
        "many, of both signs. Compound Poisson: finitely many."
    )
    name = page.choice("measure", "Lévy measure π", options, help)
    lam = page.slider("lam", "Tempering λ", 0.1, log_steps(0.01, 100), "Jumps much larger than 1/λ are rare.")
    if name == "gamma":
        gamma = page.slider("gamma", "Activity γ", 10.0, log_steps(0.1, 1000), "Multiplies the jumps of every size.")
        return functools.partial(GammaMeasure, gamma, lam)
    if name == "stable":
        c = page.slider("c", "Activity c", 1.0, log_steps(0.01, 100), "Multiplies the jumps of every size.")
        help = "The larger it is, the more of the noise is in tiny jumps. Bondesson's method needs β < 1."
        beta = page.slider("beta", "Index β", 0.5, linear_steps(0, 1.95, 0.05), help)
        return functools.partial(TemperedStableMeasure, c, beta, lam)
    rate = page.slider("rate", "Rate", 20.0, log_steps(1, 10_000), "Jumps in a unit of space and time.")
    symmetric = page.toggle("symmetric", "Both signs", "Let each jump go up or down by the toss of a coin.")
    return functools.partial(CompoundPoissonMeasure, rate, lam, symmetric)


def _sigma_controls(page: Page) -> Callable[[], float | LinearSigma | BoundedSigma]:
    options = {"constant": "Constant: a", "linear": "Linear: a + b·X", "bounded": "Bounded: a / (1 + (X/w)²)"}
    help = "A jump is multiplied by σ of the field where it lands. Linear: hot spots feed. Bounded: they saturate."
    name = page.choice("sigma", "Response σ(X)", options, help)
    a = page.slider("a", "Strength a", 1.0, linear_steps(0, 5, 0.1), "σ(0): what a jump counts for on a cold spot.")
    if name == "linear":
        slopes = [0.0, *log_steps(0.001, 1)]
        b = page.slider("b", "Slope b", 0.02, slopes, "How much more a jump counts where the field is high.")
        return functools.partial(LinearSigma, b, a)
    if name == "bounded":
        w = page.slider("w", "Width w", 20.0, log_steps(0.1, 1000), "Where |X| is this high, a jump counts for half.")
        return functools.partial(BoundedSigma, a, w)
    return lambda: a


def levy_formula(model: LevyHeatEquation) -> str:
    """The equation and its measure with their current numbers, in LaTeX."""
    sigma, intensity = model.sigma, model.measure.intensity
    if isinstance(sigma, LinearSigma):
        response = factor((sigma.intercept, ""), (sigma.slope, "X"))
        forcing = (1.0, rf"{response}\,{_NOISE}") if sigma.slope else (sigma.intercept, _NOISE)
    elif isinstance(sigma, BoundedSigma):
        scaled = "X" if sigma.width == 1 else f"(X/{latex(sigma.width)})"
        forcing = (float(sigma.height != 0), rf"\tfrac{{{latex(sigma.height)}}}{{1 + {scaled}^2}}\,{_NOISE}")
    else:
        forcing = (1.0, rf"\sigma(X)\,{_NOISE}") if callable(sigma) else (sigma, _NOISE)
    z, lam, beta = "|z|" if intensity.symmetric else "z", intensity.lam, intensity.beta
    scale = intensity.scale / lam**beta / (2 if intensity.symmetric else 1)
    power = "" if beta < 0 else rf"{z}^{{{latex(-1 - beta)}}}"
    density = terms((scale, f"{power} e^{{{terms((-lam, z))}}}"))
    start = "X_0(0, x)" if callable(model.y0) else latex(model.y0)
    change = terms((1, r"\Delta X"), forcing)
    sizes = "" if intensity.symmetric else r",\ z > 0"
    return rf"\partial_t X = {change}, \quad X(0, x) = {start}, \qquad \pi(dz) = {density}\,dz{sizes}"
