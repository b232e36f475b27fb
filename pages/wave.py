"""Damped wave: one slider from the heat equation to a ringing string."""

import numpy as np
import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.grid_roughness import expected_roughness
from spdecore.core.run import Progress
from spdecore.models.wave import oscillators
from spdecore.plots.oscillators import autocorrelations, decay_rates
from spdecore.plots.schemes import look_of
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, start_control, wave_controls
from spdecore.ui.equations import wave_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.page import Page
from spdecore.ui.schemes import scheme_controls
from spdecore.ui.view import Finding

SHOWN_MODES, RATED_MODES = (1, 2, 4, 8), 200

page = Page(
    "wave",
    "Give the rod inertia, and heat becomes a wave. Slide η₂ up from 0: fronts appear, and the path in time turns "
    "from rougher than Brownian motion to just as rough.",
    presets={
        "Wave fronts": {},
        "Heat, no inertia": {"eta2": 0},
        "Half heat, half wave": {"eta2": 0.02},
        "Ringing from rest": {"eta2": 5, "initial": "zero", "M": 60},
    },
    things_to_try=[
        "Lower η₂ step by step. The fronts speed up and fade sooner, and the slope falls from ½ to ¼.",
        "Open Modes and set η₂ = 0.02. The slow modes creep as heat does, while the fast ones still ring.",
        "Set M = 10 and choose Replacement with L = 1. White noise for the fast modes ruins the slope of a wave.",
    ],
)

view = page.view({"fronts": "Heat to wave", "modes": "Modes"} | FIELD_VIEWS)
make_model = wave_controls(page, sc.DampedWaveEquation(eta1=2.0, eta2=1.0, xi2=0.5))
with page.section("Sample", shown=view != "modes"):
    make_scheme = scheme_controls(page, "wave", section="Sample", main=False)
    start = start_control(page, ("stationary", "zero"))
    seed = page.seed()
    make_grid = grid_controls(page, sc.Grid(M=100, N=400, T=4.0), most=2000, times=(0.1, 100), most_M=500)


def finding(model: sc.DampedWaveEquation) -> Finding:
    """One sentence on how much of a wave the model is."""
    if not model.eta2:
        diffusivity = model.xi2 / model.eta1
        text = (
            f"With no inertia this is **the heat equation**, with θ₂ = {diffusivity:.3g}: no mode oscillates, and a "
            "kick is felt everywhere at once."
        )
        return Finding(text, {"model.xi2 / model.eta1": diffusivity})
    modes = oscillators(model)
    first = int(modes.slower_than(np.inf)) + 1
    which = "**Every mode oscillates**" if first == 1 else f"**The modes from {first:,} on oscillate**"
    text = (
        f"{which}. Fronts travel at the speed **{modes.speed:.3g}**, and fade over a time of "
        f"**{1 / modes.damping:.3g}**."
    )
    return Finding(
        text, {"(model.xi2 / model.eta2) ** 0.5": modes.speed, "2 * model.eta2 / model.eta1": 1 / modes.damping}
    )


def fronts(case: Case[sc.DampedWaveEquation]) -> None:
    """The field beside its roughness in time."""
    model, initial = case.model, case.start.initial

    def work(progress: Progress) -> tuple[sc.Field, sc.Roughness]:
        field = case.sample(lambda share: progress(0.9 * share))
        return field, expected_roughness(model, case.grid, initial, field, "time")

    def show(result: tuple[sc.Field, sc.Roughness]) -> dict[str, float]:
        field, theory = result
        measured = sc.roughness(field, "time")
        left, right = st.columns([6, 5])
        with left:
            caption = "Heat has no fronts, so there are no diagonal streaks."
            if model.eta2:
                caption = "Fronts that outlast a few time steps show as diagonal streaks, and bounce off both ends."
            chart(plots.heatmap(field), "fronts", caption, share=0.96)
        with right:
            caption = (
                f"The slope is the roughness in time: {measured.exponent:z.2f} in this sample, and "
                f"{theory.exponent:z.2f} in truth on this grid. Heat has ¼. "
                "A wave has ½, at lags shorter than its fronts last."
            )
            figure = plots.roughness_curve(
                measured, theory, 0.5 if model.eta2 else 0.25, colour=look_of(case.scheme).colour
            )
            chart(figure, "roughness", caption, share=0.96)
        return {'sc.roughness(field, "time").exponent': measured.exponent}

    case.export(page, "", background.draw("fronts", ("fronts", case.key), "Simulating", work, show, quick=case.quick))


def modes(model: sc.DampedWaveEquation) -> None:
    """The autocorrelations of a few modes, and which modes oscillate."""
    left, right = st.columns(2)
    with left:
        caption = (
            "A mode that oscillates overshoots zero. One that creeps only fades, as all of the heat equation's do."
        )
        chart(autocorrelations(oscillators(model), SHOWN_MODES), "autocorrelations", caption, share=0.96)
    with right:
        caption = (
            "Without inertia, high modes forget ever faster and look white. With it, all that oscillate decay at one "
            "rate, so white noise cannot replace them."
        )
        chart(decay_rates(oscillators(model), RATED_MODES), "decay", caption, share=0.96)


with page.results():
    case = Case(make_model(), make_grid(), make_scheme(), start, seed)
    page.headline(wave_formula(case.model), finding(case.model))
    if view == "fronts":
        fronts(case)
    elif view == "modes":
        modes(case.model)
        case.export(page)
    else:
        field_view(page, view, case)
