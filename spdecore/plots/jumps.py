"""Pictures of a field with its jumps marked. A field in the plane is shown at one time, or played through time."""

from typing import NamedTuple, TypeAlias

import numpy as np
import plotly.graph_objects as go

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.plots.fields import animation, checked_limits, heatmap, over_the_plane, playable, surface
from spdecore.plots.spikes import Marks, clipping_note, jump_marks, jumps_of, readable_limits
from spdecore.plots.style import BLUE
from spdecore.plots.thinning import compact, spaced, thinning_note

Limits: TypeAlias = tuple[float, float]

LABEL = "X"
#: Together about 400 kB.
_FRAMES, _FRAME_SIDE = 26, 51
_SLICE_SIDE = 151
#: A time slice marks the jumps of this share of the whole time before it. Older ones have melted.
_RECENT = 0.05


class _Sheet(NamedTuple):
    """A field with two axes, time and space or space twice, and where its marks fall on each."""

    flat: Field
    marks: Marks
    rows: Array
    columns: Array
    limits: Limits
    note: str


def jump_surface(field: Field, *, time: float | None = None, limits: Limits | None = None) -> go.Figure:
    """A field with jumps as a surface, with the jumps marked.

    Args:
        field: A sample of `LevyHeatEquation`. `layout.meta` says what was clipped.
        time: A field in two dimensions is drawn at the grid time nearest to this. The default is the last.
        limits: The lowest and the highest value to show. The default holds all but the highest spikes.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure())
        >>> field = sc.simulate(model, sc.Grid(M=20, N=50), sc.JumpSeries(level=20), seed=1)
        >>> [trace.type for trace in plots.jump_surface(field).data]
        ['surface', 'scatter3d']
    """
    flat, marks, rows, columns, limits, note = _sheet(field, time, limits)
    chart = surface(flat, label=LABEL, limits=limits)
    row, column = np.searchsorted(flat.t, rows).clip(max=flat.t.size - 1), np.abs(flat.x - columns[:, None]).argmin(1)
    low, high = limits
    heights = np.clip(flat.values[row, column], low, high) + 0.02 * (high - low)
    chart.add_trace(go.Scatter3d(x=columns, y=rows, z=heights, **marks.trace(scale=0.6)))
    chart.update_layout(scene={"zaxis": {"range": [low, high + 0.04 * (high - low)]}})
    return _noted(over_the_plane(chart) if field.values.ndim == 3 else chart, note)


def jump_heatmap(field: Field, *, time: float | None = None, limits: Limits | None = None) -> go.Figure:
    """A field with jumps in colour, with the jumps marked.

    Args:
        field: A sample of `LevyHeatEquation`. `layout.meta` says what was clipped.
        time: A field in two dimensions is drawn at the grid time nearest to this. The default is the last.
        limits: The lowest and the highest value to show. The default holds all but the highest spikes.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure())
        >>> field = sc.simulate(model, sc.Grid(M=20, N=50), sc.JumpSeries(level=20), seed=1)
        >>> [trace.type for trace in plots.jump_heatmap(field).data]
        ['heatmap', 'scatter']
    """
    flat, marks, rows, columns, limits, note = _sheet(field, time, limits)
    chart = _framed(heatmap(flat, label=LABEL, limits=limits), flat, square=field.values.ndim == 3)
    return _noted(chart.add_trace(go.Scatter(x=rows, y=columns, **marks.trace())), note)


def jump_animation(field: Field) -> go.Figure:
    """A field with jumps played through time: a profile in one dimension, and a heatmap in two.

    Args:
        field: A sample of `LevyHeatEquation`. `layout.meta` says what was clipped.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model = sc.LevyHeatEquation(sc.GammaMeasure())
        >>> field = sc.simulate(model, sc.Grid(M=20, N=50), sc.JumpSeries(level=20), seed=1)
        >>> len(plots.jump_animation(field).frames)
        51
    """
    jumps_of(field)
    limits = readable_limits(field.values)
    clipped = clipping_note(field.values, limits)
    if field.values.ndim == 2:
        chart = animation(Field(field.t, field.x, np.clip(field.values, *limits)), label=LABEL, colour=BLUE)
        return _noted(chart.update_yaxes(range=limits), clipped)
    rows, side = spaced(field.t.size, _FRAMES), spaced(field.x.size, _FRAME_SIDE)
    times, planes = field.t[rows], np.clip(field.values[np.ix_(rows, side, side)], *limits)
    # Single precision would flush or overflow at extreme scales, and double precision needs fewer frames.
    if (planes := compact(planes)).itemsize > 4:
        keep = spaced(rows.size, _FRAMES // 2)
        times, planes = times[keep], planes[keep]
    marks = jump_marks(field)
    frame_of = np.searchsorted(times, marks.t)
    dots = [
        go.Scatter(x=marks.places[new, 0], y=marks.places[new, 1], **marks.trace(new))
        for new in (frame_of == i for i in range(times.size))
    ]
    opening = times.size // 2
    flat = Field(field.x[side], field.x[side], planes[opening])
    chart = _framed(heatmap(flat, label=LABEL, limits=limits), flat, square=True).add_trace(dots[opening])
    updates = [[{"type": "heatmap", "z": plane.T}, new] for plane, new in zip(planes, dots, strict=True)]
    playable(chart, times, updates, redraw=True, opening=opening)
    chart.update_layout(height=540)
    thinned = thinning_note(times=(times.size, field.t.size), positions=(side.size, field.x.size))
    return _noted(chart, f"{marks.note} Each shows for one frame.", clipped, thinned)


def _sheet(field: Field, time: float | None, limits: Limits | None) -> _Sheet:
    jumps_of(field)
    if field.values.ndim == 2:
        flat, values, marks, thinned = field, field.values, jump_marks(field), ""
        rows = marks.t
    else:
        wanted = field.t[-1] if time is None else checks.real("time", time, field.t[0], field.t[-1])
        row, side = np.abs(field.t - wanted).argmin(), spaced(field.x.size, _SLICE_SIDE)
        values, marks = field.values[row], jump_marks(field, field.t[row] - _RECENT * np.ptp(field.t), field.t[row])
        flat = Field(field.x[side], field.x[side], values[np.ix_(side, side)])
        rows, thinned = marks.places[:, 0], thinning_note(positions=(side.size, field.x.size))
    limits = readable_limits(values) if limits is None else checked_limits(limits)
    note = f"{marks.note} {clipping_note(values, limits)} {thinned}".strip()
    return _Sheet(flat, marks, rows, marks.places[:, -1], limits, note)


def _framed(chart: go.Figure, flat: Field, square: bool) -> go.Figure:
    """Fix a heatmap's axes, which markers would widen. A `square` one has a position on each."""
    chart.update_layout(xaxis={"range": flat.t[[0, -1]].tolist()}, yaxis={"range": flat.x[[0, -1]].tolist()})
    return over_the_plane(chart) if square else chart


def _noted(chart: go.Figure, *notes: str) -> go.Figure:
    return chart.update_layout(meta={"note": " ".join(filter(None, [*notes, chart.layout.meta["note"]]))})
