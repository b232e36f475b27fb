"""Pictures of the modes of the damped wave equation."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from spdecore.models.wave_modes import Oscillators
from spdecore.plots.style import BLUE, GREY, ORANGE, SERIES, figure, line, logarithmic, points


def autocorrelations(modes: Oscillators, numbers: Sequence[int]) -> go.Figure:
    """Some modes against their own past, for a time between the first's memory and the last's."""
    lags = np.linspace(0, 3 / np.sqrt(modes.decay(np.array([numbers[0], numbers[-1]])).prod()), 801)
    traces = []
    for k, colour in zip(map(np.array, numbers), SERIES, strict=False):
        name, dash = (f"{k} oscillates", "solid") if modes.oscillates(k) else (f"{k} creeps", "dash")
        traces.append(line(lags, modes.response(k, lags)[0], f"mode {name}", colour, dash=dash))
    return figure(traces, "lag in time", "autocorrelation")


def decay_rates(modes: Oscillators, count: int) -> go.Figure:
    """How fast each of the first modes forgets, beside the heat equation's rates."""
    k = np.unique(np.geomspace(1, count, 60).round())
    rates, ringing = modes.decay(k), modes.oscillates(k)
    traces = [line(k, modes.rate(k), "without inertia", GREY, dash="dash", width=1.5)]
    for chosen, name, colour, symbol in (
        (~ringing, "creeps", BLUE, "circle"),
        (ringing, "oscillates", ORANGE, "diamond"),
    ):
        if chosen.any():
            traces.append(points(k[chosen], rates[chosen], name, colour, symbol=symbol, size=8))
    span = modes.rate(k)[-1] / rates.min()
    return figure(traces, "mode k", "rate of decay", xaxis=logarithmic(count), yaxis=logarithmic(span))
