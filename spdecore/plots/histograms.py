"""Histograms of a quadratic variation against its exact and its limit law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.theory import Moments
from spdecore.core.arrays import Array
from spdecore.plots.style import GREY, figure, line, translucent

_TALLEST = 1.2


@dataclass(frozen=True, eq=False)
class Panel:
    """One scheme: its exact moments, and its Monte Carlo values once they are there."""

    name: str
    colour: str
    moments: Moments
    values: Array | None = None


def variation_histograms(panels: Sequence[Panel], variation: str) -> go.Figure:
    """One panel for each scheme, on common axes, in units where the limit is N(0, 1)."""
    peak = max(0.4, *(0.4 / max(panel.moments.spread, 1e-9) for panel in panels))
    low = min(-4.0, *(panel.moments.z - 4 * panel.moments.spread for panel in panels))
    high = max(4.0, *(panel.moments.z + 4 * panel.moments.spread for panel in panels))
    traces: list[Any] = []
    layout: dict[str, Any] = {"annotations": [], "barmode": "overlay", "bargap": 0}
    top = 1.4 * min(peak, _TALLEST)
    for row, panel in enumerate(panels):
        suffix = str(row + 1) if row else ""
        place: dict[str, Any] = {"yaxis": f"y{suffix}", "showlegend": False}
        if panel.values is not None:
            bars = _bars(panel.moments.normalise(panel.values), panel.colour, place)
            top = max(top, 1.05 * min(max(bars.y), 1.3 * _TALLEST))
            traces.append(bars)
        traces.append(line(*_normal(0, 1), "N(0, 1) limit", GREY, dash="dash", **{**place, "showlegend": row == 0}))
        traces.append(line(*_normal(panel.moments.z, panel.moments.spread), panel.name, panel.colour, **place))
        domain = [1 - (row + 1) / len(panels), 1 - (row + 0.08) / len(panels)]
        layout[f"yaxis{suffix}"] = {"title": {"text": "density"}, "domain": domain, "matches": "y" if row else None}
        corner = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": domain[1], "yanchor": "top"}
        label = {"text": f"<b>{panel.name}</b>", "font": {"color": panel.colour}, "showarrow": False}
        layout["annotations"].append({**label, **corner})
    layout["yaxis"]["range"] = [0, top]
    layout["xaxis"] = {"range": [low, high], "anchor": f"y{len(panels)}" if len(panels) > 1 else "y"}
    layout["legend"] = {"x": 1, "xanchor": "right", "y": 0.98}
    note = f"Densities above {top:.2g} are clipped." if peak > top else ""
    title = f"normalised {variation} variation"
    return figure(traces, title, height=130 + 110 * len(panels), note=note, **layout)


def _normal(mean: float, deviation: float) -> tuple[Array, Array]:
    z = np.linspace(-4.5, 4.5, 91)
    deviation = max(deviation, 1e-9)
    return mean + deviation * z, np.exp(-(z**2) / 2) / (deviation * math.sqrt(2 * math.pi))


def _bars(values: Array, colour: str, place: dict[str, Any]) -> go.Bar:
    pad = 1e-9 * max(1.0, float(np.abs(values).max()))
    bins = min(60, math.ceil(math.sqrt(values.size)))
    density, edges = np.histogram(values, bins, (values.min() - pad, values.max() + pad), density=True)
    marker = {"color": translucent(colour, 0.4), "line": {"width": 0}}
    centres = (edges[:-1] + edges[1:]) / 2
    return go.Bar(x=centres, y=density, width=edges[1] - edges[0], marker=marker, name="Monte Carlo", **place)
