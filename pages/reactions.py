"""Reactions: domains, fronts and peaks, from a polynomial reaction and additive or multiplicative noise."""

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.fronts import pulled_speed
from spdecore.analysis.patterns import pattern_of
from spdecore.core.start import STARTS, StartChoice
from spdecore.plots import reactions
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import boundary_control, grid_controls, start_control
from spdecore.ui.equations import reaction_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.page import Page
from spdecore.ui.reactions.findings import finding
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

COEFFICIENTS = {"f0": ("Constant", 0.0), "f1": ("Times X", 4.0), "f2": ("Times X²", 0.0), "f3": ("Times X³", -4.0)}
REACTION_STARTS = {"flat": StartChoice("Flat", None, "None"), "sine": STARTS["sine"], "block": STARTS["block"]}
FRONT = {"f1": 10, "f2": -10, "f3": 0, "sigma2": 0.02, "theta2": 0.002, "initial": "block", "M": 200, "T": 2}
ANDERSON = {"f1": 0, "f3": 0, "sigma2": 0.5, "theta2": 0.02, "T": 2}

page = Page(
    "reactions",
    "Add a reaction f(X) to the heat equation, and the field gets a life of its own. Under additive noise the linear "
    "part is drawn exactly and only the smooth rest is stepped, so the roughness is right on any grid.",
    presets={
        "Domains (Allen-Cahn)": {},
        "A front (Fisher)": {"noise": "multiplicative", **FRONT},
        "Peaks (Anderson)": {"noise": "multiplicative", **ANDERSON},
    },
    things_to_try=[
        "In Domains, raise σ² until the two humps merge. Then add a constant, and one state wins.",
        "In A front, raise σ². The front slows down, and then dies out in patches.",
        "In Peaks, lower Substeps to 1 and raise M. A finer mesh makes the bias worse.",
    ],
)

view = page.view({"lesson": "Lesson"} | FIELD_VIEWS)
sigma2 = page.slider("sigma2", "Noise σ²", 0.04, log_steps(2e-3, 0.6), "How hard the noise shakes the field.")
theta2 = page.slider("theta2", "Diffusivity θ₂", 0.001, log_steps(2e-4, 1), "How fast heat spreads.", bounded=True)
noises = {"additive": "Additive", "multiplicative": "Times X"}
noise = page.choice("noise", "Noise", noises, "Whether the noise is the same everywhere, or grows with X.")
boundary = boundary_control(page, "periodic")
start = start_control(page, REACTION_STARTS, "Flat is 0, or 1 under noise that is times X.")
seed = page.seed()
with page.section("Reaction f(X)"):
    reaction = [
        page.slider(name, label, default, linear_steps(-20, 20, 0.5), "One coefficient of f.", bounded=True)
        for name, (label, default) in COEFFICIENTS.items()
    ]
make_grid = grid_controls(page, sc.Grid(M=100, N=200, T=30.0), most=2000, times=(1e-2, 200), most_M=500)
with page.section("Scheme"):
    substeps = page.slider("substeps", "Substeps", 10, whole_steps(1, 200), "Steps for each of the N.", bounded=True)
    with page.section("Scheme", shown=noise == "additive"):
        truncate = page.toggle("truncate", "Truncate the noise", "Draw the linear part by the usual method.")
        with page.section("Scheme", shown=truncate):
            make_truncation = parameter_controls(page, "truncation", K=20)


def lesson(field: sc.Field) -> None:
    """The field, and beside it the picture that suits what it does."""
    kind = pattern_of(model, field).kind
    left, right = st.columns([11, 9])
    with left:
        if kind in ("peaks", "spread", "runaway", "dies"):
            chart(reactions.shares_of_peak(field), "field", "|X| at each time, as a share of its peak.", share=0.95)
        else:
            limits = (0.0, float(field.values.max())) if kind == "front" and field.values.min() >= 0 else None
            chart(plots.heatmap(field, limits=limits), "field", share=0.95)
    with right:
        if kind == "front":
            chart(reactions.invasion(field, pulled_speed(model)), "invasion", share=0.95)
        elif kind in ("peaks", "spread") and reactions.has_logarithm(field):
            kpz = "" if any(reaction) else " With no reaction, it is the KPZ surface."
            chart(reactions.logarithm(field), "logarithm", f"log X, less its mean over x.{kpz}", share=0.95)
        elif noise == "multiplicative" or kind == "runaway":
            chart(reactions.peak_through_time(field), "peak", "The largest size of the field.", share=0.95)
        else:
            caption = "The values after the first fifth of the run."
            chart(reactions.value_histogram(model, field), "values", caption, share=0.95)


with page.results():
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(sigma2, theta2, boundary=boundary), reaction, noise)
    linear = make_truncation() if truncate and noise == "additive" else sc.Exact()
    case = Case(model, make_grid(), sc.Splitting(1, substeps, linear), start, seed)
    page.formula(reaction_formula(model))
    case.draw("finding", lambda field: page.finding(finding(case, field, pattern_of(model, field), truncate)))
    if view == "lesson":
        case.draw(view, lesson)
        case.export(page)
    else:
        field_view(page, view, case)
