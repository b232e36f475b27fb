"""Increments against their lag, on logarithmic axes where a Hölder exponent is a slope."""

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.roughness import Roughness
from spdecore.core import checks
from spdecore.plots.style import BLUE, GREY, ORANGE, css_colour, figure, line, logarithmic, points


def roughness_curve(
    measured: Roughness, theory: Roughness | None = None, exponent: float | None = None, *, colour: str = BLUE
) -> go.Figure:
    """Increments against their lag with the fitted line, on logarithmic axes where a Hölder exponent is a slope.

    Args:
        measured: The result of `roughness`.
        theory: The increments to compare with, such as those of an exact sample or of the true solution.
        exponent: A Hölder exponent, drawn as a dashed line with that slope.
        colour: The colour of the measured points, as in CSS.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=20, N=50), seed=1)
        >>> plots.roughness_curve(sc.roughness(field, "time"), exponent=0.25).data[-1].name
        'Hölder exponent 0.25'
    """
    checks.instance("measured", measured, Roughness, 'roughness(field, "time")')
    if theory is not None:
        checks.instance("theory", theory, Roughness, 'roughness(exact_field, "time")')
    if exponent is not None:
        exponent = checks.real("exponent", exponent, -10, 10)
    colour = css_colour(colour)
    ends = measured.lags[[0, -1]]
    fitted = measured.scale * ends**measured.exponent
    traces = [
        points(measured.lags, measured.increments, "measured", colour, size=8, zorder=1),
        line(ends, fitted, f"fit: slope {measured.exponent:z.3f}", colour, dash="dot", width=1.5),
    ]
    if theory is not None:
        traces.append(line(theory.lags, theory.increments, f"theory: slope {theory.exponent:z.3f}", ORANGE))
    if exponent is not None:
        limit = (theory or measured).increments[0] * (ends / ends[0]) ** exponent
        traces.append(line(ends, limit, f"Hölder exponent {exponent:.3g}", GREY, dash="dash", width=1.5))
    heights = np.concatenate([trace.y for trace in traces])
    return figure(
        traces,
        f"lag in {measured.along}",
        "root mean square increment",
        height=420,
        xaxis=logarithmic(ends[1] / ends[0]),
        yaxis=logarithmic(heights.max() / heights.min()),
    )
