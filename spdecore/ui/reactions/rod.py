"""A reaction on the unit interval: domains, fronts and peaks, under additive or multiplicative noise."""

import contextlib
import functools
from collections.abc import Callable

import numpy as np
import streamlit as st

from spdecore import plots
from spdecore.analysis.fronts import pulled_speed
from spdecore.analysis.patterns import pattern_of, settled_values
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.core.start import STARTS, StartChoice
from spdecore.gaussian.schemes.exact import Exact
from spdecore.models.heat import HeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.plots import reactions
from spdecore.stepping.splitting import Splitting
from spdecore.studies.replication import replicate
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import boundary_control, grid_controls, start_control
from spdecore.ui.equations import reaction_formula
from spdecore.ui.field_views import field_view
from spdecore.ui.page import Page
from spdecore.ui.reactions.findings import finding
from spdecore.ui.reactions.runs import Reacting
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

_COEFFICIENTS = {"f0": ("Constant", 0.0), "f1": ("Times X", 4.0), "f2": ("Times X²", 0.0), "f3": ("Times X³", -4.0)}
_STARTS = {"flat": StartChoice("Flat", None, "None"), "sine": STARTS["sine"], "block": STARTS["block"]}
#: One run stays in a few domains, so the histogram pools runs: at most so many, and so many cells times steps.
_MOST_RUNS, _POOLED_WORK = 100, 20_000_000
#: Of each run, about so many of its times are pooled.
_POOLED_TIMES = 40


def rod(page: Page, view: str) -> Callable[[], None]:
    """Declare the controls, and return what draws the results."""
    sigma2 = page.slider("sigma2", "Noise σ²", 0.04, log_steps(2e-3, 0.6), "How hard the noise shakes the field.")
    theta2 = page.slider("theta2", "Diffusivity θ₂", 0.001, log_steps(2e-4, 1), "How fast heat spreads.", bounded=True)
    noises = {"additive": "Additive", "multiplicative": "Times X"}
    noise = page.choice("noise", "Noise", noises, "Whether the noise is the same everywhere, or grows with X.")
    boundary = boundary_control(page, "periodic")
    start = start_control(page, _STARTS, "Flat is 0, or 1 under noise that is times X.")
    seed = page.seed()
    with page.section("Reaction f(X)"):
        reaction = [
            page.slider(name, label, default, linear_steps(-20, 20, 0.5), "One coefficient of f.", bounded=True)
            for name, (label, default) in _COEFFICIENTS.items()
        ]
    make_grid = grid_controls(page, Grid(M=100, N=200, T=30.0), most=2000, times=(1e-2, 200), most_M=500)
    with page.section("Scheme"):
        substeps = page.slider(
            "substeps", "Substeps", 10, whole_steps(1, 200), "Steps for each of the N.", bounded=True
        )
        with page.section("Scheme", shown=noise == "additive"):
            truncate = page.toggle("truncate", "Truncate the noise", "Draw the linear part by the usual method.")
            with page.section("Scheme", shown=truncate):
                make_truncation = parameter_controls(page, "truncation", K=20)

    def results() -> None:
        model = ReactionDiffusionEquation(HeatEquation(sigma2, theta2, boundary=boundary), reaction, noise)
        linear = make_truncation() if truncate and noise == "additive" else Exact()
        case = Case(model, make_grid(), Splitting(1, substeps, linear), start, seed)
        page.formula(reaction_formula(model))
        case.draw("finding", lambda field: page.finding(finding(case, field, pattern_of(model, field), truncate)))
        if view == "lesson":
            runs = min(_MOST_RUNS, _POOLED_WORK // (case.grid.M * case.grid.N * substeps))
            case.draw(view, functools.partial(_lesson, case, runs, any(reaction)))
            case.export(page)
        else:
            field_view(page, view, case)

    return results


def _lesson(case: Reacting, runs: int, reacts: bool, field: Field) -> None:
    """The field, and beside it the picture that suits what it does."""
    model = case.model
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
            kpz = "" if reacts else " With no reaction, it is the KPZ surface."
            chart(reactions.logarithm(field), "logarithm", f"log X, less its mean over x.{kpz}", share=0.95)
        elif model.noise == "multiplicative" or kind == "runaway":
            chart(reactions.peak_through_time(field), "peak", "The largest size of the field.", share=0.95)
        else:
            work = functools.partial(_pooled_values, case, runs)
            pooled = background.compute(("pooled", case.key), f"Pooling {runs} runs", work) if runs > 1 else None
            figure = reactions.value_histogram(model, field, pooled)
            chart(figure, "values", "The values after the first fifth of a run.", share=0.95)


def _pooled_values(case: Reacting, runs: int, progress: Progress) -> Array:
    """The settled values [run, time, site] of further runs. It is empty if one of them blows up."""

    def some_times(field: Field) -> Array:
        return settled_values(field)[:: max(1, field.t.size // _POOLED_TIMES)].astype(np.float32)

    with contextlib.suppress(ParameterError):
        arguments = case.model, case.grid, case.scheme, runs, case.start.initial, case.seed
        return np.array(replicate(some_times, *arguments, progress=lambda done: progress(done / runs)))
    return np.empty(0)
