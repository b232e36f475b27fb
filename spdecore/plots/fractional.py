"""What truncation loses, against the roughness of the noise."""

from typing import Any

import plotly.graph_objects as go

from spdecore.core.arrays import Array
from spdecore.plots.style import VERMILION, figure, line, points


def lost_shares(hursts: Array, lost: Array, hurst: float, its_loss: float) -> go.Figure:
    """The share of the temporal variation that is `lost` at each Hurst index, with one of them marked."""
    traces = [line(hursts, lost, "lost", VERMILION), points([hurst], [its_loss], "now", VERMILION, size=13)]
    axes: dict[str, Any] = {
        "xaxis": {"range": [0.24, 1.0]},
        "yaxis": {"range": [-0.05, 1.05], "tickformat": ".0%", "dtick": 0.5},
    }
    return figure(traces, "Hurst index H", "lost", showlegend=False, margin={"t": 6}, **axes)
