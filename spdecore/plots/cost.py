"""What one sample costs under each scheme."""

import math
from collections.abc import Mapping

import plotly.graph_objects as go

from spdecore.core.settings import Scheme
from spdecore.plots.schemes import look_of, scheme_name
from spdecore.plots.style import figure, line


def cost_bars(normals: Mapping[Scheme, int]) -> go.Figure:
    """The random numbers that each scheme draws, as bars from 1 on a logarithmic axis."""
    traces = [
        line([1.0, float(count)], [-row, -row], scheme_name(scheme), look_of(scheme).colour, width=26)
        for row, (scheme, count) in enumerate(normals.items())
    ]
    across = {"type": "log", "range": [0, math.log10(max(normals.values())) + 0.5]}
    return figure(
        traces,
        "random numbers in one sample",
        xaxis=across,
        yaxis={"visible": False, "range": [0.5 - len(traces), 0.5]},
    )
