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
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.heat import HeatEquation
from spdecore.plots.cuts import side_by_side
from spdecore.plots.schemes import look_of, scheme_name
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.monte_carlo import monte_carlo
from spdecore.ui.table import table
from spdecore.ui.text import rounded
from spdecore.ui.verdicts import cutoff_text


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
    caption = f"Curves: the normal law with each scheme's exact mean and variance. Bars: {reps:,} simulated samples."
    if _outside_regime(case):
        caption += " The grey limit does not apply on this grid: see below."
    chart(figure, "histograms", caption)


def finding(case: Comparison) -> str:
    """What the numbers say."""
    K, L = case.least
    truncated, replaced = case.offset(case.truncation), case.offset(case.replacement)
    others = "".join(
        f" {scheme_name(scheme)} shift it by **{rounded(case.offset(scheme).bias, signed=True)}**."
        for scheme in case.others
        if isinstance(scheme, FiniteDifference)
    )
    return (
        f"Truncating at K = {case.truncation.K:,} shifts the {case.variation} variation by "
        f"**{rounded(truncated.bias, signed=True)} standard deviations**, and replacement with "
        f"L = {case.replacement.L:,} by **{rounded(replaced.bias, signed=True)}**. "
        f"Staying under {SMALL_BIAS:g} takes **{cutoff_text(K)}** or **L ≥ {L:,}**.{others}"
    )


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


def same_noise(case: Comparison) -> None:
    """One section under each scheme, from one seed."""
    along, index = ("time", case.grid.M // 2) if case.variation == "temporal" else ("space", case.grid.N)
    caption = (
        f"The same random numbers under each scheme, along {along}. Lower K to watch truncation smooth the path. "
        "Drag to zoom the panels together, and double-click to see it all."
    )

    def show(fields: list[Field]) -> None:
        pairs = zip(case.schemes, fields, strict=True)
        named = {scheme_name(scheme): (field, look_of(scheme).colour) for scheme, field in pairs}
        chart(side_by_side(named, along, index, zoom=150), "same-noise", caption)

    Case(case.model, case.grid, case.truncation, STARTS[case.initial], case.seed).draw_each("noise", case.schemes, show)


def cost(case: Comparison) -> None:
    """What each published algorithm needs for a small bias."""
    K, L = case.least
    costs = {f"Replacement as published, L = {L:,}": assessment.replacement_cost(case.grid, Replacement(L))}
    if K is not None:
        costs[f"Truncation as published, K = {K:,}"] = assessment.truncation_cost(case.grid, K)
    exact = costs["Exact, with no bias"] = assessment.exact_cost(case.model, case.grid, case.initial)
    rows = [
        (name, f"{c.modes:,}", f"{c.normals:,}", f"{c.normals / exact.normals:,.1f} ×") for name, c in costs.items()
    ]
    table(("Algorithm", "Modes", "Random numbers", "Against Exact"), rows)
    st.caption(
        f"The cost of one sample with a bias under {SMALL_BIAS:g} standard deviations. Exact draws each alias class "
        "as one series, however many modes it holds. This app draws the other two that way too, "
        "so K and L are free here."
    )
