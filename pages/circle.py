"""Circle: the periodic heat equation, as a Brownian mean and a centred part that settles."""

import functools

import numpy as np
import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.core.start import STARTS, StartChoice
from spdecore.plots.circle import mean_path, settling_covariance
from spdecore.plots.schemes import look_of
from spdecore.studies import circle
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, start_control
from spdecore.ui.equations import circle_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.monte_carlo import affordable
from spdecore.ui.page import Page
from spdecore.ui.schemes import scheme_controls
from spdecore.ui.text import number
from spdecore.ui.verdicts import verdict
from spdecore.ui.widgets import log_steps, whole_steps

#: The covariance needs whole fields, which cost more than the variations of a study do.
MOST_VALUES = 200_000_000
CIRCLE_STARTS = {
    "zero": STARTS["zero"],
    "stationary": STARTS["stationary"],
    "wave": StartChoice("Profile: 5 cos(2x)", lambda x: 5 * np.cos(2 * x), "lambda x: 5 * np.cos(2 * x)"),
}

page = Page(
    "circle",
    "A ring is heated at random everywhere, and has no ends through which the heat could leave. So its mean "
    "temperature wanders for ever, while the bumps around that mean settle into a stationary law.",
    presets={
        "Mean and bumps": {},
        "The mean takes over": {"T": 100, "N": 400},
        "The bumps settle": {"view": "covariance"},
        "Spectral is too smooth": {"view": "parts", "scheme": "spectral", "M": 32},
    },
    things_to_try=[
        "Raise T to 100. The mean takes over the field, while the centred part keeps its size.",
        "Open Covariance and lower θ₂ to 0.1. Short waves settle first; the whole ring takes a time of about 1/θ₂.",
        "Choose Spectral and raise M. The picture sharpens, but the spatial variation stays near 77%.",
    ],
)

view = page.view({"parts": "Mean and centred part", "covariance": "Covariance"} | FIELD_VIEWS)
make_scheme = scheme_controls(page, "circle")
start = start_control(page, CIRCLE_STARTS)
seed = page.seed()
with page.section(shown=view == "covariance"):
    reps = page.slider("reps", "Replications", 200, whole_steps(10, 2000), "Samples behind the points.", bounded=True)
with page.section("Equation"):
    nu = page.slider("nu", "Diffusivity θ₂", 1.0, log_steps(1e-3, 100), "How fast heat spreads.", main=True)
    alpha = page.slider("alpha", "Noise σ/√(2π)", 1.0, log_steps(1e-2, 100), "How far the mean wanders in unit time.")
make_grid = grid_controls(page, sc.Grid(M=120, N=200, T=4.0), most=4000)


def parts(case: Case[sc.PeriodicHeatEquation]) -> None:
    """The field, its mean and its centred part."""

    def show(field: sc.Field) -> dict[str, float]:
        mean, centred = circle.split(field)
        figures = {
            "whole": (plots.heatmap(field), "The field is the sum of two parts."),
            "mean": (
                mean_path(case.model, field.t, mean, look_of(case.scheme).colour),
                f"Its mean wanders as a Brownian motion, here to {number(mean[-1])}. Grey: its 95% band.",
            ),
            "centred": (
                plots.heatmap(centred, label="X − mean"),
                "The centred part is what is left. It does not wander.",
            ),
        }
        for column, (key, (figure, caption)) in zip(st.columns(3), figures.items(), strict=True):
            with column:
                chart(figure, key, caption, share=0.95)
        return {"mean[-1]": float(mean[-1])}

    lines = "mean = field.values[:, :-1].mean(axis=1)\ncentred = field.values - mean[:, None]"
    case.export(page, lines, case.draw("parts", show))


def covariance(case: Case[sc.PeriodicHeatEquation]) -> None:
    """The true curves at once, and the sample covariance when it is done."""
    model, grid = case.model, case.grid
    # A profile moves only the expected value, so its covariance is that of the zero start.
    initial = "stationary" if start.initial == "stationary" else "zero"
    sample = None
    if affordable(grid, reps, MOST_VALUES):
        arguments = (model, grid, case.scheme, initial, reps, seed)
        work = functools.partial(circle.sample_covariance, *arguments)
        sample = background.compute(("circle covariance", *arguments), f"Simulating {reps:,} samples", work)
    rows = circle.sampled_rows(grid)
    settled = float(circle.centred_covariance(model, 0.0, 0.0, "stationary"))
    caption = f"Lines: the true solution. Dashed: where they settle, which starts from {settled:.3g}."
    numbers = {}
    if sample is not None:
        variance = numbers["covariance[-1, 0]"] = float(sample.values[-1, 0])
        caption += (
            f" Points: {reps:,} samples, each centred on the mean of its M values, with two standard errors. "
            f"Their variance at t = {grid.T:g} is {variance:.3g} ± {2 * sample.stderr[-1, 0]:.2g}."
        )
    chart(settling_covariance(model, grid.t[rows], initial, sample), "covariance", caption, share=0.95)
    lines = (
        f"rng = np.random.default_rng({seed})\n"
        f'samples = (sc.simulate(model, grid, scheme, "{initial}", rng) for _ in range({reps}))\n'
        f"centred = np.array([sample.values[{rows}, :-1] for sample in samples])\n"
        "centred -= centred.mean(axis=2, keepdims=True)\n"
        "covariance = np.fft.irfft(abs(np.fft.rfft(centred)) ** 2, grid.M).mean(axis=0) / grid.M"
    )
    case.export(page, lines, numbers)


with page.results():
    case = Case(sc.PeriodicHeatEquation(nu, alpha), make_grid(), make_scheme(), start, seed)
    page.headline(circle_formula(case.model), verdict(case.model, case.grid, case.scheme, start.initial))
    if view == "parts":
        parts(case)
    elif view == "covariance":
        covariance(case)
    else:
        field_view(page, view, case)
