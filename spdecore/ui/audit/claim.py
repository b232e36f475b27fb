"""The equation that a user's files should solve: its controls, and its formula."""

import dataclasses
from collections.abc import Callable

from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.models.heat import HeatEquation
from spdecore.models.linear import LinearEquation
from spdecore.models.noises import ConservedNoise, WhiteNoise
from spdecore.models.on_box import BoxModel
from spdecore.ui import equations
from spdecore.ui.controls import boundary_control, heat_controls
from spdecore.ui.file_options import OptionControls, parts
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, parse_number

_BOXES = OptionControls({"operator": "Operator", "length": "Length", "sigma2": "Noise intensity σ²"}, {})
_NOISES = {"white": WhiteNoise, "conserved": ConservedNoise}
_ENDS = {"dirichlet": "zero at the ends", "neumann": "insulated ends", "periodic": "joined ends"}


def claim_controls(page: Page) -> Callable[[], BoxModel]:
    """Declare the controls, and return what makes the model. That may be refused."""
    kinds = {"heat": "The heat equation", "linear": "Another linear one"}
    with page.section("Equation"):
        kind = page.choice("equation", "It should solve", kinds, "The heat equation takes its length from the files.")
    if kind == "linear":
        return _linear_controls(page)
    make_model = heat_controls(page, HeatEquation())
    with page.section("Equation"):
        hurst = page.slider("hurst", "Hurst index H", 0.5, linear_steps(0.3, 0.95, 0.05), "0.5 is white noise.")
    return lambda: dataclasses.replace(make_model(), hurst=hurst)


def _linear_controls(page: Page) -> Callable[[], BoxModel]:
    with page.section("Equation"):
        boundary = boundary_control(page)
        dim = page.choice("dim", "Space", {"1": "An interval", "2": "A square"}, "One dimension, or two.")
        length = _BOXES.box(page, "length", "Of the interval, or of each side.", "1")
        operator = _BOXES.box(page, "operator", "The rate of a wave: 2:0.5 4:1 means 0.5k² + k⁴.", "2:1")
        noise = page.choice("noise", "Noise", {"white": "White", "conserved": "Conserved"}, "σ², or σ²k² for a flux.")
        sigma2 = _BOXES.box(page, "sigma2", "The variance of the noise, not its amplitude.", "1")

    def make_model() -> BoxModel:
        box = Box(parse_number("The length", length or "1"), boundary, int(dim))
        return LinearEquation(box, _powers(operator or "2:1"), _NOISES[noise](parse_number("σ²", sigma2 or "1")))

    return make_model


def _powers(text: str) -> dict[float, float]:
    pairs = [part.split(":") for part in parts(text.replace(",", " ") if text.count(":") > 1 else text)]
    if any(len(pair) != 2 for pair in pairs):
        raise ParameterError("“Operator” takes pairs of a power and a coefficient, such as 2:0.5 4:1.")
    return {parse_number("A power", power): parse_number("A coefficient", size) for power, size in pairs}


def claim_formula(model: BoxModel) -> str:
    """It names no length, which the files may set."""
    if isinstance(model, HeatEquation):
        equation = equations.heat_formula(model).partition(r", \qquad")[0]
    else:
        assert isinstance(model, LinearEquation) and not callable(model.operator)
        drift = equations.factor(*((-size, _power_of_laplacian(power)) for power, size in model.operator.items()))
        symbol = "dW" if model._noise_is_white else r"\nabla \cdot dW"
        equation = rf"dX = {drift}\,dt + {equations.noise(getattr(model.noise, 'sigma2', 1.0), symbol)}"
    return rf"{equation}, \qquad \text{{{_ENDS[model._box.boundary]}}}"


def _power_of_laplacian(power: float) -> str:
    if not power:
        return "X"
    return r"(-\Delta) X" if power == 2 else rf"(-\Delta)^{{{power / 2:g}}} X"
