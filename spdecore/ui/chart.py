"""Showing a Plotly figure. `st.plotly_chart` would reset the camera whenever the data change."""

import base64
import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import plotly
import plotly.graph_objects as go

from spdecore.ui.components import folder_url, mount
from spdecore.ui.session import Session

_LIBRARY = Path(plotly.__file__).parent / "package_data"


def chart(
    figure: go.Figure, key: str, caption: str = "", *, share: float = 1.0, picks: Mapping[str, object] | None = None
) -> None:
    """Draw a figure above its caption. A presentation shows only the first chart of a page.

    Args:
        figure: What to draw. The note in its `layout.meta` joins the caption.
        key: A name that is unique in the page. It keeps the chart's camera across runs.
        caption: Plain text.
        share: The chart's height, as a share of what the screen has left under the page's headline.
        picks: The settings that a click moves. Each has the `axis` to read, and its `low` and `high` ends.
    """
    session = Session.current()
    session.charts += 1
    if session.presenting and session.charts > 1:
        return
    data = {
        "page": session.page,
        "key": key,
        "figure": None if key in session.frozen else _as_json(figure),
        "caption": f"{caption} {(figure.layout.meta or {}).get('note', '')}".strip(),
        "surface": "scene" in figure._layout,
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
    return f"{folder_url(_LIBRARY, plotly.__version__)}/plotly.min.js"


def _as_json(figure: go.Figure) -> str:
    """What `figure.to_json()` gives, in a tenth of the time: that copies the figure and searches it for data frames."""
    parts = {"data": figure._data, "layout": figure._layout}
    if figure.frames:
        parts["frames"] = [frame._props for frame in figure.frames]
    return json.dumps(parts, default=_encoded, separators=(",", ":"), allow_nan=False)


def _encoded(value: np.ndarray | np.generic) -> object:
    """An array of floats or of bytes as Plotly's typed array, and any other NumPy value as plain numbers."""
    if not isinstance(value, np.ndarray) or (value.dtype.kind != "f" and value.dtype != np.int8) or not value.size:
        return value.tolist()
    typed = {"dtype": value.dtype.str[1:], "bdata": base64.b64encode(value.tobytes()).decode()}
    return typed if value.ndim == 1 else {**typed, "shape": ",".join(map(str, value.shape))}
