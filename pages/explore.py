"""Explore: one sample of the heat equation on [0, 1]."""

import functools

import streamlit as st

import spdecore as sc
from spdecore.analysis.bands import true_band
from spdecore.plots.style import scheme_colour
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls, heat_controls, heat_formula, start_control
from spdecore.ui.export import export, simulation_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import scheme_controls, verdict
from spdecore.ui.views.field_views import FIELD_VIEWS, field_view

page = Page(
    "explore",
    "A rod is held at zero at both ends and heated at random everywhere. Diffusion smooths the field and the noise "
    "roughens it again. Look at that roughness: it is what a careless simulation gets wrong.",
    presets={
        "Default": {},
        "Truncated": {"scheme": "truncation", "K": 8},
        "Melting block": {"initial": "block", "sigma2": 0.02, "T": 0.1},
        "Strong current": {"theta1": -2.0, "initial": "zero"},
    },
    things_to_try=[
        "Choose Truncation with K = 100. The picture looks right; read what the sentence under the equation says.",
        "Raise θ₀ towards 5. The slowest mode barely decays, and the whole rod swings as one.",
        "Open Sections. The field is rougher in time than in space: Hölder exponent ¼ against ½.",
    ],
)

with page.controls():
    make_scheme = scheme_controls(page)
    start = start_control(page)
    seed = page.seed()
    make_model = heat_controls(page)
    make_grid = grid_controls(page, sc.Grid(M=100, N=200, T=1.0))

with page.results():
    model, grid, scheme = make_model(), make_grid(), make_scheme()
    sample = functools.partial(sc.simulate, model, grid, scheme, start.initial, seed)
    field = sample()
    st.latex(heat_formula(model))
    st.markdown(verdict(model, grid, scheme, start.initial))
    view = page.view(FIELD_VIEWS)
    field_view(page, view, field, scheme_colour(scheme), lambda: true_band(model, grid, start.initial))
    command = simulate_command(model, grid, scheme, start.initial, seed)
    export(page, simulation_code(model, grid, scheme, start.code, seed, field, view), sample, command)
