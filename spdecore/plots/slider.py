"""One figure that holds many, behind a slider that needs no server."""

import collections
import numbers
import reprlib
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
import plotly.graph_objects as go

from spdecore.core import checks
from spdecore.core.errors import ParameterError
from spdecore.plots.fields import slider_controls

T = TypeVar("T")

_STEP_MILLISECONDS = 200
_FLAT = ("scatter", "scattergl", "bar", "heatmap", "contour")


def with_slider(figure: Callable[[T], go.Figure], values: Iterable[T], label: str = "value") -> go.Figure:
    """Draw a figure for each of some values, and join them behind a slider and a play button.

    The result moves in a notebook and in the file that `write_html` saves, with no Python behind it. Each value keeps
    its own axes, titles and legend. To hold an axis still, give it the same range in every figure.

    Args:
        figure: Takes a value and returns a Plotly figure that has no frames. If it simulates, give it a fixed seed,
            so that the slider bends one picture.
        values: Where the slider stops. It opens on the first.
        label: The slider's name.

    Returns:
        A Plotly figure with a frame for each value.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> def profile(K):
        ...     field = sc.simulate(sc.HeatEquation(), sc.Grid(M=100, N=10), sc.Truncation(K), seed=1)
        ...     return plots.sections(field, along="space")
        >>> figure = plots.with_slider(profile, [1, 10, 100, 1000], label="K")
        >>> [step.label for step in figure.layout.sliders[0].steps]
        ['1', '10', '100', '1,000']
    """
    if not callable(figure):
        raise ParameterError(f"figure must be a function from a value to a Plotly figure, not {reprlib.repr(figure)}.")
    checks.instance("label", label, str, '"K"')
    try:
        stops = list(values)
    except TypeError:
        stops = []
    if not stops:
        raise ParameterError(f"values must hold at least one value, such as [1, 10, 100], not {reprlib.repr(values)}.")
    stills = [_still(figure(value), value) for value in stops]
    names = [str(place) for place in range(len(stops))]
    frames = [
        {"name": name, "data": traces, "layout": layout}
        for name, traces, layout in zip(names, _aligned(stills), _layouts(stills), strict=True)
    ]
    controls = slider_controls(list(map(_text, stops)), f"{label} = ", _STEP_MILLISECONDS, redraw=True)
    joined = go.Figure(frames[0]["data"], stills[0]["layout"], frames)
    return joined.update_layout(controls, height=(joined.layout.height or 450) + 100)


def _still(figure: go.Figure, value: object) -> dict[str, Any]:
    if not isinstance(figure, go.Figure):
        raise ParameterError(f"figure must return a Plotly figure, but gave {reprlib.repr(figure)} for {value!r}.")
    if figure.frames:
        raise ParameterError("figure must return a still picture, not an animation, which has a slider of its own.")
    return {"data": [trace.to_plotly_json() for trace in figure.data], "layout": figure.layout.to_plotly_json()}


def _aligned(stills: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    """The traces of each figure, in one list of places for all. A place that a figure does not use is invisible.

    Plotly lays a frame over the last one, so only traces with the same properties may share a place.
    """
    placed = []
    for still in stills:
        seen: collections.Counter[tuple[str, ...]] = collections.Counter()
        traces = {}
        for trace in still["data"]:
            kind = (trace["type"], *sorted(trace))
            traces[kind, seen[kind]] = {"visible": True, **trace}
            seen[kind] += 1
        placed.append(traces)
    places = dict.fromkeys(place for traces in placed for place in traces)
    return [[traces.get(place, {"type": place[0][0], "visible": False}) for place in places] for traces in placed]


def _layouts(stills: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """What each frame must set so that nothing is left of the last. The size and the camera stay the reader's."""
    layouts = []
    for still in stills:
        layout = {name: part for name, part in still["layout"].items() if name not in ("template", "height", "width")}
        if "scene" in layout:
            layout["scene"] = {name: part for name, part in layout["scene"].items() if name != "camera"}
        for name, traces in _traces_by_axis(still).items():
            axis = layout.get(name, {})
            ends = axis.get("range") or _range(traces, name[0], axis)
            layout[name] = {**axis, "autorange": True} if ends is None else {**axis, "range": ends, "autorange": False}
        layouts.append({"annotations": [], "shapes": [], "title": {"text": ""}, **layout})
    return layouts


def _traces_by_axis(still: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The flat traces along each axis, by its name in the layout."""
    found = collections.defaultdict(list)
    for trace in still["data"]:
        for letter in "xy" if trace["type"] in _FLAT else "":
            found[f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}"].append(trace)
    return found


def _range(traces: list[dict[str, Any]], letter: str, axis: dict[str, Any]) -> list[float] | None:
    """A range that holds some traces, if they are plain numbers. A frame does not make Plotly look for one."""
    arrays = [np.ravel(trace.get(letter, ())) for trace in traces]
    if any(array.dtype.kind not in "fiu" or not array.size for array in arrays):
        return None
    kinds, values = {trace["type"] for trace in traces}, np.concatenate(arrays).astype(float)
    if axis.get("type") == "log":
        values = np.log10(values[values > 0])
    elif axis.get("rangemode") == "tozero" or (letter == "y" and "bar" in kinds):
        values = np.append(values, 0.0)
    values = values[np.isfinite(values)]
    if not values.size:
        return None
    low, high = float(values.min()), float(values.max())
    room = 1.0 if low == high else 0.0 if "heatmap" in kinds else 0.05 * (high - low)
    return [high + room, low - room] if axis.get("autorange") == "reversed" else [low - room, high + room]


def _text(value: object) -> str:
    if isinstance(value, numbers.Integral):
        return f"{int(value):,}"
    return f"{float(value):.6g}" if isinstance(value, numbers.Real) else str(value)
