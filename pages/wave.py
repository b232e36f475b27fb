"""Damped wave: one slider from the heat equation to a ringing string."""

import functools

import streamlit as st

import spdecore as sc
from spdecore.analysis.bands import true_band
from spdecore.plots.style import scheme_colour
from spdecore.ui import background
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls, start_control, wave_controls, wave_formula
from spdecore.ui.export import export, simulation_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import WAVE_SCHEMES, scheme_controls
from spdecore.ui.views import wave_views
from spdecore.ui.views.field_views import FIELD_VIEWS, field_view

page = Page(
    "wave",
    "Give the rod inertia, and heat becomes a wave. Slide η₂ up from 0: fronts appear, and the path in time turns "
    "from rougher than Brownian motion to just as rough.",
    presets={
        "Default": {},
        "Heat": {"eta2": 0},
        "In between": {"eta2": 0.02},
        "From rest": {"eta2": 5, "initial": "zero", "M": 60},
    },
    things_to_try=[
        "Lower η₂ step by step. The fronts speed up and fade sooner, and the slope falls from ½ to ¼.",
        "Open Modes and set η₂ = 0.02. The slow modes creep as heat does, while the fast ones still ring.",
        "Set M = 10 and choose Replacement with L = 1. White noise for the fast modes ruins the slope of a wave.",
    ],
)

with page.controls():
    make_scheme = scheme_controls(page, WAVE_SCHEMES)
    start = start_control(page, ("stationary", "zero"))
    seed = page.seed()
    make_model = wave_controls(page, sc.DampedWaveEquation(eta1=2.0, eta2=1.0, xi2=0.5))
    make_grid = grid_controls(page, sc.Grid(M=100, N=400, T=4.0), most=2000, times=(0.1, 100), most_M=500)

with page.results():
    model, grid, scheme, initial = make_model(), make_grid(), make_scheme(), str(start.initial)
    sample = functools.partial(sc.simulate, model, grid, scheme, initial, seed)
    st.latex(wave_formula(model))
    st.markdown(wave_views.finding(model))
    view = page.view({"fronts": "Heat to wave", "modes": "Modes"} | FIELD_VIEWS)
    field = background.compute(("wave", sample.args), "Simulating", lambda _: sample(), grace=background.GRACE)
    if field is not None:
        numbers = {}
        if view == "fronts":
            numbers = wave_views.fronts(model, field, initial, scheme_colour(scheme))
        elif view == "modes":
            wave_views.modes(model)
        else:
            field_view(page, view, field, scheme_colour(scheme), lambda: true_band(model, grid, initial), "V")
        code = simulation_code(model, grid, scheme, start.code, seed, field, view, numbers)
        export(page, code, sample, simulate_command(model, grid, scheme, initial, seed))
