"""Pictures of a field in two space dimensions: at one time, played through time, and cut along a line."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.plots.fields import SHADES, opening_frame, plane_hover, playable, shades
from spdecore.plots.style import SIGNED, UNCHECKED, figure
from spdecore.plots.thinning import compact, spaced, thinning_note

#: The positions along one side of a still picture and of a movie, and the values in all frames of a movie.
_STILL_SIDE, _MOVIE_SIDE, _MOVIE_VALUES = 129, 65, 350_000


def along_first_axis(field: Field, column: int) -> Field:
    """The field on the line where x₂ is the position of a column."""
    return Field(field.t, field.x, field.values[:, :, column], meta=field.meta)


def plane_pair(fields: Mapping[str, Field], row: int) -> go.Figure:
    """Named fields side by side at the time of a row, in one scale of colour."""
    first = next(iter(fields.values()))
    side = spaced(first.x.size, _STILL_SIDE)
    planes = compact(np.array([field.values[row][np.ix_(side, side)].T for field in fields.values()]))
    note = thinning_note(positions=(side.size, first.x.size))
    return _panels(list(fields), first.x[side], planes, _reach(planes), note)


def plane_movie(fields: Mapping[str, Field]) -> go.Figure:
    """The same with a play button, over as many successive times as a browser takes quickly."""
    first = next(iter(fields.values()))
    side = spaced(first.x.size, _MOVIE_SIDE)
    rows = np.arange(first.t.size)[-(_MOVIE_VALUES // (len(fields) * side.size**2)) :][-101:]
    planes = np.array([field.values[np.ix_(rows, side, side)].mT for field in fields.values()])
    levels = shades(planes, _reach(planes))
    opening = opening_frame(planes[0])
    shown = f"The last {rows.size} of {first.t.size:,} times. " if rows.size < first.t.size else ""
    chart = _panels(
        list(fields),
        first.x[side],
        levels[:, opening],
        SHADES,
        shown + thinning_note(positions=(side.size, first.x.size)),
    )
    chart.update_traces(hovertemplate=None, hoverinfo="skip")
    updates = [[{"type": "heatmap", "z": plane} for plane in frame] for frame in levels.swapaxes(0, 1)]
    return playable(chart, first.t[rows], updates, redraw=True, opening=opening)


def _panels(names: list[str], x: Array, planes: Any, reach: float, note: str) -> go.Figure:
    traces = []
    bare = {"constrain": "domain", "showgrid": False, "zeroline": False, "nticks": 5}
    layout: dict[str, Any] = {"margin": {"t": 6}}
    for panel, (name, plane) in enumerate(zip(names, planes, strict=True)):
        suffix = str(panel + 1) if panel else ""
        colours = {"colorscale": SIGNED, "zmin": -reach, "zmax": reach, "showscale": False}
        place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "hovertemplate": plane_hover("x", "y")}
        traces.append(go.Heatmap(x=x, y=x, z=plane, name=name, **colours, **place, **UNCHECKED))
        domain = [(panel + 0.02) / len(names), (panel + 0.98) / len(names)]
        layout[f"xaxis{suffix}"] = {**bare, "title": {"text": name}, "domain": domain, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = {**bare, "scaleanchor": f"x{suffix}", "anchor": f"x{suffix}", "visible": not panel}
    return figure(traces, height=440, note=f"Colours end at three standard deviations. {note}".strip(), **layout)


def _reach(planes: Array) -> float:
    largest = float(np.abs(planes).max()) or 1.0
    return 3 * largest * float(np.std(planes / largest, axis=tuple(range(1, planes.ndim))).max()) or 1.0
