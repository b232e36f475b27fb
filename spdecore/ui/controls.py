"""Groups of controls that several pages share.

A group declares its controls and returns a function that builds the object. Pages call that inside
`Page.results()`, where a refusal becomes a sentence.
"""

import functools
from collections.abc import Callable, Mapping, Sequence

from spdecore.core.box import BOUNDARIES
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_APP_VALUES, check_values
from spdecore.core.start import STARTS, StartChoice
from spdecore.models.heat import HeatEquation
from spdecore.models.wave import DampedWaveEquation
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

#: The model in Figure 1 of Hildebrandt's paper.
PAPER_MODEL = HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)

#: The choices of `MethodOfLines`, by their labels.
SPACES = {"differences": "Differences", "elements": "Elements", "spectral": "Spectral"}
STEPPINGS = {
    "implicit": "Implicit",
    "explicit": "Explicit",
    "crank-nicolson": "Crank-Nicolson",
    "implicit-then-noise": "Implicit, then noise",
    "heun": "Heun",
    "rk3": "Runge-Kutta 3",
    "rk4": "Runge-Kutta 4",
    "exponential": "Exponential",
    "etd": "ETD",
    "strang": "Strang",
    "exact": "Exact",
}

_HEAT_SLIDERS = {
    "sigma2": ("Noise σ²", log_steps(1e-3, 100), "How hard the noise shakes the field."),
    "theta2": ("Diffusivity θ₂", log_steps(1e-3, 100), "How fast heat spreads and bumps flatten."),
    "theta1": (
        "Transport θ₁",
        linear_steps(-5, 5, 0.1),
        "A current along the rod: to the left if positive, to the right if negative.",
    ),
    "theta0": (
        "Growth θ₀",
        linear_steps(-10, 10, 0.1),
        "Feeds the field if positive and damps it if negative. Too much, and diffusion cannot hold it.",
    ),
}
_WAVE_SLIDERS = {
    "eta2": ("Inertia η₂", [0.0, *log_steps(1e-4, 10)], "0 is the heat equation. With more, the rod rings."),
    "eta1": ("Friction η₁", log_steps(0.1, 20), "How fast motion dies. More of it also makes the field smaller."),
    "xi2": ("Stiffness ξ₂", log_steps(0.02, 10), "How hard neighbours pull on each other."),
    "xi1": ("Transport ξ₁", linear_steps(-3, 3, 0.1), "Tilts the field: if positive, it is larger on the left."),
    "xi0": ("Growth ξ₀", linear_steps(-10, 10, 0.1), "Feeds the field if positive and damps it if negative."),
}


def heat_controls(page: Page, default: HeatEquation = PAPER_MODEL) -> Callable[..., HeatEquation]:
    """The boundary, σ², θ₂, θ₁ and θ₀. Other ends than zero allow no transport and no growth."""

    def slider(name: str) -> float:
        label, steps, help = _HEAT_SLIDERS[name]
        return page.slider(name, label, float(getattr(default, name)), steps, help)

    with page.section("Equation", shared=True):
        boundary = boundary_control(page)
        sigma2, theta2 = slider("sigma2"), slider("theta2")
        if BOUNDARIES[boundary].held:
            theta1, theta0 = slider("theta1"), slider("theta0")
        else:
            help = "Damps the field if negative. At 0 its mean wanders for ever."
            theta1, theta0 = 0.0, page.slider("theta0", "Growth θ₀", 0.0, linear_steps(-10, 0, 0.1), help)
    return functools.partial(HeatEquation, sigma2, theta2, theta1, theta0, boundary=boundary)


def boundary_control(page: Page, default: str = "dirichlet") -> str:
    """What holds at the two ends."""
    ends = {"dirichlet": "Held at zero", "neumann": "Insulated", "periodic": "Joined in a ring"}
    return page.choice("boundary", "Ends", ends, "Dirichlet's, Neumann's or the periodic boundary condition.", default)


def size_controls(page: Page, sigma2: float, theta2: float) -> tuple[float, float]:
    """σ² and θ₂ alone, from these defaults. They are bounded, for pages whose cost depends on them."""
    noise, diffusivity = (
        page.slider(name, _HEAT_SLIDERS[name][0], default, *_HEAT_SLIDERS[name][1:], bounded=True)
        for name, default in (("sigma2", sigma2), ("theta2", theta2))
    )
    return noise, diffusivity


def wave_controls(page: Page, default: DampedWaveEquation) -> Callable[[], DampedWaveEquation]:
    """η₂ first, then η₁, ξ₂, ξ₁ and ξ₀. They are bounded, because the cost of a wave depends on them."""
    with page.section("Equation", shared=True):
        values = {
            name: page.slider(name, label, getattr(default, name), steps, help, bounded=True, main=name == "eta2")
            for name, (label, steps, help) in _WAVE_SLIDERS.items()
        }
    return functools.partial(DampedWaveEquation, **values)


def grid_controls(
    page: Page,
    default: Grid,
    most: int = 100_000,
    times: tuple[float, float] = (1e-6, 1e4),
    most_M: int | None = None,
    dimensions: int = 1,
) -> Callable[[], Grid]:
    """M and N up to `most`, and T in the range `times`, within the app's limit on a field.

    A page whose work grows faster than the field gives `most_M`. Typed values must then keep to the ranges too.
    The field has so many `dimensions` of space.
    """
    slider = functools.partial(page.slider, bounded=most_M is not None)
    with page.section("Grid", shared=True):
        M = slider(
            "M", "Space intervals M", default.M, whole_steps(2, most_M or most), "The field has M + 1 positions."
        )
        N = slider("N", "Time steps N", default.N, whole_steps(1, most), "The field has N + 1 times.")
        T = slider("T", "Final time T", default.T, log_steps(*times), "The time step is Δ = T/N.")

    def build() -> Grid:
        if M > 0 and N > 0:
            check_values(
                (M + 1) ** dimensions * (N + 1), f"In the app, a grid with M = {M:,} and N = {N:,}", MAX_APP_VALUES
            )
        return Grid(M, N, T)

    return build


def start_control(
    page: Page, starts: Sequence[str] | Mapping[str, StartChoice] = STARTS, help: str = ""
) -> StartChoice:
    """The state at time zero, from some names in `STARTS` or from a page's own starts. The first is the default."""
    offered = starts if isinstance(starts, Mapping) else {name: STARTS[name] for name in starts}
    if not help:
        help = "Stationary: as if the equation had always been running. Zero: flat and still."
        help += " A profile: that shape, which then decays." if len(offered) > 2 else ""
    return offered[page.choice("initial", "Start", {name: start.label for name, start in offered.items()}, help)]


def stretched(start: StartChoice, length: float) -> StartChoice:
    """A start for a rod of this length. The named profiles are shapes on [0, 1]."""
    shape = start.initial
    if length == 1 or not callable(shape):
        return start
    return StartChoice(start.label, lambda x: shape(x / length), f"lambda x: ({start.code})(x / {length!r})")


def share_control(page: Page, name: str, what: str, default: float) -> float:
    """Where a field is cut, as a share of an axis."""
    return page.slider(name, what, default, linear_steps(0, 1, 0.01), "Where to cut, from 0 to 1.", bounded=True)
