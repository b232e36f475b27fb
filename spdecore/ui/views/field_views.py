"""The four views of a field that pages share."""

from collections.abc import Callable

import streamlit as st

from spdecore.analysis.bands import Band
from spdecore.core.field import Field
from spdecore.plots.fields import animation, heatmap, surface
from spdecore.plots.sections import nearest, section
from spdecore.ui.chart import chart
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps

FIELD_VIEWS = {"surface": "Surface", "heatmap": "Heatmap", "sections": "Sections", "animation": "Animation"}


def field_view(
    page: Page, view: str, field: Field, colour: str, band: Callable[[], Band] | None = None, label: str = "X"
) -> None:
    """Draw one of `FIELD_VIEWS`. `band` is called only if the sections need it."""
    if view == "surface":
        chart(surface(field, label=label), view, "Drag to turn the surface. The camera stays when a slider moves.")
    elif view == "heatmap":
        chart(heatmap(field, label=label), view, "Red is above zero and blue below. Drag to zoom.")
    elif view == "animation":
        chart(animation(field, label=label, colour=colour), view, "Press Play, or drag the slider through time.")
    else:
        _sections(page, field, colour, band() if band else None, label)


def _sections(page: Page, field: Field, colour: str, band: Band | None, label: str) -> None:
    fractions = linear_steps(0, 1, 0.01)
    inside = "" if band is None else " At each point, the true solution is in the band 95% of the time."
    in_time, in_space = st.columns(2)
    with in_time:
        where = page.slider("at_x", "Position, as a share of the length", 0.5, fractions, "Where to cut.", bounded=True)
        figure = section(field, "time", nearest(field.x, where), colour, band, label)
        chart(figure, "section-in-time", "One position, through time." + inside)
    with in_space:
        when = page.slider("at_t", "Time, as a share of T", 1.0, fractions, "When to cut.", bounded=True)
        figure = section(field, "space", nearest(field.t, when), colour, band, label)
        chart(figure, "section-in-space", "The profile at one time.")
