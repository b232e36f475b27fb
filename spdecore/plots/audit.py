"""The picture of an audit."""

import math

import numpy as np
import plotly.graph_objects as go

from spdecore.auditing.report import CLEAR, AuditReport, modes_label, period_label
from spdecore.core import checks
from spdecore.plots.fields import colourbar
from spdecore.plots.style import SIGNED, UNCHECKED, figure

#: The colours reach at least and at most so many doublings of the variance, either way.
_LEAST_DOUBLINGS, _MOST_DOUBLINGS = 1, 10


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
