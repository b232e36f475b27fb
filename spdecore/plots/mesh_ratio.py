"""How finite differences miss the quadratic variations, and what that does to an estimate."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.inference.diffusivity import DiffusivityEstimate
from spdecore.plots.schemes import look_of
from spdecore.plots.style import GREEN, GREY, SAMPLED, SERIES, figure, line, points, translucent
from spdecore.studies.mesh_ratio import RIGHT_C, SampledRatio, fine_grid_ratio, stability_limit

#: The range of c on the chart.
SMALLEST_C, LARGEST_C = 0.01, 100.0

_CLASSIC = {0.0: "triangle-up", 0.5: "circle", 1.0: "square"}
_LOWEST, _HIGHEST = 0.06, 6.0


def mesh_ratio_curves(variation: str = "temporal", theta: float = 0.5) -> go.Figure:
    """A quadratic variation under finite differences, over its true value, against the mesh ratio c = θ₂Δ/δ².

    The curves are those of the stationary schemes on an infinitely fine grid, where c and Θ alone decide the bias.

    Args:
        variation: "temporal" or "spatial".
        theta: A Θ to draw beside the explicit, the Crank-Nicolson and the implicit scheme.

    Returns:
        A Plotly figure.

    Examples:
        >>> from spdecore import plots
        >>> [trace.name for trace in plots.mesh_ratio_curves("spatial", theta=0.25).data[3:]]
        ['explicit', 'Crank-Nicolson', 'implicit', 'Θ = 0.25']
    """
    variation = "temporal" if checks.in_time("variation", variation) else "spatial"
    return ratio_curves(variation, checks.real("theta", theta, 0, 1), None, ())


def ratio_curves(
    variation: str, theta: float, chosen: tuple[float, float] | None, sampled: Sequence[SampledRatio]
) -> go.Figure:
    """A variation over its true value against c, for the classic schemes and `theta`. `chosen` is a (c, ratio)."""
    low, high = _LOWEST, _HIGHEST
    if chosen is not None:
        low, high = min(low, chosen[1] / 1.3), max(high, chosen[1] * 1.3)
    left, right, edge = SMALLEST_C / 1.2, LARGEST_C * 1.2, stability_limit(0.0)
    quiet: dict[str, Any] = {"showlegend": False, "hoverinfo": "skip"}
    shade = {"fill": "toself", "fillcolor": translucent(GREY, 0.16), **quiet}
    traces = [
        line([edge, right, right, edge], [low, low, high, high], "explicit is unstable", GREY, width=0, **shade),
        line([RIGHT_C] * 2, [low, high], "c = 1/(π − 2)", GREY, width=1, **quiet),
        line([left, right], [1, 1], "true", GREEN, **quiet),
    ]
    for each in dict.fromkeys([*_CLASSIC, theta]):
        colour, dash = look_of(FiniteDifference(each))
        c = _stable_range(left, right, stability_limit(each))
        name = FiniteDifference(each).name
        traces.append(
            line(c, fine_grid_ratio(variation, each, c), name, colour, dash=dash, width=2.5, legendgroup=name)
        )
        if dots := [dot for dot in sampled if (dot.variation, dot.theta) == (variation, each)]:
            bars = {"array": [2 * dot.stderr for dot in dots], "thickness": 1, "width": 0}
            more: dict[str, Any] = {"error_y": bars, "showlegend": False, "legendgroup": name, "meta": SAMPLED}
            x, y = [dot.c for dot in dots], [dot.value for dot in dots]
            traces.append(points(x, y, f"{name}, simulated", colour, symbol=_CLASSIC[each], **more))
    if chosen is not None:
        colour = look_of(FiniteDifference(theta)).colour
        yours = points([chosen[0]], [chosen[1]], "yours", colour, symbol="circle-open", size=18, showlegend=False)
        traces.append(yours.update(marker_line_width=3))
    return figure(
        traces,
        "c = θ₂Δ/δ²",
        f"{variation} variation / true",
        xaxis={"type": "log", "range": np.log10([left, right]).tolist(), "dtick": 1},
        yaxis={"type": "log", "range": np.log10([low, high]).tolist(), **_ratio_ticks(low, high)},
        annotations=[
            _label("explicit is unstable", right, 1, "right", "top"),
            _label("1/(π − 2)", RIGHT_C, 0, "left", "bottom"),
        ],
    )


def refinement(sizes: Sequence[int], ratios: Mapping[str, Sequence[float]], theta: float, c: float) -> go.Figure:
    """Each variation over its true value against M, at a fixed c, with the level that it tends to."""
    ends = [sizes[0], sizes[-1]]
    traces = [line(ends, [1, 1], "true", GREEN)]
    for (variation, values), colour in zip(ratios.items(), SERIES, strict=False):
        limit = float(fine_grid_ratio(variation, theta, c))
        traces.append(line(ends, [limit] * 2, f"{variation} limit", colour, dash="dash", width=1, showlegend=False))
        traces.append(line(sizes, values, variation, colour, mode="lines+markers"))
    axes: dict[str, Any] = {"xaxis": {"type": "log", "tickvals": sizes[::2]}, "yaxis": {"rangemode": "tozero"}}
    return figure(traces, "space intervals M", "variation / true", **axes)


def diffusivity_estimates(estimates: Mapping[str, tuple[Sequence[DiffusivityEstimate], str]], true: float) -> go.Figure:
    """Each named scheme's (estimates, colour), one for each method, with two standard errors either way."""
    methods = [estimate.method for estimate in next(iter(estimates.values()))[0]]
    rows, ends = np.arange(len(methods)), [len(methods) - 0.5, -0.5]
    traces = [line([true] * 2, ends, "true θ₂", GREY, dash="dash")]
    for i, (name, (found, colour)) in enumerate(estimates.items()):
        bars = {"array": [2 * estimate.stderr for estimate in found]}
        shift = 0.3 * (i - (len(estimates) - 1) / 2)
        traces.append(points([estimate.value for estimate in found], rows + shift, name, colour, size=11, error_x=bars))
    axis = {"tickvals": rows, "ticktext": methods, "range": ends, "zeroline": False, "showgrid": False}
    return figure(traces, "estimate of θ₂", "method", height=260, yaxis=axis)


def _stable_range(left: float, right: float, limit: float) -> Array:
    """Values of c that crowd towards the limit, where the curves shoot up."""
    if limit > right:
        return np.geomspace(left, right, 60)
    return limit / (1 + np.geomspace(limit / left - 1, 1e-4, 80))


def _ratio_ticks(low: float, high: float) -> dict[str, Any]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    return {"tickvals": [float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)]}


def _label(text: str, c: float, y: float, xanchor: str, yanchor: str) -> dict[str, Any]:
    place = {"x": math.log10(c), "y": y, "yref": "paper", "xanchor": xanchor, "yanchor": yanchor}
    return {"text": text, "showarrow": False, "font": {"size": 13}, **place}
