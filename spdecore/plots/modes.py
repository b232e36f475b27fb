"""Pictures of single modes and of partial sums, for the guided tour."""

from collections.abc import Callable, Mapping

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.modes import alias, sine
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.plots.fields import POSITION, TIME
from spdecore.plots.style import GREEN, GREY, SKY, VERMILION, figure, line, points, translucent


def partial_sum(truncated: Field, exact: Field, K: int) -> go.Figure:
    """The first profile of a truncated sample, over that of the exact one."""
    traces = [
        line(exact.x, exact.values[0], "all modes", translucent(GREEN, 0.6), width=1.2),
        line(truncated.x, truncated.values[0], f"first {K:,}", VERMILION),
    ]
    return figure(traces, POSITION, "X", showlegend=True)


def aliased_mode(l: int, M: int) -> go.Figure:
    """Mode l, the slow mode that it looks like on a grid of M intervals, and the grid points."""
    x, grid, m = np.linspace(0, 1, 801), np.linspace(0, 1, M + 1), alias(l, M)
    traces = [
        line(x, sine(l, x), f"mode {l}", SKY),
        line(x, sine(m, x), alias_name(m), GREY, dash="dash"),
        points(grid, sine(l, grid), "what the grid sees", GREY, size=11),
    ]
    return figure(traces, POSITION, "sin(πlx)")


def alias_name(m: int) -> str:
    """What `alias` returned, in words."""
    return "zero" if m == 0 else f"mode {abs(m)}" + (", upside down" if m < 0 else "")


def mode_series(t: Array, path: Array, l: int) -> go.Figure:
    """One mode through time."""
    trace = line(t, path, f"mode {l}", SKY, width=1.4, mode="lines+markers", marker={"size": 4})
    return figure([trace], TIME, "height / its standard deviation", showlegend=True, yaxis={"range": [-3.6, 3.6]})


def kept_shares(shares: Mapping[str, tuple[Callable[[int], float], str]], K: int, most: int) -> go.Figure:
    """Each named (share, colour) against the number of modes kept, marked at K."""
    cutoffs = np.unique(np.geomspace(1, most, 25).round().astype(int)).tolist()
    traces = []
    for name, (share, colour) in shares.items():
        traces.append(line(cutoffs, [share(cutoff) for cutoff in cutoffs], name, colour))
        traces.append(points([K], [share(K)], name, colour, size=12, showlegend=False))
    return figure(
        traces,
        "modes kept, K",
        "share kept",
        showlegend=True,
        xaxis={"type": "log", "dtick": 1},
        yaxis={"tickformat": ".0%", "range": [0, 1.05]},
    )
