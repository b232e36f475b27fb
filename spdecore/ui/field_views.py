"""The four views of a field that pages share."""

from collections.abc import Mapping

import streamlit as st

from spdecore import plots
from spdecore.analysis.bands import true_band
from spdecore.core.field import Field
from spdecore.core.settings import GaussianModel, Model
from spdecore.plots.cuts import cut_figure, nearest
from spdecore.plots.schemes import look_of
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import share_control
from spdecore.ui.page import Page
from spdecore.ui.text import number
from spdecore.ui.view import Finding

FIELD_VIEWS = {"surface": "Surface", "heatmap": "Heatmap", "sections": "Sections", "animation": "Animation"}


def field_view(page: Page, view: str, case: Case[Model]) -> None:
    """Draw one of `FIELD_VIEWS` of a case's sample, and offer it for export."""
    at_x, at_t = cut_controls(page) if view == "sections" else (0.5, 1.0)

    def show(field: Field) -> Mapping[str, float]:
        extent = field_extent(field)
        if view == "surface":
            chart(plots.surface(field), view, f"{extent.text} Drag to turn the picture.")
        elif view == "heatmap":
            chart(plots.heatmap(field), view, f"{extent.text} Red is above zero and blue below. Drag to zoom.")
        elif view == "animation":
            figure = plots.animation(field, colour=look_of(case.scheme).colour)
            chart(figure, view, f"{extent.text} Press Play, or drag the slider through time.")
        else:
            _sections(case, field, nearest(field.t, at_t), nearest(field.x, at_x), extent.text)
        return extent.numbers

    case.export(page, figure_code(view), case.draw(view, show))


def cut_controls(page: Page) -> tuple[float, float]:
    """Where and when a field is cut, as shares of its axes."""
    return share_control(page, "at_x", "Cut at position", 0.5), share_control(page, "at_t", "Cut at time", 1.0)


def figure_code(view: str) -> str:
    """The line that draws one of `FIELD_VIEWS`."""
    return f"figure = plots.{view}(field)  # figure.show() opens it"


def field_extent(field: Field) -> Finding:
    """A field's least and largest value, by which a script's field can be told to be the page's."""
    low, high = float(field.values.min()), float(field.values.max())
    text = f"This sample runs from {number(low)} to {number(high)}."
    return Finding(text, {"field.values.min()": low, "field.values.max()": high})


def _sections(case: Case[Model], field: Field, row: int, column: int, extent: str) -> None:
    band, inside = None, ""
    if isinstance(case.model, GaussianModel):
        band = true_band(case.model, case.grid, case.start.initial)
        inside = " At each point, the true solution is in the band 95% of the time."
    in_time, in_space = st.columns(2)
    with in_time:
        figure = cut_figure(field, {"time": column}, band=band)
        chart(figure, "section-in-time", "One position, through time." + inside)
    with in_space:
        chart(cut_figure(field, {"space": row}, band=band), "section-in-space", f"The profile at one time. {extent}")
