"""The views of the Truncation bias page."""

import functools
from dataclasses import dataclass

import streamlit as st

from spdecore import plots
from spdecore.analysis import assessment
from spdecore.analysis.assessment import SMALL_BIAS, Offset
from spdecore.analysis.bias import bias_of
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.core.start import STARTS
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.heat import HeatEquation
from spdecore.plots.cost import cost_bars
from spdecore.plots.cuts import side_by_side
from spdecore.plots.schemes import look_of, scheme_name
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.monte_carlo import monte_carlo
from spdecore.ui.table import table
from spdecore.ui.text import number, rounded
from spdecore.ui.verdicts import NOT_THE_ERROR, cutoff_text
from spdecore.ui.view import Finding


@dataclass(frozen=True)
class Comparison:
    """Truncation and replacement, and any other schemes, judged by one variation on one grid."""

    model: HeatEquation
    grid: Grid
    initial: str
    variation: str
    replacement: Replacement
    truncation: Truncation
    others: tuple[Scheme, ...]
    seed: int

    @property
    def schemes(self) -> tuple[Scheme, ...]:
        return (self.replacement, self.truncation, *self.others)

    def offset(self, scheme: Scheme) -> Offset:
        return assessment.offset_of(self.model, self.grid, scheme, self.initial, self.variation)

    @functools.cached_property
    def least(self) -> tuple[int | None, int]:
        """The least K and L with a small bias in this variation."""
        bias = bias_of(self.model, self.grid, self.variation, self.initial)
        return bias.least_K(SMALL_BIAS), bias.least_L(SMALL_BIAS)


def histograms(case: Comparison, reps: int) -> None:
    """The exact curves at once, and the Monte Carlo when it is done."""
    studies = monte_carlo(case.model, case.grid, case.schemes, STARTS[case.initial], reps, case.seed)
    figure = plots.qv_histograms(case.model, case.grid, case.schemes, case.variation, case.initial, studies=studies)
    caption = "Curves: the normal law with each scheme's exact mean and variance."
    if studies is not None:
        caption += f" Bars: {reps:,} simulated samples."
    if _outside_regime(case):
        caption += " The grey limit does not apply on this grid."
    chart(figure, "histograms", caption)


def finding(case: Comparison) -> Finding:
    """What the numbers say."""
    K, L = case.least
    truncated, replaced = case.offset(case.truncation), case.offset(case.replacement)
    others = "".join(
        f" {scheme_name(scheme)} shift it by **{rounded(case.offset(scheme).bias, signed=True)}**."
        for scheme in case.others
        if isinstance(scheme, FiniteDifference)
    )
    text = (
        f"Truncating at K = {case.truncation.K:,} shifts the {case.variation} variation by "
        f"**{rounded(truncated.bias, signed=True)} standard deviations**, and replacement with "
        f"L = {case.replacement.L:,} by **{rounded(replaced.bias, signed=True)}**. "
        f"Staying under {SMALL_BIAS:g} takes **{cutoff_text(K)}** or **L ≥ {L:,}**.{others}"
    )
    lines = (
        f"theory = [sc.qv_theory(model, grid, scheme, initial).{case.variation} for scheme in schemes]\n"
        f"true = sc.qv_theory(model, grid, sc.Exact(), initial).{case.variation}"
    )
    numbers = {} if K is None else {_least_K_code(case): float(K)}
    if truncated.exact.variance:
        biases = {1: truncated.bias, 0: replaced.bias}
        numbers = {f"(theory[{i}].mean - true.mean) / true.variance**0.5": bias for i, bias in biases.items()} | numbers
    return Finding(text, numbers, lines)


def _least_K_code(case: Comparison) -> str:
    return f'sc.choose_K(model, grid, "{case.variation}", {SMALL_BIAS}, initial)'


def _outside_regime(case: Comparison) -> str | None:
    return assessment.outside_regime(case.model, case.grid, case.initial, case.variation)


