"""Reactions: domains, fronts and peaks, from a polynomial reaction and additive or multiplicative noise."""

import contextlib

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.fronts import pulled_speed
from spdecore.core.start import STARTS, StartChoice
from spdecore.plots import reactions
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import boundary_control, grid_controls, start_control
from spdecore.ui.equations import reaction_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_numbers, field_view
from spdecore.ui.page import Page
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

COEFFICIENTS = {"f0": ("Constant", 0.0), "f1": ("Times X", 4.0), "f2": ("Times X²", 0.0), "f3": ("Times X³", -4.0)}
REACTION_STARTS = {"flat": StartChoice("Flat", None, "None"), "sine": STARTS["sine"], "block": STARTS["block"]}
FRONT = {"f1": 10, "f2": -10, "f3": 0, "sigma2": 0.02, "theta2": 0.002, "initial": "block", "M": 200, "T": 2}
ANDERSON = {"f1": 0, "f3": 0, "sigma2": 0.5, "theta2": 0.02, "T": 2}
LESSONS = {
    "values": "Each state that the reaction favours holds **domains**, and the noise moves their walls and flips them. "
    "Over a long run the values settle on the **Gibbs law**.",
    "front": "A small X grows, so **a front invades** the state X = 0. Noise that is times X leaves that state empty, "
    "and the stronger it is, the further the front falls behind the speed 2√(θ₂f′(0)).",
    "log": "Under noise that is times X, **a few peaks take over**. Their logarithm is the **KPZ surface**.",
}

page = Page(
    "reactions",
    "Add a reaction f(X) to the heat equation, and the field gets a life of its own. Under additive noise the linear "
    "part is drawn exactly and only the smooth rest is stepped, so the roughness is right on any grid.",
    presets={
        "Allen-Cahn": {},
        "Front": {"noise": "multiplicative", **FRONT},
        "Anderson": {"noise": "multiplicative", **ANDERSON},
    },
    things_to_try=[
        "In Allen-Cahn, raise σ² until the two humps merge. Then add a constant, and one state wins.",
        "In Front, raise σ². The front slows down, and then dies out in patches.",
        "In Anderson, lower Substeps to 1 and raise M. A finer mesh makes the bias worse.",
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
lesson = "values" if noise == "additive" else "log" if start.initial is None else "front"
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


def show(field: sc.Field) -> dict[str, float]:
    """The field, and beside it the picture of the lesson."""
    left, right = st.columns([11, 9])
    with left:
        if lesson == "log":
            chart(reactions.shares_of_peak(field), "field", "X at each time, as a share of its peak.", share=0.95)
        else:
            limits = (0.0, 1.5) if lesson == "front" else None
            chart(plots.heatmap(field, limits=limits), "field", " ".join(field.meta["notes"]), share=0.95)
    with right:
        if lesson == "values":
            chart(
                reactions.value_histogram(model, field),
                "values",
                "After the first fifth of the run. A longer run comes closer.",
                share=0.95,
            )
        elif lesson == "front":
            chart(reactions.invasion(field, pulled_speed(model)), "invasion", share=0.95)
        else:
            chart(reactions.logarithm(field), "logarithm", "log X, less its mean over x.", share=0.95)
    return field_numbers(field)


def accuracy(case: Case[sc.ReactionDiffusionEquation]) -> str:
    """How far the scheme can be trusted."""
    if noise == "additive":
        return "The truncated noise makes the field too smooth." if truncate else "The roughness is exact."
    with contextlib.suppress(sc.SpdeError):  # it is known only for the Anderson model on a ring
        if start.initial is None:
            bias = sc.second_moment(case.model, case.grid, case.scheme).bias
            return f"This scheme is **not exact**: its E X² at the end is off by **{bias:+,.1%}**.".replace("-", "−")
    return "This scheme is **not exact**."


with page.results():
    model = sc.ReactionDiffusionEquation(sc.HeatEquation(sigma2, theta2, boundary=boundary), reaction, noise)
    linear = make_truncation() if truncate and noise == "additive" else sc.Exact()
    case = Case(model, make_grid(), sc.Splitting(1, substeps, linear), start, seed)
    page.headline(reaction_formula(model), f"{LESSONS[lesson]} {accuracy(case)}")
    if view == "lesson":
        case.export(page, numbers=case.draw(view, show))
    else:
        field_view(page, view, case)
