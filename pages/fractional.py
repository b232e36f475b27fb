"""Fractional: one slider takes the same noise from rough to smooth."""

import dataclasses
import functools

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.assessment import lost_by_hurst, lost_share
from spdecore.analysis.bands import standardised
from spdecore.plots.fractional import lost_shares
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, size_controls, start_control
from spdecore.ui.equations import heat_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.monte_carlo import variation_histogram
from spdecore.ui.page import Page
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.text import percent
from spdecore.ui.verdicts import export_loss
from spdecore.ui.widgets import linear_steps

page = Page(
    "fractional",
    "Give the noise a memory. Above H = ½ a push tends to be followed by another the same way, and the field gets "
    "smoother. Below ½ it tends to be taken back, and the field gets so rough that no number of modes will do.",
    presets={
        "Default": {},
        "White": {"hurst": 0.5},
        "Smooth": {"hurst": 0.85},
        "A million modes": {"hurst": 0.3, "K": 1_000_000},
    },
    things_to_try=[
        "Press the play button of H. It is the same noise all the way, so the large shapes stay.",
        "At H = 0.3, raise K a thousandfold. The loss only falls to a quarter of what it was.",
        "Open Roughness. The slope in space is twice that in time, until it stops at 1.",
    ],
)

view = page.view({"overview": "Overview", "roughness": "Roughness", "histogram": "Histogram"} | FIELD_VIEWS)
hurst = page.slider(
    "hurst",
    "Hurst index H",
    0.35,
    linear_steps(0.26, 0.95, 0.01),
    "0.5 is white noise. Less is rougher, and more is smoother.",
    main=True,
    playable=True,
)
make_truncation = parameter_controls(page, "truncation", K=100)
start = start_control(page)
seed = page.seed()
with page.section("Equation"):
    sigma2, theta2 = size_controls(page, sigma2=1.0, theta2=0.5)
make_grid = grid_controls(page, sc.Grid(M=60, N=200, T=0.2), most=5000, times=(1e-2, 100), most_M=1000)


def overview(case: Case[sc.HeatEquation], truncation: sc.Truncation) -> None:
    """The exact field, a section beside the truncated one, and the loss at every H."""

    def whole(fields: list[sc.Field]) -> None:
        caption = "The exact field, in units of its root mean square, which changes with H."
        chart(plots.heatmap(standardised(fields[:1])[0], limits=(-3.5, 3.5)), "field", caption)

    def section(fields: list[sc.Field]) -> None:
        exact, truncated = standardised(fields)
        chart(plots.sections(truncated, compare=exact, along="time"), "section", share=0.55)

    left, right = st.columns([11, 9])
    with left:
        case.draw_each("field", (case.scheme, truncation), whole)
    with right:
        case.draw_each("section", (case.scheme, truncation), section)
        arguments = (dataclasses.replace(case.model, hurst=0.5), case.grid, truncation, start.initial)
        key = ("lost by hurst", *arguments[:3], start.code)
        background.draw(
            "lost",
            key,
            "Summing the modes",
            functools.partial(lost_by_hurst, *arguments),
            lambda curve: chart(lost_shares(*curve, hurst, lost), "lost", "What truncation loses.", share=0.45),
        )
    export_loss(page, case, truncation, lost)


def roughness(case: Case[sc.HeatEquation]) -> None:
    """The measured exponents, and H estimated back."""

    def show(field: sc.Field) -> dict[str, float]:
        exponents = zip(("time", "space"), case.model.holder_exponents, st.columns(2), strict=True)
        for along, exponent, column in exponents:
            with column:
                chart(plots.roughness_curve(sc.roughness(field, along), exponent=exponent), along, share=0.92)
        estimate = sc.estimate_hurst(field)
        error = " ".join(estimate.warnings) or f"Its standard error is {estimate.stderr:.2g}."
        st.markdown(f"From this sample alone, H is estimated as **{estimate.value:.3f}**. {error}")
        return {"sc.estimate_hurst(field).value": estimate.value}

    case.export(page, numbers=case.draw("roughness", show))


with page.results():
    model = sc.HeatEquation(sigma2, theta2, hurst=hurst)
    case, truncation = Case(model, make_grid(), sc.Exact(), start, seed), make_truncation()
    lost = lost_share(model, case.grid, truncation, start.initial)
    in_time, in_space = model.holder_exponents
    page.headline(
        heat_formula(model),
        f"The field has the Hölder exponents **{in_time:.3g} in time** and **{in_space:.3g} in space**. "
        f"Truncating at K = {truncation.K:,} **loses {percent(lost)}** of its temporal variation.",
    )
    if view == "overview":
        overview(case, truncation)
    elif view == "roughness":
        roughness(case)
    elif view == "histogram":
        variation_histogram(dataclasses.replace(case, scheme=truncation), "temporal", share=1.0)
        export_loss(page, case, truncation, lost)
    else:
        field_view(page, view, case)
