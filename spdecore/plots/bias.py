"""The size of a scheme's bias against its cut-off, on logarithmic axes."""

import math
from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.assessment import SMALL_BIAS
from spdecore.core.limits import MAX_CUTOFF
from spdecore.plots.style import GREY, figure, line, points

_FLOOR = 1e-4


def bias_curve(
    bias: Callable[[int], float], letter: str, colour: str, chosen: int, least: int | None, grid_offset: float
) -> go.Figure:
    """|bias| against the cut-off called `letter`, with the chosen and the least sufficient one marked."""
    largest = min(4 * max(chosen, least or MAX_CUTOFF, 3), MAX_CUTOFF)
    cutoffs = np.unique([*np.geomspace(1, largest, 40).round().astype(np.int64), chosen, least or chosen]).tolist()
    sizes = {cutoff: max(abs(bias(cutoff)), _FLOOR) for cutoff in cutoffs}
    ends = [1, largest]
    traces = [
        line(cutoffs, list(sizes.values()), "scheme's bias", colour),
        line(ends, [max(abs(grid_offset), _FLOOR)] * 2, "grid's offset", GREY, dash="dot"),
        line(ends, [SMALL_BIAS] * 2, f"enough: {SMALL_BIAS:g}", GREY, dash="dash", width=1),
        points([chosen], [sizes[chosen]], f"yours: {letter} = {chosen:,}", colour, size=12),
    ]
    if least is not None:
        traces.append(
            points([least], [sizes[least]], f"least: {letter} = {least:,}", colour, symbol="diamond-open", size=14)
        )
    top = math.log10(max(1.0, abs(grid_offset), *sizes.values())) + 0.3
    floored = min(abs(grid_offset), *sizes.values()) <= _FLOOR
    return figure(
        traces,
        letter,
        "|bias|, in standard deviations",
        height=440,
        note=f"Sizes under {_FLOOR:g} are drawn at {_FLOOR:g}." if floored else "",
        xaxis={"type": "log", "dtick": "D2" if largest < 100 else None},
        yaxis={"type": "log", "range": [math.log10(_FLOOR) - 0.2, top]},
    )
