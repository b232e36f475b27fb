"""Pictures of estimates, their intervals, and the check of fit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtr

from spdecore.analysis.bands import Z95
from spdecore.core import checks
from spdecore.inference.coverage import Replicates
from spdecore.inference.estimates import Estimate
from spdecore.inference.fitting import Fit
from spdecore.plots.style import BLUE, GREY, ORANGE, SKY, figure, line, points

#: The parameters of the heat equation, then two combinations of them, then those of the wave equation.
SYMBOLS = {"sigma2": "σ²", "theta2": "θ₂", "theta1": "θ₁", "theta0": "θ₀", "sigma0_sq": "σ₀²", "kappa": "κ"}
SYMBOLS |= {"eta1": "η₁", "eta2": "η₂", "xi2": "ξ₂", "xi1": "ξ₁", "xi0": "ξ₀"}
ESTIMATORS = {"volatility": "Squared increments", "parabolic": "Heat fit", "hyperbolic": "Wave fit"}
_LOOKS = {"volatility": (SKY, "square"), "parabolic": (ORANGE, "circle"), "hyperbolic": (BLUE, "diamond")}


def intervals(
    estimates: Mapping[str, Mapping[str, Estimate]], truth: Mapping[str, float], names: Sequence[str]
) -> go.Figure:
    """A row for each named parameter, on its own scale, with each estimator's interval and any true value."""
    traces: list[go.Scatter] = []
    layout: dict[str, Any] = {}
    for row, name in enumerate(names):
        suffix, ends = str(row + 1) if row else "", []
        place: dict[str, Any] = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": name == "kappa"}
        if name in truth:
            ends.append(truth[name])
            traces.append(line([truth[name]] * 2, [-1.8, 1.8], "truth", GREY, legendgroup="truth", **place))
        for height, (estimator, found) in zip((1, 0, -1), estimates.items(), strict=True):
            if (estimate := found.get(name)) is not None:
                ends += estimate.interval or [estimate.value]
                colour, mark = _LOOKS[estimator]
                bar = _bars([estimate.stderr or 0.0], colour, 2)
                style = {"symbol": mark, "error_x": bar, "hoverinfo": "x+name", "legendgroup": estimator, **place}
                traces.append(points([estimate.value], [height], ESTIMATORS[estimator], colour, **style))
        margin = 0.08 * float(np.ptp(ends)) or 0.2 * abs(ends[0]) or 1.0
        layout[f"xaxis{suffix}"] = {
            "anchor": f"y{suffix}",
            "range": [min(ends) - margin, max(ends) + margin],
            "tickfont": {"size": 11},
            "nticks": 6,
            "zeroline": False,
        }
        layout[f"yaxis{suffix}"] = {
            "anchor": f"x{suffix}",
            "domain": [1 - (row + 0.62) / len(names), 1 - row / len(names)],
            "range": [-1.8, 1.8],
            "tickvals": [0],
            "ticktext": [f"<b>{SYMBOLS[name]}</b>  "],
            "zeroline": False,
            "fixedrange": True,
        }
    return figure(traces, height=460, **layout)


def replicated_intervals(found: Replicates, name: str, truth: float | None) -> go.Figure:
    """Each sample's interval, marked by whether it holds the truth."""
    stated, numbers = found.stderr > 0, np.arange(1, found.values.size + 1)
    covers = stated if truth is None else found.covers(truth)
    groups = [
        ("interval" if truth is None else "holds the truth", covers, BLUE, "circle"),
        ("misses it", stated & ~covers, ORANGE, "x"),
        ("no interval", ~stated, GREY, "circle-open"),
    ]
    traces = [
        points(
            numbers[i], found.values[i], label, colour, symbol=mark, size=5, error_y=_bars(found.stderr[i], colour, 1)
        )
        for label, i, colour, mark in groups
        if i.any()
    ]
    if truth is not None:
        traces.append(line([0, numbers.size + 1], [truth] * 2, "truth", GREY))
    return figure(traces, "sample", f"estimate of {SYMBOLS[name]}", height=360, showlegend=True)


def increment_correlations(fits: Fit | Sequence[Fit]) -> go.Figure:
    """The autocorrelation of the increments in time: observed, and under each fit. One that fits meets the points.

    Args:
        fits: One result of `fit`, or the parabolic and the hyperbolic fit of the same field.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> [trace.name for trace in plots.increment_correlations(sc.fit(field, "parabolic")).data]
        ['Heat fit', 'observed']
    """
    fits = _listed(fits)
    first = fits[0].check
    dashes = {"parabolic": "solid", "hyperbolic": "dash"}
    traces = [
        line(fit.check.lags, fit.check.fitted, ESTIMATORS[fit.kind], _LOOKS[fit.kind][0], dash=dashes[fit.kind])
        for fit in fits
    ]
    traces.append(points(first.lags, first.observed, "observed", GREY))
    return figure(traces, "lag, in steps", "autocorrelation of increments", height=360, xaxis={"dtick": 1})


def residual_histograms(fits: Fit | Sequence[Fit]) -> go.Figure:
    """The whitened residuals of each fit against the standard normal law, on a scale that shows the tails.

    Args:
        fits: One result of `fit`, or the parabolic and the hyperbolic fit of the same field.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> [trace.name for trace in plots.residual_histograms(sc.fit(field, "parabolic")).data]
        ['N(0, 1)', 'Heat fit']
    """
    fits = _listed(fits)
    edges = np.linspace(-6, 6, 49)
    centres, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    size = fits[0].check.residuals.size
    traces = [line(centres, np.diff(ndtr(edges)) / width, "N(0, 1)", GREY, dash="dash")]
    beyond = 0
    for fit in fits:
        counts = np.histogram(fit.check.residuals, edges)[0]
        beyond = max(beyond, size - int(counts.sum()))
        colour, mark = _LOOKS[fit.kind]
        seen = counts > 0
        traces.append(
            points(centres[seen], counts[seen] / size / width, ESTIMATORS[fit.kind], colour, symbol=mark, size=6)
        )
    note = f"Up to {beyond:,} of the {size:,} lie beyond ±6 and are not drawn." if beyond else ""
    heights = {"type": "log", "dtick": 1, "range": [np.log10(0.3 / size / width), 0.3]}
    return figure(traces, "whitened residual", "density", height=360, note=note, yaxis=heights)


def _listed(fits: Fit | Sequence[Fit]) -> list[Fit]:
    listed = list(fits) if isinstance(fits, Sequence) and fits else [fits]
    return [checks.instance("fits", fit, Fit, 'fit(field, "parabolic")') for fit in listed]


def _bars(stderr: Any, colour: str, thickness: float) -> dict[str, Any]:
    return {"array": Z95 * np.asarray(stderr), "color": colour, "thickness": thickness, "width": 0}
