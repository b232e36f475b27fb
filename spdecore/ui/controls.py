"""Groups of controls that several pages share.

A group draws its widgets and returns a function that builds the object. Pages call that inside
`Page.results()`, where a refusal becomes a sentence.
"""

import functools
from collections.abc import Callable, Sequence

import streamlit as st

from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_APP_VALUES, check_values
from spdecore.core.profiles import STARTS, StartChoice
from spdecore.models.heat import HeatEquation
from spdecore.ui.page import Page
from spdecore.ui.text import latex
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

#: The model in Figure 1 of Hildebrandt's paper.
PAPER_MODEL = HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)


def heat_controls(page: Page, default: HeatEquation = PAPER_MODEL) -> Callable[[], HeatEquation]:
    """σ², θ₂, θ₁ and θ₀."""
    st.subheader("Equation", anchor=False)
    return functools.partial(
        HeatEquation,
        page.slider("sigma2", "Noise σ²", default.sigma2, log_steps(1e-3, 100), "How hard the noise shakes the field."),
        page.slider(
            "theta2", "Diffusivity θ₂", default.theta2, log_steps(1e-3, 100), "How fast heat spreads and bumps flatten."
        ),
        page.slider(
            "theta1",
            "Transport θ₁",
            default.theta1,
            linear_steps(-5, 5, 0.1),
            "A current along the rod: to the left if positive, to the right if negative.",
        ),
        page.slider(
            "theta0",
            "Growth θ₀",
            default.theta0,
            linear_steps(-10, 10, 0.1),
            "Feeds the field if positive and damps it if negative. Too much, and diffusion cannot hold it.",
        ),
    )


def heat_formula(model: HeatEquation) -> str:
    """The equation with its current numbers, in LaTeX."""
    transport, growth = latex(model.theta1, signed=True), latex(model.theta0, signed=True)
    return (
        rf"dX = ({latex(model.theta2)}\,X_{{xx}} {transport}\,X_x {growth}\,X)\,dt"
        rf" + \sqrt{{{latex(model.sigma2)}}}\,dW, \qquad X(t,0) = X(t,1) = 0"
    )


def grid_controls(
    page: Page, default: Grid, most: int = 100_000, times: tuple[float, float] = (1e-6, 1e4)
) -> Callable[[], Grid]:
    """M and N up to `most`, and T in the range `times`, within the app's limit on a field."""
    st.subheader("Grid", anchor=False)
    M = page.slider("M", "Space intervals M", default.M, whole_steps(2, most), "The field has M + 1 positions.")
    N = page.slider("N", "Time steps N", default.N, whole_steps(1, most), "The field has N + 1 times.")
    T = page.slider("T", "Final time T", default.T, log_steps(*times), "The time step is Δ = T/N.")

    def build() -> Grid:
        if M > 0 and N > 0:
            check_values((M + 1) * (N + 1), f"In the app, a grid with M = {M:,} and N = {N:,}", MAX_APP_VALUES)
        return Grid(M, N, T)

    return build


def start_control(page: Page, names: Sequence[str] = tuple(STARTS)) -> StartChoice:
    """The state at time zero, from some of `STARTS`. The first is the default."""
    help = (
        "Stationary: as if the equation had always been running. Zero: flat. A profile: that shape, which then decays."
    )
    return STARTS[page.choice("initial", "Start", {name: STARTS[name].label for name in names}, help)]
