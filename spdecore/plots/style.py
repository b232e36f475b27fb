"""The look that every figure shares. It reads on a light and on a dark page."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core import checks
from spdecore.core.arrays import Array

#: Okabe and Ito's colours, which colour-blind readers can tell apart.
GREEN, BLUE, VERMILION, PURPLE, ORANGE, SKY = "#009E73", "#1F83C3", "#D55E00", "#CC79A7", "#E69F00", "#56B4E9"
GREY = "#8A8F98"
#: For series that are not schemes.
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)
#: Blue below zero and red above. The middle is grey, so that a flat surface shows on a white page.
SIGNED = [
    (place / 6, colour)
    for place, colour in enumerate(["#14407F", "#3F7FBF", "#9CC3DF", "#E4E2DE", "#F0B08C", "#CF5A42", "#8A1023"])
]
UNSIGNED = "Viridis"
#: The `meta` of a trace that comes from Monte Carlo. The app keeps such a trace, dimmed, until the next one is ready.
SAMPLED = "sampled"


def _unchecked() -> dict[str, Any]:
    """Plotly's private switch for its checks, if it still has one."""
    try:
        go.Figure([go.Scatter(_validate=False)], _validate=False)
    except (TypeError, ValueError):
        return {}
    return {"_validate": False}


#: Plotly's check of each property takes longer than a simulation. The tests check every figure instead.
UNCHECKED = _unchecked()

_GRID = "rgba(128,128,128,0.2)"
_AXIS = {"gridcolor": _GRID, "zerolinecolor": "rgba(128,128,128,0.45)", "exponentformat": "power"}
_FLAT_AXIS = {**_AXIS, "automargin": True, "title": {"standoff": 8}}
_SCENE_AXIS = {
    **_AXIS,
    "gridcolor": "#9A9EA5",
    "showbackground": False,
    "showspikes": False,
    "nticks": 6,
    "tickangle": 0,
    "tickfont": {"size": 12},
}
_TEMPLATE = {
    "layout": {
        "font": {"size": 14},
        "colorway": SERIES,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": _FLAT_AXIS,
        "yaxis": _FLAT_AXIS,
        "scene": {"xaxis": _SCENE_AXIS, "yaxis": _SCENE_AXIS, "zaxis": _SCENE_AXIS},
    }
}


def figure(
    traces: Sequence[Any],
    x: str | None = None,
    y: str | None = None,
    *,
    height: int = 400,
    note: str = "",
    **layout: Any,
) -> go.Figure:
    """A figure in the house style, with the axis titles `x` and `y`.

    `note` says what was thinned or clipped. It is kept in `layout.meta`, and the app adds it to the caption.
    """
    for axis, title in (("xaxis", x), ("yaxis", y)):
        if title is not None:
            layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
    layout = {"template": _TEMPLATE, "height": height, "meta": {"note": note}, **layout}
    made = go.Figure(list(traces), layout, **UNCHECKED)
    for part in (made, made.layout, *made.data) if UNCHECKED else ():
        part._validate = True  # for what a user changes afterwards
    return made


def line(x: Any, y: Any, name: str, colour: str, *, dash: str = "solid", width: float = 2, **trace: Any) -> go.Scatter:
    """A curve. SVG, because a browser gives a page only a few WebGL charts."""
    stroke = {"color": colour, "dash": dash, "width": width}
    return go.Scatter(x=x, y=y, name=name, line=stroke, **{"mode": "lines", **trace}, **UNCHECKED)


def shaded(x: Any, lower: Any, upper: Any, name: str, **trace: Any) -> go.Scatter:
    """The grey band between two curves."""
    shade: dict[str, Any] = {"fill": "toself", "fillcolor": translucent(GREY, 0.22), "hoverinfo": "skip"}
    return line(np.append(x, x[::-1]), np.append(upper, lower[::-1]), name, GREY, width=0, **shade, **trace)


def points(
    x: Any, y: Any, name: str, colour: str, *, symbol: str = "circle", size: int = 9, **trace: Any
) -> go.Scatter:
    """Marked points."""
    marker = {"color": colour, "symbol": symbol, "size": size}
    return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker, **trace, **UNCHECKED)


def bars(values: Array, name: str, colour: str, **trace: Any) -> go.Bar:
    """A histogram, scaled as a density."""
    pad = 1e-9 * max(1.0, float(np.abs(values).max()))
    bins = min(60, math.ceil(math.sqrt(values.size)))
    density, edges = np.histogram(values, bins, (values.min() - pad, values.max() + pad), density=True)
    marker = {"color": translucent(colour, 0.45), "line": {"width": 0}}
    centres, width = (edges[:-1] + edges[1:]) / 2, float(edges[1] - edges[0])
    return go.Bar(x=centres, y=density, width=width, marker=marker, name=name, **trace, **UNCHECKED)


def logarithmic(ratio: float) -> dict[str, object]:
    """An axis that spans `ratio`, labelled in full: Plotly would put bare digits between the powers of ten."""
    if ratio > 1e4:
        return {"type": "log", "dtick": 1 if ratio < 1e8 else None}
    step = None if ratio <= 4 else 1 if ratio > 200 else "D2"
    return {"type": "log", "dtick": step, "tickformat": ",.5~g", "minorloglabels": "complete"}


def log_log(traces: Sequence[go.Scatter], x: str, y: str, *, note: str = "") -> go.Figure:
    """A figure on logarithmic axes, with labels that suit the span of its traces."""

    def axis(name: str) -> dict[str, object]:
        values = np.concatenate([trace[name] for trace in traces])
        return logarithmic(float(values.max()) / float(values.min()) if values.size else 1.0)

    return figure(traces, x, y, note=note, xaxis=axis("x"), yaxis=axis("y"))


def css_colour(colour: str) -> str:
    """Check a colour that a user gives."""
    return checks.instance("colour", colour, str, '"#1F83C3" or "teal"')


def translucent(colour: str, opacity: float) -> str:
    """A #RRGGBB colour with an opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
