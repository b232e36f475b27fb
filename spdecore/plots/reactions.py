"""Pictures of a reaction-diffusion equation."""

import dataclasses

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.fronts import invaded_length
from spdecore.analysis.patterns import peak_heights, settled_values
from spdecore.analysis.reactions import gibbs_density
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.field import Field
from spdecore.core.sites import ends_of
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.plots.fields import TIME, heatmap
from spdecore.plots.style import BLUE, ORANGE, SAMPLED, figure, line, translucent
from spdecore.plots.thinning import LINE_POINTS, spaced

_BINS = 50
#: The Gibbs curve is the mean over this many positions.
_POSITIONS = 25


def value_histogram(model: ReactionDiffusionEquation, field: Field, pooled: Array | None = None) -> go.Figure:
    """The values at the inner sites after the first fifth of the time, against the Gibbs law if there is one.

    `pooled` holds such values of many runs, by [run, time, site].
    """
    values = settled_values(field)
    reach = 1.05 * float(np.abs(values).max()) or 1.0
    density, edges = np.histogram(values, _BINS, (-reach, reach), density=True)
    # Steps and not bars, which the browser can move during a drag.
    steps = np.repeat(edges, 2)[1:-1]
    traces = [line(steps, np.repeat(density, 2), "this run", BLUE, width=1)]
    levels, inner, note = np.linspace(-reach, reach, 201), field.x[1:-1], ""
    try:
        middles = ((np.arange(_POSITIONS) + 0.5) * inner.size / _POSITIONS).astype(int)
        traces.append(line(levels, gibbs_density(model, levels, inner[middles]), "Gibbs law", ORANGE, width=3))
        note = "The Gibbs law is where they settle in the very long run."
    except LimitError:
        note = "The Gibbs law is too narrow to draw. Raise σ² or lower θ₂."
    except ParameterError:
        note = "Only additive noise, with a reaction that holds the field on both sides, has a Gibbs law."
    if pooled is not None and pooled.size:
        density = np.histogram(pooled, edges)[0] / (pooled.size * np.diff(edges))
        shade = {"fill": "tozeroy", "fillcolor": translucent(BLUE, 0.35), "meta": SAMPLED}
        traces.append(line(steps, np.repeat(density, 2), f"{len(pooled)} runs", BLUE, width=0, **shade))
    return figure(traces, "value of X", "density", note=note, showlegend=True)


def invasion(field: Field, speed: float | None) -> go.Figure:
    """The invaded length against time, and what two fronts at a `speed` would make of it."""
    shown = spaced(field.t.size, LINE_POINTS)
    t, length = field.t[shown], invaded_length(field)[shown]
    traces = [line(t, length, "this run", BLUE)]
    if speed is not None:
        ideal = np.minimum(length[0] + 2 * speed * t, 1.0)
        traces.append(line(t, ideal, f"two fronts at the speed {speed:.3g}", ORANGE, dash="dash"))
    return figure(traces, TIME, "length where |X| > ½", yaxis={"range": [0, 1.03]}, showlegend=True)


def peak_through_time(field: Field) -> go.Figure:
    """The largest |X| against time, on a logarithmic axis unless it is zero throughout."""
    shown = spaced(field.t.size, LINE_POINTS)
    t, peaks = field.t[shown], peak_heights(field)[shown]
    if not peaks.any():
        return figure([line(t, peaks, "this run", BLUE)], TIME, "largest |X|")
    t, peaks = t[peaks > 0], peaks[peaks > 0]
    return figure([line(t, peaks, "this run", BLUE)], TIME, "largest |X|", yaxis={"type": "log"})


def has_logarithm(field: Field) -> bool:
    """Whether a field is positive, but for ends that are held at zero."""
    return bool(field.values[:, _free_sites(field)].min() > 0)


def _free_sites(field: Field) -> slice:
    ends = ends_of(field)
    return slice(1, -1) if ends is not None and ends.held else slice(None)


def logarithm(field: Field) -> go.Figure:
    """log X in colour, less its mean over x at each time. The field must be one that `has_logarithm`."""
    inner = _free_sites(field)
    heights = np.log(field.values[:, inner])
    heights -= heights.mean(axis=1, keepdims=True)
    return heatmap(dataclasses.replace(field, x=field.x[inner], values=heights, ends="open"), label="log X")


def shares_of_peak(field: Field) -> go.Figure:
    """|X| in colour, over its largest value at each time."""
    peaks = peak_heights(field)[:, None]
    shares = np.abs(field.values) / np.where(peaks > 0, peaks, 1.0)
    return heatmap(dataclasses.replace(field, values=shares), label="X / peak", limits=(0.0, 1.0))
