"""The pictures of the Convergence page: exact errors with Monte Carlo on them, and schemes beside one true path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.convergence import ErrorCurve
from spdecore.analysis.path_errors import Estimate
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.plots.convergence import textbook_line
from spdecore.plots.fields import POSITION
from spdecore.plots.style import GREEN, GREY, SAMPLED, figure, line, log_log, points


@dataclass(frozen=True, eq=False)
class Series:
    """One curve of errors, which are "strong" or "weak", with the Monte Carlo of its first few levels."""

    name: str
    colour: str
    error: str
    curve: ErrorCurve
    sampled: Sequence[Estimate] = ()


def errors_against_size(listed: Sequence[Series], x: str) -> go.Figure:
    """Each series against the step or the mesh's width, with the textbook's slope for each kind of error."""
    traces = [_curve(series, series.curve.sizes, _with_order(series)) for series in listed]
    for series in {each.error: each for each in reversed(listed)}.values():
        traces += textbook_line(series.curve)
    traces += [_sampled(series) for series in listed if _significant(series)]
    return log_log(traces, x, _title(listed))


def errors_against_cost(listed: Sequence[Series]) -> go.Figure:
    """Each series against the work that it takes."""
    traces = [_curve(series, series.curve.costs, series.name) for series in listed]
    return log_log(traces, "cost: cells × steps", _title(listed)).update_layout(showlegend=True)


def closing_in(truth: Field, fields: Mapping[str, tuple[Field, str]]) -> go.Figure:
    """The last profile of the true solution, and of each named (field, colour) that the same path has driven."""
    traces = [line(truth.x, truth.values[-1], "the truth", GREEN, width=1.5)]
    traces += [line(field.x, field.values[-1], name, colour) for name, (field, colour) in fields.items()]
    return figure(traces, POSITION, "X at the last time", yaxis={"zerolinecolor": GREY})


def _title(listed: Sequence[Series]) -> str:
    kinds = {series.error for series in listed}
    return f"{kinds.pop()} error" if len(kinds) == 1 else "error"


def _with_order(series: Series) -> str:
    return series.name if series.curve.order is None else f"{series.name}: order {series.curve.order:z.2f}"


def _curve(series: Series, x: Array, name: str) -> go.Scatter:
    shown = series.curve.errors > 0
    return line(x[shown], series.curve.errors[shown], name, series.colour, width=2.5)


def _significant(series: Series) -> list[int]:
    """The levels whose error bar stays above zero, and so has a place on a logarithmic axis."""
    return [level for level, each in enumerate(series.sampled) if each.value > 2.2 * each.stderr]


def _sampled(series: Series) -> go.Scatter:
    levels = _significant(series)
    values = np.array([series.sampled[level].value for level in levels])
    bars = {"array": np.array([2 * series.sampled[level].stderr for level in levels]), "thickness": 1, "width": 3}
    return points(
        series.curve.sizes[levels],
        values,
        "Monte Carlo",
        series.colour,
        size=8,
        error_y=bars,
        meta=SAMPLED,
        showlegend=False,
    )
