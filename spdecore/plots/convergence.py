"""A scheme's error against its step, its mesh or K, on logarithmic axes, where the slope is its order."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.convergence import ErrorCurve, error_curve
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.plots.schemes import scheme_name
from spdecore.plots.style import GREY, SERIES, line, log_log


def convergence_curves(
    model: Model,
    grid: Grid,
    schemes: Scheme | Sequence[Scheme],
    against: str | None = None,
    error: str = "strong",
    initial: Initial = None,
    *,
    levels: int = 8,
) -> go.Figure:
    """The exact error of each scheme as it is refined, with its fitted order and the textbook's as a dashed line.

    Args:
        model: A model that `strong_error` covers.
        grid: The nodes at which the error is taken, and the last time. It stays while a scheme is refined.
        schemes: One scheme or several, each at its coarsest setting.
        against: "step" halves the step from level to level, "mesh" halves the mesh's width, and "K" doubles K. "both"
            refines the mesh or K, and the step in proportion. The default is "step", or "K" for `Truncation`.
        error: "strong" or "weak". The weak error is drawn without its sign.
        initial: "zero" or a profile.
        levels: The number of points on each curve. The order is fitted to the finer half.

    Returns:
        A Plotly figure. `layout.meta["orders"]` holds the fitted orders.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> figure = plots.convergence_curves(sc.HeatEquation(), sc.Grid(M=64, N=16, T=0.25), sc.Galerkin(K=10**6))
        >>> round(figure.layout.meta["orders"][0], 2)
        0.25
    """
    listed = list(schemes) if isinstance(schemes, Sequence) else [schemes]
    if not listed:
        raise ParameterError("schemes must hold a scheme, such as MethodOfLines().")
    if against is None:
        against = "step" if hasattr(listed[0], "substeps") else "K"
    curves = [error_curve(model, grid, scheme, against, error, levels, initial) for scheme in listed]
    has_mesh = {hasattr(scheme, "refine") for scheme in listed}
    if against == "both" and len(has_mesh) > 1:
        raise ParameterError('With against="both", the schemes must all have a mesh, or all have a K.')
    x = "step h" if against == "step" else "mesh width δ" if True in has_mesh else "modes K"
    return error_figure(curves, [scheme_name(scheme) for scheme in listed], x, f"{error} error")


def error_figure(curves: Sequence[ErrorCurve], names: Sequence[str], x: str, y: str) -> go.Figure:
    """Some curves under their names, with the textbook's slope of the first below them."""
    traces = []
    for place, (curve, name) in enumerate(zip(curves, names, strict=True)):
        shown, order = curve.errors > 0, "no error" if curve.order is None else f"order {curve.order + 0.0:.2f}"
        colour = SERIES[place % len(SERIES)]
        traces.append(line(curve.sizes[shown], curve.errors[shown], f"{name}: {order}", colour, mode="lines+markers"))
    chart = log_log(traces + textbook_line(curves[0]), x, y)
    return chart.update_layout(meta={"note": "", "orders": [curve.order for curve in curves]})


def textbook_line(curve: ErrorCurve) -> list[go.Scatter]:
    """The textbook's slope as a dashed line just below a curve, if it has a finite one."""
    if curve.errors.min() <= 0 or not math.isfinite(curve.textbook):
        return []
    refinement = np.exp(np.abs(np.log(curve.sizes / curve.sizes[0])))
    guide = refinement**-curve.textbook
    guide *= 0.7 * (curve.errors / guide).min()
    return [line(curve.sizes, guide, f"textbook: order {curve.textbook:.3g}", GREY, dash="dash")]
