"""The width W(t) and the structure factor S(k) of a sample, beside what its scheme and the true solution expect."""

import numpy as np
import plotly.graph_objects as go

from spdecore.analysis.spectra import continuum_structure_factor, expected_structure_factor, structure_factor
from spdecore.analysis.width import expected_width, width
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.schemes.exact import Exact
from spdecore.plots.schemes import look_of, scheme_name
from spdecore.plots.style import BLUE, GREY, line, log_log, points
from spdecore.plots.thinning import thinning_note
from spdecore.simulation import gaussian_problem

_MOST_POINTS = 250
#: A value this far below the largest is a zero that rounding has moved, and has no place on a logarithmic axis.
_AS_GOOD_AS_ZERO = 1e-22


def width_curves(
    model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None, *, field: Field | None = None
) -> go.Figure:
    """The width against time, on logarithmic axes: of the true solution, of a scheme, and of one sample.

    The true curve is left out where the true solution has no values on this grid.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        scheme: A scheme whose expected width is drawn beside the true one.
        initial: The start, as in `simulate`.
        field: A sample on this grid, whose own width is drawn too.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model, grid = sc.LinearEquation(sc.Box(64, "periodic")), sc.Grid(M=64, N=200, T=50)
        >>> [trace.name for trace in plots.width_curves(model, grid, field=sc.simulate(model, grid)).data]
        ['this sample', 'Exact']
    """
    schemes = _schemes(model, grid, scheme, initial)
    rows = _logarithmically_spaced(grid.N)
    curves = {each: expected_width(model, grid, each, initial)[rows] for each in schemes}
    sampled = None if field is None else width(_on_grid(field, model, grid))[rows]
    t, traces = grid.t[rows], []
    if sampled is not None:
        traces.append(line(*_positive(t, sampled), "this sample", BLUE, width=1.2))
    traces += [_expected(*_positive(t, widths), each) for each, widths in curves.items()]
    return log_log(traces, "time t", "width W", note=thinning_note(times=(rows.size, grid.N)))


def structure_curves(
    model: Model,
    grid: Grid,
    scheme: Scheme | None = None,
    initial: Initial = None,
    *,
    field: Field | None = None,
    time: float | None = None,
) -> go.Figure:
    """The structure factor against the wave number at one time, on logarithmic axes.

    It shows the continuum's, that of the true solution as the grid observes it, a scheme's and one sample's. The
    first two part near the grid's limit, because the grid takes shorter waves for longer ones.

    Args:
        model: A model that `qv_theory` covers.
        grid: The times and positions.
        scheme: A scheme whose expected structure factor is drawn beside the true one.
        initial: The start, as in `simulate`.
        field: A sample on this grid, whose own structure factor is drawn too.
        time: The grid's nearest time is shown. The default is the last.

    Returns:
        A Plotly figure.

    Examples:
        >>> import spdecore as sc
        >>> from spdecore import plots
        >>> model, grid = sc.LinearEquation(sc.Box(64, "periodic")), sc.Grid(M=64, N=200, T=50)
        >>> [trace.name for trace in plots.structure_curves(model, grid).data]
        ['continuum', 'Exact']
    """
    schemes, problem = _schemes(model, grid, scheme, initial), gaussian_problem(model, grid, scheme, initial)
    row = grid.N if time is None else round(checks.real("time", time, 0, grid.T) / grid.dt)
    curves = {each: expected_structure_factor(model, grid, each, initial) for each in schemes}
    k = curves[schemes[0]].k
    shells = np.flatnonzero(k > 0)
    shells = shells[_logarithmically_spaced(shells.size) - 1]
    traces = []
    if field is not None:
        field = _on_grid(field, model, grid)
        at_that_time = Field(field.t[[row]], field.x, field.values[[row]], meta=field.meta, ends=field.ends)
        sampled = structure_factor(at_that_time).values[0, shells]
        traces.append(points(*_positive(k[shells], sampled), "this sample", BLUE, size=5))
    equation = problem.domain.model
    if equation._hurst == 0.5 and not any(equation._tilt) and problem.start.profile is None:
        continuum = continuum_structure_factor(equation, k[shells], float(grid.t[row]), problem.start.stationary)
        traces.append(line(*_positive(k[shells], continuum), "continuum", GREY, dash="dot"))
    traces += [_expected(*_positive(k[shells], S.values[row, shells]), each) for each, S in curves.items()]
    note = thinning_note(shells=(shells.size, int(np.count_nonzero(k))))
    return log_log(traces, "wave number k", "structure factor S", note=note)


def with_power_law(chart: go.Figure, exponent: float) -> go.Figure:
    """Add to `width_curves` a line with this slope, which starts a little above the first point of its last curve."""
    t, widths = np.asarray(chart.data[-1].x), np.asarray(chart.data[-1].y)
    if t.size < 2:
        return chart
    return chart.add_trace(power_law(t[[0, -1]], exponent, (t[0], 1.3 * widths[0]), f"slope {exponent:.3g}"))


def power_law(x: Array, exponent: float, through: tuple[float, float], name: str, colour: str = GREY) -> go.Scatter:
    """A dashed line `through` a point, with a slope on logarithmic axes."""
    return line(x, through[1] * (x / through[0]) ** exponent, name, colour, dash="dash", width=1.5)


def with_short_names(chart: go.Figure, scheme: Scheme) -> go.Figure:
    """Call the curves "true" and "scheme", so that the legend of a small chart takes one line."""
    names = {scheme_name(scheme): "scheme", scheme_name(Exact()): "true", "this sample": "sample"}
    for trace in chart.data:
        trace.name = names.get(trace.name, trace.name)
    return chart


def _schemes(model: Model, grid: Grid, scheme: Scheme | None, initial: Initial) -> list[Scheme]:
    """The true solution if it has values here, and the scheme."""
    problem = gaussian_problem(model, grid, scheme, initial)
    truth: list[Scheme] = [Exact()] if problem.domain.model._has_values(grid._centred) else []
    return list(dict.fromkeys([*truth, problem.scheme]))


def _on_grid(field: Field, model: Model, grid: Grid) -> Field:
    shape = (grid.N + 1, *[grid._side] * model._dim)
    if checks.instance("field", field, Field, "simulate(model, grid)").values.shape != shape:
        raise DataError(f"field must be a sample on this grid, of shape {shape}, not {field.values.shape}.")
    return field


def _logarithmically_spaced(last: int) -> Integers:
    """All whole numbers from 1 to `last`, or as many as a logarithmic axis can show apart."""
    if last <= _MOST_POINTS:
        return np.arange(1, last + 1)
    return np.unique(np.geomspace(1, last, _MOST_POINTS).round().astype(int))


def _positive(x: Array, y: Array) -> tuple[Array, Array]:
    shown = y > _AS_GOOD_AS_ZERO * y.max()
    return x[shown], y[shown]


def _expected(x: Array, y: Array, scheme: Scheme) -> go.Scatter:
    colour, dash = look_of(scheme)
    return line(x, y, scheme_name(scheme), colour, dash=dash, width=2.5, mode="lines" if x.size > 1 else "markers")
