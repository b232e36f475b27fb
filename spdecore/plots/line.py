"""Pictures for the heat equation on the line."""

import math
from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.inference.line_study import CovarianceCheck, Estimates
from spdecore.plots.style import BLUE, GREY, ORANGE, SERIES, bars, figure, line, shaded
from spdecore.plots.thinning import compact, spaced, thinning_note

_POINTS = 1001


def ladder(axis: Array, paths: Mapping[str, Array], title: str) -> go.Figure:
    """Named paths one below the other, each centred and scaled to the same height."""
    shown = spaced(axis.size, _POINTS)
    traces = []
    for rung, (name, path) in enumerate(paths.items()):
        height = (path - (path.max() + path.min()) / 2) / (float(np.ptp(path)) or 1.0) - rung
        traces.append(line(axis[shown], compact(height[shown]), name, SERIES[rung], width=1.4, hoverinfo="x+name"))
    note = thinning_note(points=(shown.size, axis.size))
    return figure(traces, title, "X, shifted and scaled", height=460, note=note, yaxis={"showticklabels": False})


def covariance_curve(check: CovarianceCheck, title: str) -> go.Figure:
    """A sample covariance against the closed form, inside the band that chance allows."""
    shown = spaced(check.axis.size, _POINTS)
    axis, true, half = check.axis[shown], check.true[shown], Z95 * check.stderr[shown]
    traces = [
        shaded(axis, true - half, true + half, "95% band"),
        line(axis, true, "closed form", ORANGE),
        line(axis, check.sample[shown], "sample", BLUE, width=1.4),
    ]
    note = thinning_note(points=(shown.size, check.axis.size))
    return figure(traces, title, "covariance", note=note, legend={"traceorder": "reversed"})


def estimate_histogram(estimates: Estimates, truth: float, method: str) -> go.Figure:
    """The estimates of the diffusivity, against the normal law that their standard error promises."""
    values = estimates.values
    sampled = bars(values, "estimates", BLUE)
    # The standard error is a share of the estimate, so at the truth it is that share of the truth.
    deviation = estimates.stderr * truth / values.mean()
    z = np.linspace(-4, 4, 81)
    promised = np.exp(-(z**2) / 2) / (deviation * math.sqrt(2 * math.pi))
    top = 1.05 * max(max(sampled.y), promised.max())
    traces = [
        sampled,
        line(truth + deviation * z, promised, "promised", ORANGE),
        line([truth, truth], [0, top], "true θ₂", GREY, dash="dash"),
    ]
    return figure(traces, f"{method} estimate of θ₂", "density", height=360)
