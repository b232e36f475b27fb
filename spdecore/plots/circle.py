"""The Brownian mean of a field on the circle, and the covariance of the rest."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core.arrays import Array
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.plots.fields import TIME
from spdecore.plots.style import GREY, SAMPLED, SERIES, figure, line, points, shaded
from spdecore.plots.thinning import LINE_POINTS, compact, spaced, thinning_note
from spdecore.studies.circle import SampleCovariance, brownian_reach, centred_covariance

_CURVE_POINTS, _DOTS = 241, 33


def mean_path(model: PeriodicHeatEquation, t: Array, mean: Array, colour: str) -> go.Figure:
    """The mean round the circle through time, inside the 95% band of α times a Brownian motion."""
    coarse = t[-1] * np.linspace(0, 1, 61) ** 2
    reach = brownian_reach(model, coarse)
    shown = spaced(t.size, LINE_POINTS)
    traces = [
        shaded(coarse, mean[0] - reach, mean[0] + reach, "95% band"),
        line(t[shown], compact(mean[shown]), "mean", colour, width=1.3),
    ]
    return figure(traces, TIME, "mean of X", note=thinning_note(times=(shown.size, t.size)), showlegend=False)


def settling_covariance(
    model: PeriodicHeatEquation, times: Array, initial: str, sample: SampleCovariance | None
) -> go.Figure:
    """The centred part's covariance against distance: true at each time, stationary, and sampled if it is there."""
    r = np.linspace(0, math.tau, _CURVE_POINTS)
    traces = [line(r, centred_covariance(model, 0.0, r, "stationary"), "stationary", GREY, dash="dash", width=4)]
    note = ""
    for i, (t, colour) in enumerate(zip(times.tolist(), SERIES, strict=False)):
        name = f"t = {t:.3g}"
        traces.append(line(r, centred_covariance(model, t, r, initial), name, colour, width=1.5, legendgroup=name))
        if sample is not None:
            shown = spaced(sample.r.size, _DOTS)
            bars = {"array": 2 * sample.stderr[i, shown], "thickness": 1, "width": 0}
            more: dict[str, Any] = {"error_y": bars, "showlegend": False, "legendgroup": name, "meta": SAMPLED}
            traces.append(points(sample.r[shown], sample.values[i, shown], f"{name}, sampled", colour, size=6, **more))
            note = thinning_note(distances=(shown.size, sample.r.size))
    ticks = {"tickvals": np.linspace(0, math.tau, 5), "ticktext": ["0", "π/2", "π", "3π/2", "2π"]}
    return figure(traces, "distance r round the circle", "covariance of the centred part", note=note, xaxis=ticks)