def offsets(case: Comparison) -> None:
    """The grid's part of each offset, apart from the scheme's, and whether the limit can be trusted on this grid."""
    rows = []
    for scheme in case.schemes:
        offset = case.offset(scheme)
        parts = (rounded(part, signed=True) for part in (offset.grid, offset.scheme, offset.moments.z))
        rows.append((scheme_name(scheme), f"{offset.moments.mean:.6g}", *parts))
    table(("Scheme", "Exact mean", "Grid's offset", "Scheme's offset", "Total"), rows)
    st.caption(
        f"Offsets are in standard deviations of the limit, whose mean is {offset.moments.limit:.6g}. The grid's offset "
        "(Exact against the limit) is no error: the true solution has it too. The scheme's (against Exact) is the bias."
    )
    if reason := _outside_regime(case):
        st.info(
            f"This grid is outside the regime where the N(0, 1) limit applies: {reason}. "
            "The schemes' curves and their bias are exact all the same."
        )


def curves(case: Comparison) -> None:
    """Bias against K and against L."""
    figure = plots.bias_curves(case.model, case.grid, (case.truncation, case.replacement), case.variation, case.initial)
    caption = (
        "Truncation: in the end, ten times the modes buy a tenth of the bias. "
        "Replacement: the bias collapses once the replaced modes forget within a time step."
    )
    chart(figure, "bias", caption)


def same_seed(case: Comparison) -> None:
    """One section under each scheme, from one seed."""
    along, index = ("time", case.grid.M // 2) if case.variation == "temporal" else ("space", case.grid.N)
    caption = (
        f"Each scheme along {along}. {NOT_THE_ERROR} Lower K to watch truncation smooth the path. "
        "Drag to zoom the panels together, and double-click to see it all."
    )

    def show(fields: list[Field]) -> None:
        pairs = zip(case.schemes, fields, strict=True)
        named = {scheme_name(scheme): (field, look_of(scheme).colour) for scheme, field in pairs}
        chart(side_by_side(named, along, index, zoom=150), "same-noise", caption)

    Case(case.model, case.grid, case.truncation, STARTS[case.initial], case.seed).draw_each("noise", case.schemes, show)


def cost_finding(case: Comparison) -> Finding:
    """How much more the published algorithms draw than Exact does."""
    K, L = case.least
    costs = {type(scheme): cost.normals for scheme, cost in _costs(case).items()}
    times = {kind: f"**{number(normals / costs[Exact])} times**" for kind, normals in costs.items()}
    truncation = "" if K is None else f", and draws {times[Truncation]} the random numbers that Exact does"
    text = (
        f"For a bias under {SMALL_BIAS:g} standard deviations, truncation needs {cutoff_text(K)}{truncation}. "
        f"Replacement needs L ≥ {L:,}, and draws {times[Replacement]} as many as Exact."
    )
    numbers: dict[str, float] = {} if K is None else {"K": K, "K * (grid.N + 1)": costs[Truncation]}
    numbers[f"({L} + 1) * (grid.M - 1) * (grid.N + 1)"] = costs[Replacement]
    return Finding(text, numbers, "" if K is None else f"K = {_least_K_code(case)}")


def cost(case: Comparison) -> None:
    """What each published algorithm needs for a small bias."""
    costs = _costs(case)
    exact = costs[Exact()].normals
    caption = (
        "Truncation and replacement as published. Exact draws each alias class as one series, however many modes it "
        "holds. This app draws the other two that way too, so K and L are free here."
    )
    chart(
        cost_bars({scheme: each.normals for scheme, each in costs.items()}), "cost", caption, share=0.6, presented=0.95
    )
    rows = [
        (scheme_name(scheme), f"{each.modes:,}", f"{each.normals:,}", f"{number(each.normals / exact)} ×")
        for scheme, each in costs.items()
    ]
    table(("Algorithm", "Modes", "Random numbers", "Against Exact"), rows)


def _costs(case: Comparison) -> dict[Scheme, assessment.Cost]:
    K, L = case.least
    costs: dict[Scheme, assessment.Cost] = {Replacement(L): assessment.replacement_cost(case.grid, Replacement(L))}
    if K is not None:
        costs[Truncation(K)] = assessment.truncation_cost(case.grid, K)
    return costs | {Exact(): assessment.exact_cost(case.model, case.grid, case.initial)}
