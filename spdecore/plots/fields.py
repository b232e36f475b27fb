"""Pictures of a whole field."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.plots.style import BLUE, GREY, SIGNED, UNCHECKED, UNSIGNED, css_colour, figure, line
from spdecore.plots.thinning import Thinned, compact, spaced, thin, thinning_note

TIME, POSITION = "time t", "position x"
#: A movie of a plane has so many shades of red, and of blue.
SHADES = 127
_X1, _X2 = "position x₁", "position x₂"
_CUT, _CUT_POINTS = "#30343B", 301
#: The positions along one side of a plane, and the values in all frames of its movie.
_SIDE, _MOVIE_VALUES = 257, 1_700_000


def surface(
    field: Field, *, time: float | None = None, label: str = "X", limits: tuple[float, float] | None = None
) -> go.Figure:
    """The field as a surface over time and space, or over the plane at one time.

    Args:
        field: A field in one or two space dimensions. A large one is thinned, and `layout.meta` says how.
        time: In two dimensions, the field's nearest time is shown. The default is the last.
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
    shown = _still(field, time)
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
    chart = figure([trace], height=440, note=shown.note, **_scene(label, float(shown.x[0])))
    return over_the_plane(chart) if _is_plane(field) else chart


def heatmap(
    field: Field, *, time: float | None = None, label: str = "X", limits: tuple[float, float] | None = None
) -> go.Figure:
    """The field in colour: with time across, or over the plane at one time.

    Args:
        field: A field in one or two space dimensions. A large one is thinned, and `layout.meta` says how.
        time: In two dimensions, the field's nearest time is shown. The default is the last.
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
        >>> plate = sc.simulate(sc.SquareHeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> plots.heatmap(plate, time=0.5).layout.meta["note"]
        'At t = 0.5.'
    """
    shown = _still(field, time)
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
    chart = figure([trace], TIME, POSITION, height=440, note=shown.note)
    return over_the_plane(chart) if _is_plane(field) else chart


def animation(field: Field, *, label: str = "X", colour: str = BLUE) -> go.Figure:
    """The profile x ↦ X(t, x), or the plane in colour, with a play button and a slider for t.

    Args:
        field: A field in one or two space dimensions. A large one is thinned, and `layout.meta` says how.
        label: The name of its values.
        colour: The colour of the curve in one dimension, as in CSS.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> len(plots.animation(field).frames)
        51
    """
    if _is_plane(field):
        return _plane_animation(field, label)
    shown = thin(field, most_times=101)
    reach = 1.05 * _reach(shown.values)
    opening = opening_frame(shown.values)
    trace = line(shown.x, shown.values[opening], label, css_colour(colour))
    chart = figure([trace], POSITION, label, height=440, note=shown.note, yaxis={"range": [-reach, reach]})
    updates = [[{"type": "scatter", "y": row}] for row in shown.values]
    return playable(chart, shown.t, updates, redraw=False, opening=opening)


def _plane_animation(field: Field, label: str) -> go.Figure:
    side = spaced(field.x.size, _SIDE)
    rows = spaced(field.t.size, min(101, _MOVIE_VALUES // side.size**2))
    planes = field.values[np.ix_(rows, side, side)].mT
    reach, opening = _reach(planes), opening_frame(planes)
    frames = shades(planes, reach)
    colours = {"colorscale": SIGNED, "zmin": -SHADES, "zmax": SHADES, "colorbar": shades_bar(label, reach)}
    trace = go.Heatmap(x=field.x[side], y=field.x[side], z=frames[opening], hoverinfo="skip", **colours, **UNCHECKED)
    note = thinning_note(times=(rows.size, field.t.size), positions=(side.size, field.x.size))
    chart = over_the_plane(figure([trace], height=520, note=note)).update_traces(hovertemplate=None)
    updates = [[{"type": "heatmap", "z": frame}] for frame in frames]
    return playable(chart, field.t[rows], updates, redraw=True, opening=opening)


def _is_plane(field: Field) -> bool:
    return checks.instance("field", field, Field, "Field(t, x, values)").values.ndim == 3


def _still(field: Field, time: float | None) -> Thinned:
    """What a surface or a heatmap draws. Of a plane, the rows stand for x₁ in the place of the time."""
    if not _is_plane(field):
        if time is not None:
            raise ParameterError(
                f"time={time!r} picks one time of a field in two space dimensions. This one has one, and all its "
                "times are drawn. For a profile, use sections(field, time=...)."
            )
        return thin(field)
    # The last time of a grid may fall short of T by rounding.
    first, last = float(field.t[0]), float(field.t[-1])
    when = last if time is None else checks.real("time", time, first, last + 1e-12 * abs(last))
    row, side = int(np.argmin(np.abs(field.t - when))), spaced(field.x.size, _SIDE)
    note = f"At t = {field.t[row]:.4g}. {thinning_note(positions=(side.size, field.x.size))}".strip()
    return Thinned(field.x[side], field.x[side], compact(field.values[row][np.ix_(side, side)]), note)


def over_the_plane(chart: go.Figure) -> go.Figure:
    """Name the axes of a surface or a heatmap whose rows stand for a position, and not for a time."""
    if chart.data[0].type == "surface":
        chart.update_traces(hovertemplate=plane_hover("y", "x"), selector=0)
        return chart.update_scenes(aspectratio={"x": 1.4, "y": 1.4}, xaxis_title_text=_X2, yaxis_title_text=_X1)
    chart.update_traces(hovertemplate=plane_hover("x", "y"))
    chart.update_xaxes(title_text=_X1, constrain="domain", showgrid=False, zeroline=False)
    return chart.update_yaxes(title_text=_X2, constrain="domain", showgrid=False, zeroline=False, scaleanchor="x")


def plane_hover(first: str, second: str) -> str:
    """What a point of the plane says of itself, where these axes of the chart are x₁ and x₂."""
    return f"x₁ = %{{{first}:.4g}}<br>x₂ = %{{{second}:.4g}}<br>%{{z:.4g}}<extra></extra>"


def shades(values: Array, reach: float) -> NDArray[np.int8]:
    """Values from -reach to reach as one byte each, which is all that a colour shows. Those beyond are clipped."""
    levels: Array = np.clip(np.round(values / reach * SHADES), -SHADES, SHADES)
    return levels.astype(np.int8)


def shades_bar(label: str, reach: float) -> dict[str, Any]:
    """The colour bar of `shades`, labelled with the values that they stand for."""
    shares = (-1, -0.5, 0, 0.5, 1)
    labels = [f"{share * reach:.2g}".replace("-", "−") for share in shares]
    return {**colourbar(label), "tickvals": [share * SHADES for share in shares], "ticktext": labels}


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
    controls = slider_controls(
        [f"{t:,.0f}" if 100 <= t < 1e7 else f"{t:.3g}" for t in times], "t = ", 80, redraw=redraw
    )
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
