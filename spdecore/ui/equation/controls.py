"""The controls of Your equation: the terms, the noise, the box, the grid and the scheme."""

import functools
from collections.abc import Callable

from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.linear import LinearEquation
from spdecore.models.noises import ConservedNoise, MaternNoise, Noise, PowerNoise, SmoothNoise, WhiteNoise
from spdecore.ui.controls import SPACES, STEPPINGS, boundary_control
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

_NOISES = {"white": "White", "conserved": "Conserved", "matern": "Matérn", "power": "Power law", "smooth": "Smooth"}
_SCHEMES = {"method-of-lines": "Mesh and steps", "exact": "Exact", "truncation": "Truncation"}


def equation_controls(page: Page) -> tuple[int, Callable[[], LinearEquation]]:
    """The terms, the noise and the box. Returns the number of dimensions, and what builds the equation."""
    slider = functools.partial(page.slider, bounded=True)
    with page.section("Terms"):
        theta2 = slider("theta2", "Diffusivity θ₂", 1.0, linear_steps(-3, 3, 0.02), "Flattens bumps, if positive.")
        theta4 = slider("theta4", "Bending θ₄", 0.0, linear_steps(0, 3, 0.02), "Damps short waves most of all.")
        theta0 = slider("theta0", "Growth θ₀", 0.0, linear_steps(-2, 1, 0.01), "Damps the field, if negative.")
        thetap = slider("thetap", "Fractional term", 0.0, linear_steps(0, 3, 0.02), "Damps a wave like k to a power.")
        with page.section("Terms", shown=thetap > 0):
            p = slider("p", "Its power p", 1.5, linear_steps(0.5, 6, 0.05), "2 is diffusion. Less makes long jumps.")
    with page.section("Noise"):
        make_noise = _noise_controls(page)
    with page.section("Box"):
        dim = int(page.choice("dim", "Dimensions", {"1": "One", "2": "Two"}, "An interval or a square."))
        boundary = boundary_control(page, "periodic")
        length = slider("length", "Length ℓ", 128.0, log_steps(1, 1000), "Of the interval, or of each side.")

    def build() -> LinearEquation:
        operator = {0.0: -theta0, 2.0: theta2, 4.0: theta4}
        operator[p] = operator.get(p, 0.0) + thetap
        operator = {power: size for power, size in sorted(operator.items()) if size}
        if not operator or operator[max(operator)] < 0:
            raise ParameterError(
                "Nothing damps the shortest waves, so this equation has no solution. The term of the highest order "
                "must be positive: raise Bending θ₄, or Diffusivity θ₂."
            )
        return LinearEquation(Box(length, boundary, dim), operator, make_noise())

    return dim, build


def _noise_controls(page: Page) -> Callable[[], Noise]:
    slider = functools.partial(page.slider, bounded=True)
    kind = page.choice(
        "noise", "Kind", _NOISES, "Conserved noise only moves the field about. The last three are blurred."
    )
    sigma2 = slider("sigma2", "Noise σ²", 1.0, log_steps(1e-3, 100), "How hard the noise shakes the field.")
    with page.section("Noise", shown=kind in ("matern", "smooth")):
        scale = slider("scale", "Its reach", 2.0, log_steps(0.1, 30), "The distance over which the noise is alike.")
    with page.section("Noise", shown=kind in ("matern", "power")):
        power = slider("power", "Its power", 0.5, linear_steps(0.05, 3, 0.05), "More gives short waves less noise.")
    makers: dict[str, Callable[[], Noise]] = {
        "white": lambda: WhiteNoise(sigma2),
        "conserved": lambda: ConservedNoise(sigma2),
        "matern": lambda: MaternNoise(sigma2, scale, power),
        "power": lambda: PowerNoise(sigma2, power),
        "smooth": lambda: SmoothNoise(sigma2, scale),
    }
    return makers[kind]


def grid_controls(page: Page, dim: int, T: float) -> Callable[[LinearEquation], Grid]:
    """The grid. A square has sizes of its own, since those of an interval would not fit in memory.

    An equation that has no point values is observed as cell averages.
    """
    slider = functools.partial(page.slider, bounded=True)
    suffix, M, N, most_M, most_N = ("", 128, 500, 1000, 4000) if dim == 1 else ("2", 128, 30, 256, 100)
    with page.section("Grid"):
        cells = sorted({*whole_steps(4, most_M), M, most_M})
        M = slider(f"M{suffix}", "Space intervals M", M, cells, "The cells along each axis.")
        N = slider(f"N{suffix}", "Time steps N", N, whole_steps(2, most_N), "The field has N + 1 times.")
        averages = page.toggle("averages", "Cell averages", "Observe the mean over each cell, and not points.")

    def build(model: LinearEquation) -> Grid:
        at_points = not averages and model._has_values(averages=False)
        return Grid(M, N, T, observe="points" if at_points else "averages")

    return build


def scheme_controls(page: Page) -> Scheme:
    """The scheme. A step that is too long is taken, and not refused: this page shows what it does."""
    with page.section("Scheme"):
        name = page.choice("scheme", "Scheme", _SCHEMES, "How the sample is drawn. Exact has no bias.")
        if name == "exact":
            return Exact()
        if name == "truncation":
            help = "The modes that are kept along each axis."
            return Truncation(page.slider("K", "Truncation: K", 20, whole_steps(1, 1000), help, bounded=True))
        space = page.choice("space", "Space", SPACES, "How derivatives are taken on the mesh.")
        stepping = page.choice("stepping", "Steps", STEPPINGS, "How each step in time is taken.")
        help = "Steps between two times of the grid."
        substeps = page.slider("substeps", "Substeps", 4, whole_steps(1, 10_000), help, bounded=True)
        return MethodOfLines(space, stepping, substeps, allow_unstable=True)
