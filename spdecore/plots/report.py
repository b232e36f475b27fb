"""A study as one HTML page that needs no network."""

import dataclasses
import html
from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from spdecore.analysis.assessment import outside_regime
from spdecore.analysis.theory import qv_theory
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme, arguments_of
from spdecore.core.start import Initial
from spdecore.plots.histograms import REFERENCES, Panel, against, variation_histograms
from spdecore.plots.schemes import look_of
from spdecore.studies.summary import Summary

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 80rem; margin: auto; padding: 1rem }
code { overflow-wrap: anywhere; font-size: 0.9em }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 2rem }
figure { margin: 0; min-width: 0 }
figcaption { color: #555; font-size: 0.9em }
table { border-collapse: collapse; width: 100%; font-size: 0.9em; font-variant-numeric: tabular-nums }
th, td { text-align: right; padding: 0.2em 0.5em; border-bottom: 1px solid #ddd }
th:first-child, td:first-child { text-align: left }
"""
_LEGEND = (
    "Bars are the replications, in units where the normal limit is N(0, 1). The curve over them is the normal law with "
    "the scheme's exact mean and variance on that grid. The tables divide a scheme's mean by that of the true solution "
    "on the same grid: 1 is no bias, and ± is one standard error."
)
_NBSP = "\N{NO-BREAK SPACE}"


def study_report(summaries: Sequence[Summary], initial: Initial, command: str) -> str:
    """For each grid, the histograms of both variations under each scheme, and a table of their means."""
    grids: dict[Grid, dict[str, list[Summary]]] = {}
    for each in summaries:
        grids.setdefault(each.problem.grid, {}).setdefault(each.variation, []).append(each)
    sections = [
        f"<h2>M = {grid.M:,}, N = {grid.N:,}, T = {grid.T:g}</h2>"
        f'<div class="pair">{"".join(_figure(group, initial) for group in variations.values())}</div>'
        for grid, variations in grids.items()
    ]
    first = summaries[0]
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Quadratic variations</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script></head>"
        f"<body><h1>Quadratic variations</h1><p>{first.reps:,} replications of "
        f"<code>{html.escape(repr(first.problem.model))}</code> under each scheme. {_LEGEND}</p>"
        f"<p><code>{html.escape(command)}</code></p>{''.join(sections)}"
        # The first chart of a pair is drawn while it still has the whole row.
        "<script>window.dispatchEvent(new Event('resize'))</script></body></html>"
    )


def _figure(summaries: Sequence[Summary], initial: Initial) -> str:
    first = summaries[0]
    figure, notes = _histograms(summaries, initial)
    if first.kept.size < first.reps:
        notes.append(f"The bars show the first {first.kept.size:,} replications, and the table all of them.")
    chart = figure.to_html(full_html=False, include_plotlyjs=False, config={"displaylogo": False})
    return (
        f"<figure><h3>{first.variation.capitalize()} variation</h3>"
        "<table><tr><th>mean over the true mean</th><th>Monte Carlo</th><th>theory</th></tr>"
        f"{''.join(map(_row, summaries))}</table>{chart}"
        f"<figcaption>{html.escape(' '.join(notes))}</figcaption></figure>"
    )


def _histograms(summaries: Sequence[Summary], initial: Initial) -> tuple[go.Figure, list[str]]:
    """The figure, and what its caption must say."""
    model, grid, variation = summaries[0].problem.model, summaries[0].problem.grid, summaries[0].variation
    panels = [
        Panel(_label(each.problem.scheme), look_of(each.problem.scheme), each.theory, each.kept) for each in summaries
    ]
    if panels[0].moments.limit_variance is None:
        exact = getattr(qv_theory(model, grid, None, initial), variation)
        panels = [dataclasses.replace(panel, moments=against(panel.moments, exact)) for panel in panels]
        figure = variation_histograms(panels, variation, "exact")
        return figure, ["No normal limit is known here, so the true solution stands in.", figure.layout.meta["note"]]
    figure = variation_histograms(panels, variation)
    if reason := outside_regime(model, grid, initial, variation):
        _drop_limit(figure)
        return figure, [f"The normal limit does not describe this grid, and is not drawn: {reason}."]
    return figure, [figure.layout.meta["note"]]


def _drop_limit(figure: go.Figure) -> None:
    """Fit the axes to the histograms, which a limit of another place or width would flatten or squeeze."""
    figure.data = [trace for trace in figure.data if trace.name != REFERENCES["limit"]]
    figure.update_xaxes(autorange=True)
    for axis in {trace.yaxis for trace in figure.data}:
        peak = max(max(trace.y) for trace in figure.select_traces({"yaxis": axis}))
        figure.layout[axis.replace("y", "yaxis")].update(range=[0, 1.4 * peak], matches=None)  # room for the label


def _label(scheme: Scheme) -> str:
    parameters = (f"{name}{_NBSP}={_NBSP}{value}" for name, value in arguments_of(scheme).items())
    return ", ".join([type(scheme).__name__, *parameters])


def _row(summary: Summary) -> str:
    cells = [_label(summary.problem.scheme), "", ""]
    # One step from the zero start leaves a spatial variation of 0, and nothing to divide by.
    if true := summary.true_mean:
        error = "" if summary.stderr is None else f" ±{_NBSP}{summary.stderr / true:.5f}"
        cells[1:] = f"{summary.mean / true:.5f}{error}", f"{summary.theory.mean / true:.5f}"
    return f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in cells)}</tr>"
