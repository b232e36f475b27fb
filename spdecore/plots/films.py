"""Movies that the app starts by itself, and plays while their later frames are still being computed."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core.field import Field
from spdecore.plots.fields import POSITION, SHADES, playable, shades, shades_bar
from spdecore.plots.style import SIGNED, UNCHECKED, figure, line
from spdecore.plots.thinning import compact, spaced, thinning_note

#: The positions along a side, and the frames of a movie of curves.
_SIDE, _FRAMES = 129, 76
#: One in so many shades is used. The eye misses none, and a slide packs into a third of the bytes.
_COARSER = 8


@dataclass(frozen=True)
class Film:
    """What static/movie.js needs to know. It starts a movie whose `run` is new, and waits for `planned` frames."""

    run: str
    planned: int | None = None


def plane_film(fields: Mapping[str, Field], reach: float, film: Film) -> go.Figure:
    """Named fields in two dimensions side by side, over the times that all have, with colours that end at ±reach."""
    t = min((field.t for field in fields.values()), key=len)
    layout: dict[str, Any] = {"margin": {"t": 6}}
    traces, reels, notes = [], [], []
    for panel, (name, field) in enumerate(fields.items()):
        side, suffix = spaced(field.x.size, _SIDE), str(panel + 1) if panel else ""
        planes = field.values[np.ix_(np.arange(t.size), side, side)].mT
        unit = reach * _COARSER / SHADES
        reels.append(shades(np.round(planes / unit) * unit, reach))
        notes.append(thinning_note(positions=(side.size, field.x.size)))
        colours = {"colorscale": SIGNED, "zmin": -SHADES, "zmax": SHADES, "colorbar": shades_bar("X", reach)}
        place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "hoverinfo": "skip", "showscale": len(fields) == 1}
        x = field.x[side]
        traces.append(go.Heatmap(x=x, y=x, z=reels[-1][-1], name=name, **colours, **place, **UNCHECKED))
        domain = [(panel + 0.01) / len(fields), (panel + 0.99) / len(fields)]
        # The picture gets the room of its axes. Only one of several needs its name.
        bare = {"constrain": "domain", "showgrid": False, "zeroline": False, "showticklabels": False, "ticks": ""}
        bare["range"] = [x[0], x[-1]]
        named = {"title": {"text": name}, "visible": len(fields) > 1}
        layout[f"xaxis{suffix}"] = {**bare, **named, "domain": domain, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = {**bare, "scaleanchor": f"x{suffix}", "anchor": f"x{suffix}", "visible": False}
    meta = {"note": f"Colours end at ±{reach:.2g}. {' '.join(notes)}".strip(), "film": asdict(film)}
    updates = [[{"type": "heatmap", "z": reel[frame]} for reel in reels] for frame in range(t.size)]
    return playable(figure(traces, height=520, meta=meta, **layout), t, updates, redraw=True, opening=t.size - 1)


def height_film(fields: Mapping[str, tuple[Field, str]], film: Film) -> go.Figure:
    """Each named (field, colour) as a curve about its own mean. They have the same times and positions."""
    first = next(iter(fields.values()))[0]
    rows = spaced(first.t.size, _FRAMES)
    heights = np.array([field.values[rows] for field, _ in fields.values()])
    heights = compact(heights - heights.mean(axis=2, keepdims=True))
    traces = [line(first.x, own[-1], name, fields[name][1]) for name, own in zip(fields, heights, strict=True)]
    reach = 1.05 * float(np.abs(heights).max())
    meta = {"note": thinning_note(times=(rows.size, first.t.size)), "film": asdict(film)}
    chart = figure(traces, POSITION, "X, less its mean", height=440, meta=meta, yaxis={"range": [-reach, reach]})
    updates = [[{"type": "scatter", "y": curve} for curve in frame] for frame in heights.swapaxes(0, 1)]
    return playable(chart, first.t[rows], updates, redraw=False, opening=rows.size - 1)
