"""Pictures of a whole field."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.plots.style import BLUE, GREY, SIGNED, UNCHECKED, UNSIGNED, css_colour, figure, line
from spdecore.plots.thinning import compact, spaced, thin

TIME, POSITION = "time t", "position x"
_CUT, _CUT_POINTS = "#30343B", 301


def surface(field: Field, *, label: str = "X", limits: tuple[float, float] | None = None) -> go.Figure:
    """The field as a surface over time and space.

    Args:
        field: A field in one space dimension. A large one is thinned, and `layout.meta` says how.
        label: The name of its values.
        limits: The lowest and the highest value to show. Those beyond are clipped.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> plots.surface(field).data[0].z.shape
        (51, 21)
    """
    shown = thin(field)
    values, scale, low, high = _colour_scale(shown.values, limits)
    trace = go.Surface(
        x=shown.x,
        y=shown.t,
        z=values,
        colorscale=scale,
        cmin=low,
        cmax=high,
        colorbar=colourbar(label),
        hovertemplate="t = %{y:.4g}<br>x = %{x:.4g}<br>%{z:.4g}<extra></extra>",
        **UNCHECKED,
    )
    return figure([trace], height=440, note=shown.note, **_scene(label, float(shown.x[0])))


def heatmap(field: Field, *, label: str = "X", limits: tuple[float, float] | None = None) -> go.Figure:
    """The field in colour, with time across.

    Args:
        field: A field in one space dimension. A large one is thinned, and `layout.meta` says how.
        label: The name of its values.
        limits: The lowest and the highest value to show. Those beyond are clipped.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> plots.heatmap(field).data[0].z.shape
        (21, 51)
    """
    shown = thin(field)
    values, scale, low, high = _colour_scale(shown.values, limits)
    trace = go.Heatmap(
        x=shown.t,
        y=shown.x,
        z=values.T,
        colorscale=scale,
        zmin=low,
        zmax=high,
        colorbar=colourbar(label),
        hovertemplate="t = %{x:.4g}<br>x = %{y:.4g}<br>%{z:.4g}<extra></extra>",
        **UNCHECKED,
    )
    return figure([trace], TIME, POSITION, height=440, note=shown.note)


def animation(field: Field, *, label: str = "X", colour: str = BLUE) -> go.Figure:
    """The profile x ↦ X(t, x), with a play button and a slider for t.

    Args:
        field: A field in one space dimension. A large one is thinned, and `layout.meta` says how.
        label: The name of its values.
        colour: The colour of the curve, as in CSS.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> len(plots.animation(field).frames)
        51
    """
    shown = thin(field, most_times=101)
    reach = 1.05 * _reach(shown.values)
    opening = opening_frame(shown.values)
    trace = line(shown.x, shown.values[opening], label, css_colour(colour))
    chart = figure([trace], POSITION, label, height=440, note=shown.note, yaxis={"range": [-reach, reach]})
    updates = [[{"type": "scatter", "y": row}] for row in shown.values]
    return playable(chart, shown.t, updates, redraw=False, opening=opening)


def opening_frame(frames: Array) -> int:
    """The frame that a movie shows before it is played: the first, or the last if the first is flat."""
    return 0 if frames[0].min() < frames[0].max() else len(frames) - 1


def with_cuts(chart: go.Figure, field: Field, row: int, column: int) -> go.Figure:
    """Mark on a surface or a heatmap where the field is cut: at the time of a row and the position of a column."""
    t, x = field.t[row], field.x[column]
    style: dict[str, Any] = {"mode": "lines", "showlegend": False, "hoverinfo": "skip", **UNCHECKED}
    if chart.data[0].type == "heatmap":
        across = {"x": [t, t, t, field.t[0], field.t[-1]], "y": [field.x[0], field.x[-1], x, x, x]}
        return chart.add_trace(go.Scatter(**across, name="cuts", line={"color": _CUT, "width": 1.2}, **style))
    rows, columns = spaced(field.t.size, _CUT_POINTS), spaced(field.x.size, _CUT_POINTS)
    style["line"] = {"color": _CUT, "width": 6}
    in_time = go.Scatter3d(x=np.full(rows.size, x), y=field.t[rows], z=field.values[rows, column], **style)
    in_space = go.Scatter3d(x=field.x[columns], y=np.full(columns.size, t), z=field.values[row, columns], **style)
    return chart.add_traces([in_time, in_space])


def playable(
    chart: go.Figure, times: Array, updates: Sequence[list[Any]], *, redraw: bool, opening: int = 0
) -> go.Figure:
    """Animate the first traces of a chart, with a list of their updates for each time. Heatmaps need `redraw`.

    The chart shows the time with the index `opening`.
    """
    chart.frames = [{"name": str(i), "data": update} for i, update in enumerate(updates)]
    controls = slider_controls([f"{t:.3g}" for t in times], "t = ", 80, redraw=redraw)
    controls["sliders"][0]["active"] = opening
    return chart.update_layout(controls)


def slider_controls(labels: Sequence[str], prefix: str, milliseconds: int, *, redraw: bool) -> dict[str, Any]:
    """The layout of a slider and a play button, for frames that are named by their place."""

    def timing(duration: int) -> dict[str, Any]:
        return {"mode": "immediate", "frame": {"duration": duration, "redraw": redraw}, "transition": {"duration": 0}}

    steps = [{"label": label, "method": "animate", "args": [[str(i)], timing(0)]} for i, label in enumerate(labels)]
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, {**timing(milliseconds), "fromcurrent": True}]},
        {"label": "Pause", "method": "animate", "args": [[None], timing(0)]},
    ]
    # Under the chart and beside the slider, where they cover no legend.
    menu = {"type": "buttons", "direction": "left", "x": 1, "xanchor": "right", "y": 0, "yanchor": "top"}
    return {
        "sliders": [{"steps": steps, "currentvalue": {"prefix": prefix}, "pad": {"t": 56}, "minorticklen": 0}],
        "updatemenus": [{**menu, "pad": {"t": 44}, "buttons": buttons, "showactive": False, "font": {"color": GREY}}],
    }


def _scene(label: str, left: float) -> dict[str, Any]:
    """The layout of a surface over position and time. The label of the `left` end would run into the heights'."""
    return {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "scene": {
            "xaxis": {"title": {"text": POSITION}, "labelalias": {f"{left:g}".replace("-", "−"): " "}},
            "yaxis": {"title": {"text": TIME}},
            "zaxis": {"title": {"text": label}, "nticks": 4},
            "aspectratio": {"x": 1.2, "y": 1.7, "z": 0.6},
            "camera": {"eye": {"x": 1.65, "y": -1.15, "z": 0.95}, "center": {"x": 0, "y": 0, "z": -0.25}},
        },
    }


def colourbar(label: str) -> dict[str, Any]:
    """A slim colour bar."""
    return {"title": {"text": label}, "thickness": 12, "len": 0.8, "outlinewidth": 0, "exponentformat": "power"}


def checked_limits(limits: tuple[float, float]) -> tuple[float, float]:
    """Check for the lowest and the highest value of a picture."""
    ends = checks.array("limits", limits)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise ParameterError(f"limits must be the lowest and the highest value, not {reprlib.repr(limits)}.")
    return float(ends[0]), float(ends[1])


def _colour_scale(values: Array, limits: tuple[float, float] | None) -> tuple[Array, object, float, float]:
    """The clipped values, a colour scale and its ends. It is centred on zero unless the limits rule out a sign."""
    if limits is not None:
        limits = checked_limits(limits)
        values = compact(np.clip(values.astype(float), *limits))
        if limits[0] >= 0:
            return values, UNSIGNED, *limits
    reach = _reach(values if limits is None else np.array(limits))
    return values, SIGNED, -reach, reach


def _reach(values: Array) -> float:
    return float(np.abs(values).max()) or 1.0
