"""Cuts through a field at one position or at one time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.bands import Band
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.plots.fields import POSITION, TIME
from spdecore.plots.schemes import look_of, scheme_name, scheme_of
from spdecore.plots.style import BLUE, GREY, figure, line, shaded, translucent
from spdecore.plots.thinning import LINE_POINTS, compact, spaced, thinning_note

_BAND_POINTS = 301


def nearest(axis: Array, fraction: float) -> int:
    """The index of the point nearest to a fraction of the way along an axis."""
    return int(np.argmin(np.abs(axis - axis[0] - fraction * (axis[-1] - axis[0]))))


def sections(
    field: Field,
    position: float | None = None,
    time: float | None = None,
    *,
    compare: Field | None = None,
    along: str | None = None,
    label: str = "X",
) -> go.Figure:
    """The field through time at one position, and its profile at one time.

    Args:
        field: A field in one space dimension.
        position: Where to cut. The nearest point of the grid is taken, and the default is the middle.
        time: When to cut. The nearest time of the grid is taken, and the default is the last.
        compare: A second field, cut in the same places and drawn behind the first. With the same seed,
            a sample of `Exact` shows the roughness that another scheme has lost. Their difference is the error only
            if one `wiener_path` drives both.
        along: "time" or "space", for that section alone. The default is both, side by side.
        label: The name of the values.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=100, N=200)
        >>> truncated = sc.simulate(model, grid, sc.Truncation(K=8), seed=1)
        >>> figure = plots.sections(truncated, position=0.25, compare=sc.simulate(model, grid, seed=1))
        >>> [trace.name for trace in figure.data if trace.showlegend]
        ['Exact', 'Truncation (K = 8)']
    """
    for name, each in {"field": field, "compare": field if compare is None else compare}.items():
        if checks.instance(name, each, Field, "Field(t, x, values)").values.ndim != 2:
            raise DataError(f"Sections need a field in one space dimension, but {name} has shape {each.values.shape}.")
    column = nearest(field.x, 0.5) if position is None else _index("position", position, field.x)
    row = field.t.size - 1 if time is None else _index("time", time, field.t)
    if along is None:
        return cut_figure(field, {"time": column, "space": row}, compare=compare, label=label)
    cuts = {"time": column} if checks.in_time("along", along) else {"space": row}
    return cut_figure(field, cuts, compare=compare, label=label)


def cut_figure(
    field: Field,
    cuts: Mapping[str, int],
    *,
    compare: Field | None = None,
    band: Band | None = None,
    colour: str | None = None,
    label: str = "X",
) -> go.Figure:
    """A panel for each of `cuts`: along "time" at a column, or along "space" at a row. `band` is the true 95% band."""
    traces, counts = [], {}
    layout: dict[str, Any] = {"showlegend": compare is not None or band is not None}
    for panel, (along, index) in enumerate(cuts.items()):
        suffix = str(panel + 1) if panel else ""
        place: dict[str, Any] = {"xaxis": f"x{suffix}", "showlegend": panel == 0}
        axis, title, unit = _axis(field, along)
        where = field.x[index] if along == "time" else field.t[index]
        if band is not None:
            coarse = spaced(axis.size, _BAND_POINTS)
            traces.append(
                shaded(axis[coarse], *band.edges(field, *_cut(along, coarse, index)), "true 95% band", **place)
            )
        if compare is not None:
            name, behind = _identity(compare, "compared", GREY)
            if behind == _identity(field, label, BLUE)[1]:
                behind = GREY
            crossing = _index("The cut of compare", where, compare.x if along == "time" else compare.t)
            traces.append(line(*_path(compare, along, crossing), name, translucent(behind, 0.75), width=1, **place))
        name, own = _identity(field, label, BLUE)
        traces.append(line(*_path(field, along, index), name, colour or own, width=1.5, **place))
        counts[unit] = (len(traces[-1].x), axis.size)
        layout[f"xaxis{suffix}"] = {
            "title": {"text": f"{title}, at {'x' if along == 'time' else 't'} = {where:.4g}"},
            "domain": [panel / len(cuts) + (0.05 if panel else 0), (panel + 1) / len(cuts)],
            "anchor": "y",
        }
    return figure(traces, y=label, note=thinning_note(**counts), **layout)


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
            "domain": [(panel + 0.05) / len(fields), (panel + 0.95) / len(fields)],
            "range": [axis[opening[0]], axis[opening[-1]]],
            "anchor": "y",
            **({"matches": "x"} if panel else {}),
        }
    note = f"Only the middle {shown.size:,} of {axis.size:,} {unit} are drawn." if shown.size < axis.size else ""
    return figure(traces, y="X", note=note, **layout)


def _index(name: str, value: float, axis: Array) -> int:
    return int(np.argmin(np.abs(axis - checks.real(name, value, axis[0], axis[-1]))))


def _identity(field: Field, name: str, colour: str) -> tuple[str, str]:
    """The name and the colour of the scheme that drew a field, or the given ones if none did."""
    scheme = scheme_of(field)
    return (name, colour) if scheme is None else (scheme_name(scheme), look_of(scheme).colour)


def _path(field: Field, along: str, index: int) -> tuple[Array, Array]:
    axis = _axis(field, along)[0]
    shown = spaced(axis.size, LINE_POINTS)
    return axis[shown], compact(field.values[_cut(along, shown, index)])


def _axis(field: Field, along: str) -> tuple[Array, str, str]:
    return (field.t, TIME, "times") if along == "time" else (field.x, POSITION, "positions")


def _cut(along: str, points: Integers, index: int) -> tuple[Integers | int, Integers | int]:
    return (points, index) if along == "time" else (index, points)
