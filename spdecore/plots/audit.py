"""The pictures of an audit: what each mode was measured to do, and the fingerprint."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from spdecore.auditing.checks import CLEAR, modes_label, period_label
from spdecore.auditing.report import AuditReport
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.gaussian.schemes.exact import Exact
from spdecore.plots.fields import colourbar
from spdecore.plots.style import BLUE, GREEN, GREY, ORANGE, SIGNED, UNCHECKED, figure, line, points, translucent

#: The colours reach at least and at most so many doublings of the variance, either way.
_LEAST_DOUBLINGS, _MOST_DOUBLINGS = 1, 10
#: Modes are averaged in at most about so many shells of |k|.
_MOST_SHELLS = 80


def measured_modes(report: AuditReport) -> go.Figure:
    """Each mode's measured rate and noise against its wave number, beside the claim and the named scheme.

    Points that follow the scheme's curve come from a correct code. Where that curve follows the claim, the code can be
    trusted, and those scales are shaded. The bars are two standard errors. If the samples show no rates, as when only
    the last time is saved, the figure shows each mode's variance.

    Args:
        report: The result of `audit`.

    Returns:
        The figure, with the rate on the left and the noise on the right.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=200, T=0.1), sc.FiniteDifference(1.0), seed=1)
        >>> figure = plots.measured_modes(sc.audit(field, sc.HeatEquation()))
        >>> [trace.name for trace in figure.data if trace.showlegend]
        ['trusted', 'the equation', 'the named scheme', 'measured']
    """
    measured = checks.instance("report", report, AuditReport, "audit(samples, model)").measured
    # A rate is the logarithm of α, and means little unless α is clearly positive.
    has_rate = np.ma.filled(measured.alpha > 2 * measured.alpha_error, False)
    is_silent = np.ma.getmaskarray(measured.alpha) & (measured.variance.data < 1e-8 * measured.variance.max())
    shells, notes = _shells(measured.k), []
    if has_rate.sum() < 3:
        panels, shown = {"variance": "variance that one interval adds"}, np.full(has_rate.size, True)
        notes.append("These samples show no rates, so this is each mode's variance.")
    else:
        panels, shown = {"rate": "rate of decay", "noise": "noise intensity"}, has_rate
        if hidden := int((~has_rate & ~is_silent).sum()):
            notes.append(f"Left out: {hidden:,} of {has_rate.size:,} modes, too fast to show a rate.")
    if shells.max() + 1 < np.unique(measured.k).size:
        notes.append("Modes are averaged in shells of |k|.")

    everywhere = np.full(shells.size, True)
    k = _by_shell(measured.k, shells, everywhere)
    reach = 1.03 * float(k[-1])
    traces, layout = [], dict[str, Any]()
    for number, (name, title) in enumerate(panels.items()):
        values, errors = (
            np.ma.filled(getattr(measured, name), np.nan),
            np.ma.filled(getattr(measured, f"{name}_error"), np.nan),
        )
        seen = shown
        if name == "noise":  # a mode that never moves has no rate, but its noise is plainly 0
            values, errors, seen = np.where(is_silent, 0.0, values), np.where(is_silent, 0.0, errors), shown | is_silent
        found = _by_shell(values, shells, seen)
        bars = 2 * np.sqrt(_by_shell(errors**2, shells, seen) / np.maximum(np.bincount(shells, seen), 1))
        claimed = _by_shell(getattr(measured, f"claimed_{name}"), shells, everywhere)
        expected = _by_shell(np.ma.filled(getattr(measured, f"scheme_{name}"), np.nan), shells, everywhere)
        has_point, has_curve = ~np.isnan(found), ~np.isnan(expected)
        low, high = _range(found[has_point], claimed[has_point], expected[has_curve][:3])

        suffix = "2" if number else ""
        place: dict[str, Any] = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": not number}
        if report.trusted_below > 0:
            edge = min(report.trusted_below, reach)
            fill: dict[str, Any] = {"fill": "toself", "fillcolor": translucent(GREEN, 0.16), "hoverinfo": "skip"}
            traces.append(line([0, edge, edge, 0], [low, low, high, high], "trusted", GREEN, width=0, **fill, **place))
        traces.append(line(k, claimed, "the equation", GREY, dash="dash", **place))
        if has_curve.any():
            label = "exact values on this grid" if report.diagnosis.scheme == Exact() else "the named scheme"
            traces.append(line(k[has_curve], expected[has_curve], label, ORANGE, **place))
        error_bars = {"array": bars[has_point], "thickness": 1, "width": 0}
        traces.append(points(k[has_point], found[has_point], "measured", BLUE, size=6, error_y=error_bars, **place))
        span = [0, 1] if len(panels) == 1 else [0.56, 1] if number else [0, 0.44]
        across = {"domain": span, "anchor": f"y{suffix}", "range": [-0.02 * reach, reach]}
        layout[f"xaxis{suffix}"] = {"title": {"text": "wave number |k|"}, **across}
        layout[f"yaxis{suffix}"] = {"title": {"text": title}, "anchor": f"x{suffix}", "range": [low, high]}
    return figure(traces, note=" ".join(notes), **layout)


def _shells(k: Array) -> Integers:
    """A number for each mode: that of its wave number, or of its shell if there are many. Both ends keep their own."""
    keys = k
    if np.unique(k).size > _MOST_SHELLS:
        keys = np.ceil(_MOST_SHELLS * k / k[-1]) + (k == k[-1])
    return np.unique(keys, return_inverse=True)[1]


def _by_shell(values: Array, shells: Integers, shown: NDArray[np.bool_]) -> Array:
    """The mean of the shown values in each shell, or NaN."""
    counts = np.bincount(shells, shown)
    return np.bincount(shells, np.where(shown, values, 0.0)) / np.where(counts > 0, counts, np.nan)


def _range(*shown: Array) -> tuple[float, float]:
    """An axis that holds 0 and these values. A curve may leave it where there are no points."""
    values = np.concatenate([[0.0], *shown])
    pad = 0.1 * (float(np.ptp(values)) or 1.0)
    return float(values.min()) - pad / 2, float(values.max()) + 2 * pad


def fingerprint(report: AuditReport) -> go.Figure:
    """The variance of audited samples over the true one, by scale in time (across) and in space (up).

    A right simulator is grey all over. Blue is too little variance and red too much, and a bold ratio with a star is
    beyond chance. A wrong factor colours every cell alike, and a scheme's own error grows towards the fine scales.

    Args:
        report: The result of `audit`.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=200), sc.Truncation(K=25), seed=1)
        >>> figure = plots.fingerprint(sc.audit(field, sc.HeatEquation(), diagnose=False))
        >>> figure.data[0].customdata.shape
        (5, 5)
    """
    found = checks.instance("report", report, AuditReport, "audit(samples, model)").fingerprint
    rows, columns = found.ratios.shape
    doublings = np.log2(np.clip(found.ratios, 2.0**-_MOST_DOUBLINGS, 2.0**_MOST_DOUBLINGS))
    reach = max(_LEAST_DOUBLINGS, math.ceil(np.abs(doublings).max()))
    labels = [
        [f"<b>{ratio:.3g}*</b>" if abs(z) > CLEAR else f"{ratio:.3g}" for ratio, z in zip(ratios, scores, strict=True)]
        for ratios, scores in zip(found.ratios, found.z, strict=True)
    ]
    ticks = {"tickvals": [-reach, 0, reach], "ticktext": [f"1/{2**reach}", "1", f"{2**reach}"]}
    cells = go.Heatmap(
        x=np.arange(columns),
        y=np.arange(rows),
        z=doublings,
        customdata=found.ratios,
        text=labels,
        texttemplate="%{text}",
        textfont={"size": 14},
        hovertemplate="%{customdata:.4g} times the true variance<extra></extra>",
        colorscale=SIGNED,
        zmin=-reach,
        zmax=reach,
        xgap=2,
        ygap=2,
        colorbar={**colourbar("ratio"), **ticks},
        **UNCHECKED,
    )
    bare = {"showgrid": False, "zeroline": False, "fixedrange": True}
    periods = [period_label(each) for each in found.periods]
    modes = [modes_label(each).partition(" ")[2] for each in found.modes]
    return figure(
        [cells],
        "period in time steps: slow to fast",
        "modes in space: coarse to fine",
        xaxis={**bare, "tickvals": list(range(columns)), "ticktext": periods},
        yaxis={**bare, "tickvals": list(range(rows)), "ticktext": modes},
        margin={"t": 6},
    )
