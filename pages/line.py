"""Line: the heat equation on the whole line, with white or coloured noise."""

import streamlit as st

import spdecore as sc
from spdecore.analysis.bands import true_band
from spdecore.plots.style import scheme_colour
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls
from spdecore.ui.export import export, simulation_code
from spdecore.ui.page import Page
from spdecore.ui.text import latex
from spdecore.ui.views import line_views
from spdecore.ui.views.field_views import FIELD_VIEWS, field_view
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

page = Page(
    "line",
    "An endless rod starts cold and is heated at random; you see it through a window. Give the noise colour, so that "
    "neighbours are heated alike, and the field gets smoother. Its roughness also gives away the diffusivity.",
    presets={
        "Default": {},
        "Coloured": {"riesz": 0.7},
        "Fine grid": {"view": "roughness", "riesz": 0.4, "M": 1000, "N": 1000},
        "Recover D": {"view": "estimators", "diffusivity": 2.0, "length": 10.0},
    },
    things_to_try=[
        "Open Roughness and raise the colour a. Both slopes climb; the one in space stays about twice the other.",
        "Open Covariance and set a = 0.6. Distant points, almost unrelated under white noise, now move together.",
        "Open Estimators and set a = 0.1. The picture hardly changes, but both estimates of D are far off.",
    ],
)

with page.controls():
    reps = page.slider(
        "reps", "Replications", 200, whole_steps(20, 2000), "Samples behind Covariance and Estimators.", bounded=True
    )
    seed = page.seed()
    st.subheader("Equation", anchor=False)
    riesz = page.slider(
        "riesz", "Colour a", 0.0, linear_steps(0, 0.95, 0.05), "0 is white noise. Near 1, distant points share theirs."
    )
    sigma2 = page.slider("sigma2", "Noise σ²", 1.0, log_steps(1e-3, 100), "How hard the noise shakes the field.")
    diffusivity = page.slider(
        "diffusivity", "Diffusivity D", 0.5, log_steps(1e-3, 100), "How fast heat spreads and bumps flatten."
    )
    length = page.slider(
        "length", "Window length", 4.0, log_steps(0.1, 100), "The window runs from 0 to here. Its ends are not walls."
    )
    make_grid = grid_controls(page, sc.Grid(M=200, N=200, T=1.0), most=5000, times=(1e-3, 1e3))

with page.results():
    model, grid = sc.LineHeatEquation(diffusivity, sigma2, riesz, (0.0, length)), make_grid()
    case = line_views.Case(model, grid, seed)
    noise = rf"\text{{ with the spectrum }} |\xi|^{{-{latex(riesz)}}} \text{{ in }} x" if riesz else r"\text{ white}"
    st.latex(
        rf"du = {latex(diffusivity)}\,u_{{xx}}\,dt + \sqrt{{{latex(sigma2)}}}\,dW, \qquad u(0,x) = 0, \qquad W {noise}"
    )
    in_time, in_space = model.holder_exponents
    st.markdown(
        f"The field has the Hölder exponents **{in_time:.3g} in time** and **{in_space:.3g} in space**. "
        "Brownian motion has 0.5, and a smooth curve 1."
    )
    view = page.view(
        {
            **FIELD_VIEWS,
            "colour": "Colour",
            "covariance": "Covariance",
            "roughness": "Roughness",
            "estimators": "Estimators",
        }
    )
    if view == "colour":
        code = line_views.colours(case)
    elif view == "covariance":
        code = line_views.covariances(case, reps)
    elif view == "estimators":
        code = line_views.estimators(case, reps)
    elif (field := line_views.sample(case)) is None:
        code = case.code(f"field = sc.simulate(model, grid, seed={seed})")
    elif view == "roughness":
        code = line_views.exponents(case, field)
    else:
        field_view(page, view, field, scheme_colour(sc.Exact()), lambda: true_band(model, grid, "zero"), label="u")
        code = simulation_code(model, grid, sc.Exact(), '"zero"', seed, field, view)
    export(page, code, case.sample, simulate_command(model, grid, None, None, seed))
