"""Curves for jump noise: sections, the heat kernel near a jump, and the error against the number of jumps."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.jumps.lattice import gaussians, peak
from spdecore.jumps.theory import JumpError
from spdecore.plots.fields import POSITION
from spdecore.plots.jumps import LABEL
from spdecore.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, SERIES, figure, line, points
from spdecore.plots.thinning import LINE_POINTS, compact, spaced, thinning_note

#: Each way of choosing jumps has one name and one colour.
WAYS = {"bondesson": "Bondesson", "lepage": "LePage", "thinning": "Thinning", "cutoff": "Cut-off"}
WAY_COLOURS = {"bondesson": BLUE, "lepage": GREEN, "thinning": PURPLE, "cutoff": ORANGE}

#: The error chart stops this many decades below its top.
_DECADES = 8


def profiles(field: Field, rows: Sequence[int]) -> go.Figure:
    """x ↦ X(t, x) at a few times."""
    shown = spaced(field.x.size, LINE_POINTS)
    traces = [
        line(field.x[shown], compact(field.values[row, shown]), f"t = {field.t[row]:.3g}", colour)
        for row, colour in zip(rows, SERIES, strict=False)
    ]
    note = thinning_note(positions=(shown.size, field.x.size))
    return figure(traces, POSITION, LABEL, height=440, note=note, showlegend=True)


def with_mean(section: go.Figure, axis: Array, mean: Array) -> go.Figure:
    """Add the exact mean to a section."""
    return section.add_trace(line(axis, mean, "exact mean", GREY, dash="dash")).update_layout(showlegend=True)


def kernel_in_time(distance: float, T: float, dim: int, colour: str) -> go.Figure:
    """t ↦ g(t, x) at a `distance` from the jump, on a logarithmic axis: it rises far faster than it decays."""
    t = np.geomspace(min(distance**2, T) / 100, T, 400)
    kernel = peak(t, dim) * gaussians(t, np.full(t.size, distance**2))
    trace = line(t, kernel, f"g(t, {distance:g})", colour)
    return figure([trace], "time since the jump", "heat kernel g", showlegend=True, xaxis={"type": "log"})


def error_curves(curves: Mapping[str, Sequence[JumpError]], way: str, chosen: JumpError) -> go.Figure:
    """r₂ + r₃ against the expected number of jumps for each way, with the `chosen` setting and its r₁."""
    errors = [chosen, *(error for curve in curves.values() for error in curve)]
    top = max(max(error.r2 + error.r3 for error in errors), chosen.r1 or 0.0) or 1.0
    floor = top / 10**_DECADES

    def heights(curve: Sequence[JumpError]) -> list[float]:
        return [max(error.r2 + error.r3, floor) for error in curve]

    traces = []
    for name, curve in curves.items():
        drawn, colour = [error.drawn for error in curve], WAY_COLOURS[name]
        # The cut-off lies on LePage's curve, so it is dashed to let that show.
        traces.append(line(drawn, heights(curve), WAYS[name], colour, dash="dash" if name == "cutoff" else "solid"))
        if any(error.kept < error.drawn for error in curve):
            kept = [error.kept for error in curve]
            traces.append(line(kept, heights(curve), f"{WAYS[name]}, kept only", colour, dash="dot"))
    ends = [min(error.drawn for error in errors), max(error.drawn for error in errors)]
    if chosen.r1 is not None:
        traces.append(
            line(ends, [max(chosen.r1, floor)] * 2, "from beyond the margin (r₁)", GREY, dash="dash", width=1)
        )
    traces.append(points([chosen.drawn], heights([chosen]), "yours", WAY_COLOURS[way], size=12))
    lowest = min(min(trace.y) for trace in traces)
    return figure(
        traces,
        "expected number of jumps",
        f"error r₂ + r₃, p = {chosen.p:g}",
        height=440,
        note=f"Errors under {floor:.2g} are drawn at that height." if lowest == floor else "",
        xaxis={"type": "log", "dtick": 1},
        yaxis={"type": "log", "range": [math.log10(lowest) - 0.2, math.log10(top) + 0.2]},
    )
