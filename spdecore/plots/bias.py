"""The size of a scheme's bias against its cut-off, on logarithmic axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.assessment import SMALL_BIAS
from spdecore.analysis.bias import Bias, bias_of
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_CUTOFF
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.plots.schemes import look_of
from spdecore.plots.style import GREY, figure, line, points

_FLOOR = 1e-4


def bias_curves(
    model: Model,
    grid: Grid,
    schemes: Scheme | Sequence[Scheme] | None = None,
    variation: str = "temporal",
    initial: Initial = None,
) -> go.Figure:
    """The size of the bias of truncation against K, and of replacement against L, from the exact theory.

    A diamond marks the least cut-off with a bias under 0.1 standard deviations.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        schemes: A `Truncation` or a `Replacement` for each panel, whose own cut-off is marked with a dot.
            The default is a panel of each kind, with no dot.
        variation: "temporal" or "spatial".
        initial: "stationary" or "zero". A profile has the noise of "zero", and counts as that.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> figure = plots.bias_curves(sc.HeatEquation(), sc.Grid(M=10, N=1000), sc.Truncation(K=300))
        >>> figure.layout.xaxis.title.text
        'K'
    """
    bias = bias_of(model, grid, variation, initial)
    given = (Truncation(1), Replacement(1)) if schemes is None else schemes
    listed = list(given) if isinstance(given, Sequence) else [given]
    if not listed or not all(isinstance(scheme, Truncation | Replacement) for scheme in listed):
        raise ParameterError(f"schemes must be Truncation or Replacement, which have a cut-off, not {schemes!r}.")
    traces: list[go.Scatter] = []
    layout: dict[str, Any] = {}
    for panel, scheme in enumerate(listed):
        suffix = str(panel + 1) if panel else ""
        drawn, axis = _panel(bias, scheme, marked=schemes is not None, suffix=suffix)
        traces += drawn
        gap = 0.05 if panel else 0.0
        layout[f"xaxis{suffix}"] = {
            **axis,
            "anchor": "y",
            "domain": [panel / len(listed) + gap, (panel + 1) / len(listed)],
        }
    sizes = [size for trace in traces for size in trace.y]
    heights = {"type": "log", "dtick": 1, "range": [math.log10(_FLOOR) - 0.2, math.log10(max(1.0, *sizes)) + 0.3]}
    note = f"Sizes under {_FLOOR:g} are drawn at {_FLOOR:g}." if min(sizes) <= _FLOOR else ""
    return figure(traces, y="|bias|, in standard deviations", height=440, note=note, yaxis=heights, **layout)


def _panel(bias: Bias, scheme: Scheme, marked: bool, suffix: str) -> tuple[list[go.Scatter], dict[str, Any]]:
    """The traces of one scheme, and its axis."""
    if isinstance(scheme, Truncation):
        letter, chosen, least, bias_at = "K", scheme.K, bias.least_K(SMALL_BIAS), bias.truncation
    else:
        assert isinstance(scheme, Replacement)
        letter, chosen, least, bias_at = "L", scheme.L, bias.least_L(SMALL_BIAS), bias.replacement  # type: ignore[assignment]
    largest = min(4 * max(chosen, least or MAX_CUTOFF, 3), MAX_CUTOFF)
    cutoffs = np.unique([*np.geomspace(1, largest, 40).round().astype(np.int64), chosen, least or chosen]).tolist()
    sizes = {cutoff: max(abs(bias_at(cutoff)), _FLOOR) for cutoff in cutoffs}
    colour, dash = look_of(scheme)
    place: dict[str, Any] = {"xaxis": f"x{suffix}"}
    guide: dict[str, Any] = {**place, "showlegend": not suffix}
    traces = [
        line(cutoffs, list(sizes.values()), type(scheme).__name__, colour, dash=dash, **place),
        line([1, largest], [SMALL_BIAS] * 2, f"enough: {SMALL_BIAS:g}", GREY, width=1, **guide),
    ]
    if bias.exact.limit_variance is not None:
        grid_offset = max(abs(bias.exact.z / (bias.exact.spread or 1.0)), _FLOOR)
        traces.insert(1, line([1, largest], [grid_offset] * 2, "grid's offset", GREY, dash="dot", **guide))
    if marked:
        traces.append(points([chosen], [sizes[chosen]], f"yours: {letter} = {chosen:,}", colour, size=12, **place))
    if least is not None:
        name = f"least: {letter} = {least:,}"
        traces.append(points([least], [sizes[least]], name, colour, symbol="diamond-open", size=14, **place))
    return traces, {"title": {"text": letter}, "type": "log", "dtick": "D2" if largest < 100 else 1}
