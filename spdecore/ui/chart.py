"""Showing a Plotly figure. `st.plotly_chart` would reset the camera whenever the data change."""

from importlib import resources

import plotly.graph_objects as go
import streamlit as st
from plotly.offline import get_plotlyjs_version
from streamlit.components import v1, v2

_SCRIPT = (resources.files("spdecore.ui") / "chart.js").read_text(encoding="utf-8")


def chart(figure: go.Figure, key: str, caption: str = "") -> None:
    """Draw a figure above its caption. The `key` is unique in the page, and keeps its zoom or camera across runs."""
    # Declared only so that the server hands out the plotly.js that came with the Python package.
    library = v1.declare_component("plotly", path=str(resources.files("plotly") / "package_data"))
    mount = v2.component("spdecore_chart", js=_SCRIPT, isolate_styles=False)
    caption = f"{caption} {(figure.layout.meta or {}).get('note', '')}".strip()
    mount(
        key=f"chart-{key}",
        height=figure.layout.height,
        data={
            "key": key,
            "figure": figure.to_json(),
            "caption": caption,
            "library": f"component/{library.name}/plotly.min.js?v={get_plotlyjs_version()}",
        },
    )
    if caption:
        st.caption(caption)
