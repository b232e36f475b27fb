"""Fractional: one slider takes the same noise from rough to smooth."""

import dataclasses
import functools

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.assessment import lost_by_hurst, lost_share
from spdecore.analysis.bands import standardised
from spdecore.analysis.grid_roughness import expected_roughness
from spdecore.core.run import Progress
from spdecore.plots.fractional import lost_shares
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, size_controls, start_control
from spdecore.ui.equations import heat_formula
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.monte_carlo import variation_histogram
from spdecore.ui.page import Page
from spdecore.ui.roughness import exponents_finding, roughness_chart
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.verdicts import loss
from spdecore.ui.view import Finding
from spdecore.ui.widgets import linear_steps

DIRECTIONS = ("time", "space")

page = Page(
    "fractional",
    "Give the noise a memory. Above H = ½ a push tends to be followed by another the same way, and the field gets "
    "smoother. Below ½ it tends to be taken back, and the field gets so rough that no number of modes will do.",
    presets={
        "Rough": {},
        "No memory": {"hurst": 0.5},
        "Smooth": {"hurst": 0.85},
        "A million modes fall short": {"hurst": 0.3, "K": 1_000_000},
    },
    things_to_try=[
        "Press the play button of H. It is the same noise all the way, so the large shapes stay.",
        "At H = 0.3, raise K a thousandfold. The loss only falls to a quarter of what it was.",
        "Open Roughness. The exponent in space is twice that in time, until it stops at 1. A grid sees less.",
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
compares = view in ("overview", "histogram")
with page.section(shown=compares):
    make_truncation = parameter_controls(page, "truncation", K=100)
start = start_control(page)
seed = page.seed()
with page.section("Equation"):
    sigma2, theta2 = size_controls(page, sigma2=1.0, theta2=0.5)
make_grid = grid_controls(page, sc.Grid(M=60, N=200, T=0.2), most=5000, times=(1e-2, 100), most_M=1000)


def overview(case: Case[sc.HeatEquation], truncation: sc.Truncation) -> None:
    """The exact field, a section beside the truncated one, and the loss at every H."""

    def whole(fields: list[sc.Field]) -> None:
        caption = "The exact field, in units of its root mean square, which changes with H. Colours end at 3.5."
        chart(plots.heatmap(standardised(fields[:1])[0], label="X / rms", limits=(-3.5, 3.5)), "field", caption)

    def section(fields: list[sc.Field]) -> None:
        exact, truncated = standardised(fields)
        chart(plots.sections(truncated, compare=exact, along="time", label="X / rms"), "section", share=0.55)

    left, right = st.columns([11, 9])
    with left:
        case.draw_each("field", (case.scheme, truncation), whole)
    with right:
        case.draw_each("section", (case.scheme, truncation), section)
        lost = lost_share(case.model, case.grid, truncation, start.initial)
        arguments = (dataclasses.replace(case.model, hurst=0.5), case.grid, truncation, start.initial)
        key = ("lost by hurst", *arguments[:3], start.code)
        background.draw(
            "lost",
            key,
            "Summing the modes",
            functools.partial(lost_by_hurst, *arguments),
            lambda curve: chart(lost_shares(*curve, hurst, lost), "lost", "What truncation loses.", share=0.45),
        )
    case.export(page)


def roughness(case: Case[sc.HeatEquation]) -> None:
    """The measured slopes beside the theory on this grid, and H estimated back."""

    def work(progress: Progress) -> dict[str, sc.Roughness]:
        field = case.sample(lambda share: progress(0.5 * share))
        return {along: expected_roughness(case.model, case.grid, start.initial, field, along) for along in DIRECTIONS}

    # From any other start the theory is too slow for a drag, so the points move without it.
    quick = case.quick and start.initial == "stationary"
    theories = background.compute(("fractional roughness", case.key), "Finding the theory", work, quick=quick) or {}

    def show(field: sc.Field) -> dict[str, float]:
        numbers: dict[str, float] = {}
        for column, along, limit in zip(st.columns(2), DIRECTIONS, case.model.holder_exponents, strict=True):
            with column:
                numbers |= roughness_chart(field, along, theories.get(along), limit, key=along, share=0.88)
        estimate = sc.estimate_hurst(field)
        error = f"Its standard error is {estimate.stderr:.2g}."
        if estimate.warnings:
            error = "The sample fails the estimator's checks, so no standard error holds."
        st.markdown(f"From this sample alone, H is estimated as **{estimate.value:.3f}**. {error}")
        return {**numbers, "sc.estimate_hurst(field).value": estimate.value}

    case.export(page, numbers=case.draw("roughness", show))


with page.results():
    model = sc.HeatEquation(sigma2, theta2, hurst=hurst)
    case, truncation = Case(model, make_grid(), sc.Exact(), start, seed), make_truncation()
    finding = exponents_finding(model.holder_exponents)
    if compares:
        lost = loss(model, case.grid, truncation, start.initial)
        text = f"{finding.text} Truncating at K = {truncation.K:,} {lost.text}."
        finding = Finding(text, {**finding.numbers, **lost.numbers}, lost.lines)
    page.headline(heat_formula(model), finding)
    if view == "overview":
        overview(case, truncation)
    elif view == "roughness":
        roughness(case)
    elif view == "histogram":
        variation_histogram(dataclasses.replace(case, scheme=truncation), "temporal", share=1.0)
        case.export(page)
    else:
        field_view(page, view, case)
