"""Circle: the periodic heat equation, as a Brownian mean and a centred part that settles."""

import functools

import streamlit as st

import spdecore as sc
from spdecore.analysis.bands import true_band
from spdecore.plots.style import scheme_colour
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls
from spdecore.ui.export import export, python_code, simulation_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import CIRCLE_SCHEMES, scheme_controls, verdict
from spdecore.ui.views import circle_views
from spdecore.ui.views.field_views import FIELD_VIEWS, field_view
from spdecore.ui.widgets import log_steps, whole_steps

FORMULA = r"du = \nu\,u_{xx}\,dt + \alpha\,dZ, \qquad u(t, 0) = u(t, 2\pi), \qquad u = \alpha B(t) + \tilde u"

page = Page(
    "circle",
    "A ring is heated at random everywhere, and has no ends through which the heat could leave. So its mean "
    "temperature wanders for ever, while the bumps around that mean settle into a stationary law.",
    presets={
        "Default": {},
        "Long run": {"T": 100, "N": 400},
        "Settling": {"view": "covariance"},
        "Spectral": {"view": "parts", "scheme": "spectral", "M": 32},
    },
    things_to_try=[
        "Raise T to 100. The mean takes over the field, while the centred part keeps its size.",
        "Open Covariance and lower ν to 0.1. Short waves settle first; the whole ring takes a time of about 1/ν.",
        "Choose Spectral and raise M. The picture sharpens, but the spatial variation stays near 77%.",
    ],
)

with page.controls():
    make_scheme = scheme_controls(page, CIRCLE_SCHEMES)
    reps = page.slider(
        "reps", "Replications", 200, whole_steps(10, 2000), "Samples behind the Covariance view.", bounded=True
    )
    start = circle_views.start_control(page)
    seed = page.seed()
    st.subheader("Equation", anchor=False)
    nu = page.slider("nu", "Diffusivity ν", 1.0, log_steps(1e-3, 100), "How fast heat spreads and bumps flatten.")
    alpha = page.slider("alpha", "Noise α", 1.0, log_steps(1e-2, 100), "How hard the noise shakes the field.")
    make_grid = grid_controls(page, sc.Grid(M=120, N=200, T=4.0), most=4000)

with page.results():
    model, grid, scheme = sc.PeriodicHeatEquation(nu, alpha), make_grid(), make_scheme()
    sample = functools.partial(sc.simulate, model, grid, scheme, start.initial, seed)
    field = sample()
    st.latex(FORMULA)
    st.markdown(verdict(model, grid, scheme, start.initial))
    view = page.view({"parts": "Mean and centred part", "covariance": "Covariance"} | FIELD_VIEWS)
    if view in FIELD_VIEWS:
        field_view(page, view, field, scheme_colour(scheme), lambda: true_band(model, grid, start.initial), "u")
        code = simulation_code(model, grid, scheme, start.code, seed, field, view)
    else:
        if view == "parts":
            lines, numbers = circle_views.parts(model, field, scheme_colour(scheme))
        else:
            lines, numbers = circle_views.covariance(model, grid, scheme, start, reps, seed)
        drawn = f"sc.simulate(model, grid, scheme, initial={start.code}, seed={seed})"
        numbers["sc.temporal_qv(field)"] = sc.temporal_qv(field)
        code = python_code({"model": model, "grid": grid, "scheme": scheme, "field": drawn}, lines, numbers)
    export(page, code, sample, simulate_command(model, grid, scheme, start.initial, seed))
