"""Showing a Plotly figure. `st.plotly_chart` would reset the camera whenever the data change."""

from collections.abc import Mapping

import plotly
import plotly.graph_objects as go

from spdecore.ui.components import folder_url, mount
from spdecore.ui.internals import figure_json, plotly_folder
from spdecore.ui.session import Session
from spdecore.ui.view import Chart


def chart(
    figure: go.Figure,
    key: str,
    caption: str = "",
    *,
    share: float = 1.0,
    presented: float | None = None,
    picks: Mapping[str, object] | None = None,
) -> None:
    """Draw a figure above its caption.

    Args:
        figure: What to draw. The note in its `layout.meta` joins the caption.
        key: A name that is unique in the page. It keeps the chart's camera across runs.
        caption: Plain text.
        share: The chart's height, as a share of what the screen has left under the page's headline.
        presented: Its share in a presentation, if that differs. 0 leaves it out.
        picks: The settings of the sections that a click moves: each with the `axis` to read, and its `low` and `high`.
    """
    session = Session.current()
    if session.presenting and presented is not None:
        share = presented
    if not share:
        return
    caption = f"{caption} {(figure.layout.meta or {}).get('note', '')}".strip()
    if session.recording is not None:
        session.recording.charts[key] = Chart(figure_json(figure), caption, share)
    data = {
        "page": session.page,
        "key": key,
        "figure": None if key in session.frozen else figure_json(figure),
        "caption": f"{caption} A click moves the sections." if picks else caption,
        "share": share,
        "picks": picks,
        "dragging": session.dragging,
        "pending": session.pending,
        "presenting": session.presenting,
        "library": _library_url(),
    }
    mount("chart.js", f"chart-{key}", data)


def preload() -> None:
    """Have the browser fetch the chart library while the first page is still being computed."""
    mount("chart.js", "library", {"library": _library_url()})


def _library_url() -> str:
    return f"{folder_url(plotly_folder(), plotly.__version__)}/plotly.min.js"
