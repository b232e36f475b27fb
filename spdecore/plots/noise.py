"""Pictures of noises and their covariances."""

from collections.abc import Mapping

import plotly.graph_objects as go

from spdecore.core.arrays import Array
from spdecore.plots.style import GREY, SERIES, figure, line
from spdecore.plots.thinning import compact


def curves(
    axis: Array, named: Mapping[str, Array], x: str, y: str, *, behind: Mapping[str, Array] | None = None
) -> go.Figure:
    """Named curves over one axis, in front of grey ones to compare them with."""
    axis = compact(axis)
    traces = [line(axis, compact(values), name, GREY, width=1) for name, values in (behind or {}).items()]
    for colour, (name, values) in zip(SERIES, named.items(), strict=False):
        traces.append(line(axis, compact(values), name, colour, width=1.7))
    return figure(traces, x, y, height=420, showlegend=True)
