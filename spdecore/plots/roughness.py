"""Increments against their lag, on logarithmic axes where a Hölder exponent is a slope."""

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.roughness import Roughness
from spdecore.plots.style import BLUE, GREY, ORANGE, figure, line, logarithmic, points


def roughness_curve(
    measured: Roughness, theory: Roughness | None = None, exponent: float | None = None, *, colour: str = BLUE
) -> go.Figure:
    """The measured increments and their fitted line, with the model's own curve and its limiting `exponent`."""
    ends = measured.lags[[0, -1]]
    fitted = measured.scale * ends**measured.exponent
    traces = [
        points(measured.lags, measured.increments, "measured", colour, size=8, zorder=1),
        line(ends, fitted, f"fit: slope {measured.exponent:z.3f}", colour, dash="dot", width=1.5),
    ]
    if theory is not None:
        traces.append(line(theory.lags, theory.increments, f"theory: slope {theory.exponent:z.3f}", ORANGE))
    if exponent is not None:
        limit = (theory or measured).increments[0] * (ends / ends[0]) ** exponent
        traces.append(line(ends, limit, f"Hölder exponent {exponent:.3g}", GREY, dash="dash", width=1.5))
    heights = np.concatenate([trace.y for trace in traces])
    return figure(
        traces,
        f"lag in {measured.along}",
        "root mean square increment",
        height=420,
        xaxis=logarithmic(ends[1] / ends[0]),
        yaxis=logarithmic(heights.max() / heights.min()),
    )
