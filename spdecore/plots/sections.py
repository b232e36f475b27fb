"""Cuts through a field at one position or at one time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.bands import Band
from spdecore.core.arrays import Array, Integers
from spdecore.core.field import Field
from spdecore.plots.fields import POSITION, TIME
from spdecore.plots.style import figure, line, shaded
from spdecore.plots.thinning import LINE_POINTS, compact, spaced, thinning_note

_BAND_POINTS = 301


def nearest(axis: Array, fraction: float) -> int:
    """The index of the point nearest to a fraction of the way along an axis."""
    return int(np.argmin(np.abs(axis - axis[0] - fraction * (axis[-1] - axis[0]))))


def section(field: Field, along: str, index: int, colour: str, band: Band | None = None, label: str = "X") -> go.Figure:
    """The field `along` "time" at one column, or along "space" at one row, inside the true 95% band."""
    axis, title, unit = _axis(field, along)
    traces = []
    if band is not None:
        coarse = spaced(axis.size, _BAND_POINTS)
        lower, upper = band.edges(field, *_cut(along, coarse, index))
        traces.append(shaded(axis[coarse], lower, upper, "true 95% band"))
    shown = spaced(axis.size, LINE_POINTS)
    where = f"x = {field.x[index]:.4g}" if along == "time" else f"t = {field.t[index]:.4g}"
    traces.append(line(axis[shown], compact(field.values[_cut(along, shown, index)]), where, colour, width=1.3))
    return figure(traces, title, label, note=thinning_note(**{unit: (shown.size, axis.size)}), showlegend=True)


def side_by_side(fields: Mapping[str, tuple[Field, str]], along: str, index: int, zoom: int) -> go.Figure:
    """One section of each named (field, colour), in panels that zoom together. They open on `zoom` steps."""
    axis, title, unit = _axis(next(iter(fields.values()))[0], along)
    # A stretch with every point in it: thinning would hide the very roughness that differs.
    middle = axis.size // 2
    shown = np.arange(max(0, middle - LINE_POINTS // 2), min(axis.size, middle + LINE_POINTS // 2 + 1))
    opening = np.arange(max(0, middle - zoom // 2), min(axis.size, middle + zoom // 2 + 1))
    seen = np.array([field.values[_cut(along, opening, index)] for field, _ in fields.values()])
    margin = 0.1 * float(np.ptp(seen)) or 1.0
    layout: dict[str, Any] = {"yaxis": {"range": [seen.min() - margin, seen.max() + margin]}}
    traces = []
    for panel, (name, (field, colour)) in enumerate(fields.items()):
        suffix = str(panel + 1) if panel else ""
        values = compact(field.values[_cut(along, shown, index)])
        traces.append(line(axis[shown], values, name, colour, width=1.4, xaxis=f"x{suffix}"))
        layout[f"xaxis{suffix}"] = {
            "title": {"text": title},
            "domain": [(panel + 0.03) / len(fields), (panel + 0.97) / len(fields)],
            "range": [axis[opening[0]], axis[opening[-1]]],
            "matches": "x" if panel else None,
            "anchor": "y",
        }
    note = f"Only the middle {shown.size:,} of {axis.size:,} {unit} are drawn." if shown.size < axis.size else ""
    return figure(traces, y="X", note=note, **layout)


def _axis(field: Field, along: str) -> tuple[Array, str, str]:
    return (field.t, TIME, "times") if along == "time" else (field.x, POSITION, "positions")


def _cut(along: str, points: Integers, index: int) -> tuple[Integers | int, Integers | int]:
    return (points, index) if along == "time" else (index, points)
