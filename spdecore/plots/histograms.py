"""Histograms of a quadratic variation against its exact law and a reference law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.theory import Moments, qv_theory
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.plots.schemes import Look, look_of, scheme_name
from spdecore.plots.style import GREY, SAMPLED, bars, figure, line, translucent
from spdecore.studies.variations import QVStudy

_TALLEST = 1.2
#: The name of the grey curve, by what it stands for.
REFERENCES = {"limit": "N(0, 1) limit", "exact": "true solution"}


@dataclass(frozen=True, eq=False)
class Panel:
    """One scheme: its exact moments, and its Monte Carlo values once they are there."""

    name: str
    look: Look
    moments: Moments
    values: Array | None = None


def qv_histograms(
    model: Model,
    grid: Grid,
    schemes: Scheme | Sequence[Scheme],
    variation: str = "temporal",
    initial: Initial = None,
    *,
    studies: QVStudy | Sequence[QVStudy] | None = None,
    reference: str = "limit",
) -> go.Figure:
    """The law of a quadratic variation under each scheme, in panels with common axes.

    Each panel has a normal curve with the scheme's exact mean and variance, in front of the reference law in grey.
    That needs no simulation. With `studies`, their histograms are drawn too.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        schemes: One scheme, or one for each panel.
        variation: "temporal" or "spatial".
        initial: The start, as in `simulate`.
        studies: The result of `qv_study` for each scheme, with the same model, grid and start.
        reference: The law that is scaled to N(0, 1): the normal "limit" on fine grids, or the "exact" law of the
            true solution on this grid. Use "exact" on a grid outside the limit's regime. It is also used where
            no limit is known.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=10, N=1000)
        >>> schemes = [sc.Exact(), sc.Truncation(K=300)]
        >>> studies = [sc.qv_study(model, grid, scheme, reps=50, seed=1) for scheme in schemes]
        >>> figure = plots.qv_histograms(model, grid, schemes, studies=studies)
        >>> [trace.type for trace in figure.data].count("bar")
        2
    """
    variation = "temporal" if checks.in_time("variation", variation) else "spatial"
    checks.choice("reference", reference, REFERENCES)
    listed = list(schemes) if isinstance(schemes, Sequence) else [schemes]
    if not listed:
        raise ParameterError("schemes must hold at least one scheme, such as Truncation(K=100).")
    exact: Moments | None = getattr(qv_theory(model, grid, None, initial), variation)
    if exact is None:
        raise ParameterError(f'{model!r} has no {variation} variation. Use variation="temporal".')
    if exact.limit_variance is None:
        reference = "exact"
    if reference == "exact" and not exact.variance:
        raise ParameterError(f"The true {variation} variation is not random on this grid. Raise N above {grid.N}.")
    panels = []
    for scheme, values in zip(listed, _values(studies, len(listed), variation), strict=True):
        checks.instance("each scheme", scheme, Scheme, "Truncation(K=100)")
        moments: Moments = getattr(qv_theory(model, grid, scheme, initial), variation)
        if reference == "exact":
            moments = against(moments, exact)
        panels.append(Panel(scheme_name(scheme), look_of(scheme), moments, values))
    return variation_histograms(panels, variation, reference)


def against(moments: Moments, exact: Moments) -> Moments:
    """A scheme's moments with the law of the true solution in the place of their limit."""
    return replace(moments, limit=exact.mean, limit_variance=exact.variance or 1.0)


def variation_histograms(panels: Sequence[Panel], variation: str, reference: str = "limit") -> go.Figure:
    """One panel for each scheme, on common axes, in units where the reference is N(0, 1)."""
    peak = max(0.4, *(0.4 / max(panel.moments.spread, 1e-9) for panel in panels))
    low = min(-4.0, *(panel.moments.z - 4 * panel.moments.spread for panel in panels))
    high = max(4.0, *(panel.moments.z + 4 * panel.moments.spread for panel in panels))
    traces: list[Any] = []
    layout: dict[str, Any] = {"annotations": [], "barmode": "overlay", "bargap": 0}
    top = 1.5 * min(peak, _TALLEST)
    for row, panel in enumerate(panels):
        suffix = str(row + 1) if row else ""
        place: dict[str, Any] = {"yaxis": f"y{suffix}", "showlegend": False}
        if panel.values is not None:
            sampled = bars(
                panel.moments.normalise(panel.values), "Monte Carlo", panel.look.colour, meta=SAMPLED, **place
            )
            top = max(top, 1.2 * min(max(sampled.y), 1.3 * _TALLEST))
            traces.append(sampled)
        shade = {**place, "fill": "tozeroy", "fillcolor": translucent(GREY, 0.22), "showlegend": row == 0}
        traces.append(line(*_normal(0, 1), REFERENCES[reference], GREY, width=1.2, **shade))
        curve = _normal(panel.moments.z, panel.moments.spread)
        traces.append(line(*curve, panel.name, panel.look.colour, dash=panel.look.dash, width=2.5, **place))
        domain = [1 - (row + 1) / len(panels), 1 - (row + 0.08) / len(panels)]
        layout[f"yaxis{suffix}"] = {"title": {"text": "density"}, "domain": domain, **({"matches": "y"} if row else {})}
        corner = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": domain[1], "yanchor": "top"}
        label = {"text": f"<b>{panel.name}</b>", "font": {"color": panel.look.colour}, "showarrow": False}
        layout["annotations"].append({**label, **corner})
    layout["yaxis"]["range"] = [0, top]
    layout["xaxis"] = {"range": [low, high], "anchor": f"y{len(panels)}" if len(panels) > 1 else "y"}
    layout["legend"] = {"x": 1, "xanchor": "right", "y": 1, "yanchor": "top", "bgcolor": "rgba(0,0,0,0)"}
    layout["margin"] = {"t": 6}
    note = f"Densities above {top:.2g} are clipped." if peak > top else ""
    title = f"{variation} variation, in standard deviations"
    return figure(traces, title, height=130 + 110 * len(panels), note=note, **layout)


def _values(studies: QVStudy | Sequence[QVStudy] | None, count: int, variation: str) -> Sequence[Array | None]:
    if studies is None:
        return [None] * count
    listed = list(studies) if isinstance(studies, Sequence) else [studies]
    if len(listed) != count:
        raise ParameterError(
            f"studies must hold one result of qv_study for each of {count} schemes, not {len(listed)}."
        )
    return [getattr(checks.instance("each study", study, QVStudy, "qv_study(…)"), variation) for study in listed]


def _normal(mean: float, deviation: float) -> tuple[Array, Array]:
    z = np.linspace(-4.5, 4.5, 91)
    deviation = max(deviation, 1e-9)
    return mean + deviation * z, np.exp(-(z**2) / 2) / (deviation * math.sqrt(2 * math.pi))
