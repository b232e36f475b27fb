"""What is measured on patterns: the size of domains, the ring of stripes, the mean of a phase, an interface's width."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.domains import diffraction
from spdecore.analysis.spectra import StructureFactor
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.plots.fields import TIME
from spdecore.plots.growth import power_law
from spdecore.plots.style import BLUE, GREY, ORANGE, SERIES, UNCHECKED, UNSIGNED, figure, line, log_log
from spdecore.plots.thinning import compact

#: Stripes of the wave number 1 are looked at up to this one.
_RING_REACH = 2.0
_FRACTIONS = {2: "½", 3: "⅓", 4: "¼"}


def coarsening(t: Array, sizes: Array, root: int) -> go.Figure:
    """The size of the domains after the start, with a line of the slope 1/root through its last point."""
    run = line(t[1:], sizes[1:], "this run", BLUE, mode="lines+markers")
    guide = power_law(t[[1, -1]], 1 / root, (t[-1], sizes[-1]), f"slope {_FRACTIONS[root]}", ORANGE)
    return log_log([run, guide], TIME, "size of the domains")


def ring(field: Field) -> go.Figure:
    """The power of each wave at the last time. Its square root is drawn, so that the whole ring shows."""
    k, power = diffraction(field, _RING_REACH)
    colours = {"colorscale": UNSIGNED, "zmin": 0, "zmax": 1, "showscale": False, "hoverinfo": "skip"}
    trace = go.Heatmap(x=k, y=k, z=compact(np.sqrt(power).T), **colours, **UNCHECKED)
    bare = {"constrain": "domain", "showgrid": False, "zeroline": False}
    return figure([trace], "k₁", "k₂", xaxis=bare, yaxis={**bare, "scaleanchor": "x"}, margin={"t": 6})


def ring_profile(S: StructureFactor) -> go.Figure:
    """S(k) at the last time, over the wave numbers of `ring`. The mean is left out."""
    near = (S.k > 0) & (S.k <= _RING_REACH)
    trace = line(S.k[near], S.values[-1, near], "this run", BLUE, mode="lines+markers")
    return figure([trace], "wave number k", "S(k)", margin={"t": 6})


def means_through_time(t: Array, means: Mapping[str, Array]) -> go.Figure:
    """Some named means of a field that starts at 1."""
    traces = [line(t[: y.size], y, name, SERIES[i], width=2.5) for i, (name, y) in enumerate(means.items())]
    lowest = min(0.0, *(float(y.min()) for y in means.values()))
    highest = max(1.0, *(float(y.max()) for y in means.values()))
    return figure(traces, TIME, "mean of X", xaxis={"range": [0, t[-1]]}, yaxis={"range": [lowest, highest + 0.05]})


def interface_widths(t: Array, curves: Mapping[str, tuple[Array, str, int]], saturated: float) -> go.Figure:
    """Each named (widths, colour, root) with a line of the slope 1/root beside it, and where all of them end."""
    traces, guides = [], []
    for name, (widths, colour, root) in curves.items():
        traces.append(line(t[1:], widths[1:], name, colour, width=2.5))
        row = max(1, t.size // 50)
        beside = t[row], widths[row] * (1.2 if root == 3 else 0.83)
        guides.append(power_law(t[[1, t.size // 2]], 1 / root, beside, f"slope {_FRACTIONS[root]}", colour))
    level = line(t[[1, -1]], np.full(2, saturated), "saturation", GREY, dash="dot")
    return log_log([*traces, *guides, level], TIME, "width W")
