"""Square: the heat equation in two dimensions, exact beside truncated."""

import dataclasses

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.plots.cuts import nearest
from spdecore.plots.plane import along_first_axis, plane_movie, plane_pair
from spdecore.plots.schemes import scheme_name
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, share_control, size_controls, start_control
from spdecore.ui.equations import square_formula
from spdecore.ui.field_views import field_extent
from spdecore.ui.monte_carlo import variation_histogram
from spdecore.ui.page import Page
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.text import counted
from spdecore.ui.verdicts import NOT_THE_ERROR, loss
from spdecore.ui.widgets import linear_steps

page = Page(
    "square",
    "A plate is held at zero along its edge and heated at random. White noise would be too rough for it, so the "
    "noise of the fast modes is damped. The less it is damped, the more of the field lies in modes that no series "
    "reaches.",
    presets={
        "15 × 15 modes": {},
        "In motion": {"view": "movie"},
        "Nine million modes": {"view": "pair", "smoothing": 0.2, "K": 3001, "M": 10, "N": 10_000, "T": 1},
        "Smooth noise": {"smoothing": 0.8},
    },
    things_to_try=[
        "Raise K to M. The pictures look alike, and yet much of the variation is missing.",
        "Lower α to 0.1, then raise K as far as it goes.",
        "Start from a block with little noise, and play the time.",
    ],
)

view = page.view({"pair": "Side by side", "movie": "Movie", "surface": "Surface", "sections": "Sections"})
smoothing = page.slider(
    "smoothing",
    "Smoothing α",
    0.3,
    linear_steps(0.05, 0.95, 0.01),
    "Near 0 the noise is nearly white, and the field is very rough.",
    main=True,
    playable=True,
)
with page.section(shown=view != "surface"):
    make_truncation = parameter_controls(page, "truncation", K=15)
with page.section(shown=view != "movie"):
    at_t = page.slider("at_t", "Time", 1.0, linear_steps(0, 1, 0.025), "As a share of T.", bounded=True, playable=True)
with page.section(shown=view == "sections"):
    at_x, at_x2 = share_control(page, "at_x", "Cut at x₁", 0.5), share_control(page, "at_x2", "Cut at x₂", 0.5)
start = start_control(page)
seed = page.seed()
with page.section("Equation"):
    sigma2, theta2 = size_controls(page, sigma2=1.0, theta2=1.0)
    currents = linear_steps(-10, 10, 0.5)
    theta1 = page.slider("theta1", "Transport along x₁", 0.0, currents, "It tilts the field.", bounded=True)
make_grid = grid_controls(page, sc.Grid(M=50, N=40, T=0.02), 10_000, times=(1e-3, 100), most_M=300, dimensions=2)


def named(fields: list[sc.Field]) -> dict[str, sc.Field]:
    """The two samples by the names of their schemes."""
    return dict(zip(("Exact", scheme_name(truncation)), fields, strict=True))


def show(fields: list[sc.Field]) -> None:
    """The exact sample and the truncated one, in the chosen view."""
    exact, truncated = fields
    row = nearest(exact.t, at_t)
    if view == "pair":
        caption = f"At t = {exact.t[row]:.3g}. Red is above zero and blue below. {NOT_THE_ERROR}"
        chart(plane_pair(named(fields), row), "pair", caption, share=0.95)
    elif view == "movie":
        chart(plane_movie(named(fields)), "movie", f"Press Play, or drag the slider through time. {NOT_THE_ERROR}")
    else:
        column = nearest(exact.x, at_x2)
        behind, front = (along_first_axis(field, column) for field in (exact, truncated))
        figure = plots.sections(front, exact.x[nearest(exact.x, at_x)], exact.t[row], compare=behind)
        chart(figure, "sections", f"On the line x₂ = {exact.x[column]:.3g}, where x stands for x₁. {NOT_THE_ERROR}")


def surface(field: sc.Field) -> None:
    """The exact sample alone."""
    row, extent = nearest(field.t, at_t), field_extent(field)
    text = f"The exact field at **t = {field.t[row]:.3g}**, with no mode left out. {extent.text}"
    page.finding(dataclasses.replace(extent, text=text))
    chart(plots.surface(field, time=field.t[row]), "surface", "Drag to turn the picture.")


with page.results():
    model = sc.SquareHeatEquation(sigma2, theta2, (theta1, 0.0), smoothing=smoothing)
    case, truncation = Case(model, make_grid(), sc.Exact(), start, seed), make_truncation()
    page.formula(square_formula(model))
    if view == "surface":
        case.draw(view, surface)
    else:
        lost = loss(model, case.grid, truncation, start.initial)
        text = f"Truncating at K = {truncation.K:,} keeps **{counted(truncation.K**2, 'mode')}**, and {lost.text}."
        page.finding(dataclasses.replace(lost, text=f"{text} Exact loses none."))
        pictures, *beside = st.columns([2, 1] if view == "pair" else 1)
        with pictures:
            case.draw_each(view, (case.scheme, truncation), show)
        for column in beside:
            with column:
                variation_histogram(dataclasses.replace(case, scheme=truncation), "temporal", share=0.95)
    case.export(page)
