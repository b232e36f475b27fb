"""The views of the Truncation bias page."""

import functools
from dataclasses import dataclass

import streamlit as st

from spdecore.analysis import assessment
from spdecore.analysis.assessment import SMALL_BIAS, Offset
from spdecore.analysis.bias import bias_of
from spdecore.core.grid import Grid
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.heat import HeatEquation
from spdecore.plots.bias import bias_curve
from spdecore.plots.histograms import Panel, variation_histograms
from spdecore.plots.sections import side_by_side
from spdecore.plots.style import scheme_colour
from spdecore.simulation import simulate
from spdecore.ui.chart import chart
from spdecore.ui.monte_carlo import monte_carlo
from spdecore.ui.schemes import cutoff_text, scheme_name
from spdecore.ui.table import table
from spdecore.ui.text import rounded


@dataclass(frozen=True)
class Comparison:
    """Truncation and replacement, and any other schemes, judged by one variation on one grid."""

    model: HeatEquation
    grid: Grid
    initial: str
    variation: str
    replacement: Replacement
    truncation: Truncation
    others: tuple[GaussianScheme, ...]
    seed: int

    @property
    def schemes(self) -> tuple[GaussianScheme, ...]:
        return (self.replacement, self.truncation, *self.others)

    def offset(self, scheme: GaussianScheme) -> Offset:
        return assessment.offset_of(self.model, self.grid, scheme, self.initial, self.variation)

    @functools.cached_property
    def least(self) -> tuple[int | None, int]:
        """The least K and L with a small bias in this variation."""
        bias = bias_of(self.model, self.grid, self.variation, self.initial)
        return bias.least_K(SMALL_BIAS), bias.least_L(SMALL_BIAS)


def histograms(case: Comparison, reps: int) -> None:
    """The exact curves at once, and the Monte Carlo when it is done."""
    above, below = st.container(), st.container()
    with below:
        studies = monte_carlo(case.model, case.grid, case.schemes, case.initial, reps, case.seed)
    panels = [
        Panel(
            scheme_name(scheme),
            scheme_colour(scheme),
            case.offset(scheme).moments,
            None if studies is None else getattr(studies[i], case.variation),
        )
        for i, scheme in enumerate(case.schemes)
    ]
    bars = "" if studies is None else f" Bars: {reps:,} simulated samples."
    with above:
        caption = f"Solid: a normal curve with the scheme's exact mean and variance.{bars}"
        chart(variation_histograms(panels, case.variation), "histograms", caption)


def finding(case: Comparison) -> None:
    """What the numbers say, and whether the limit can be trusted on this grid."""
    K, L = case.least
    truncated, replaced = case.offset(case.truncation), case.offset(case.replacement)
    others = "".join(
        f" {scheme_name(scheme)} shift it by **{rounded(case.offset(scheme).bias, signed=True)}**."
        for scheme in case.others
        if isinstance(scheme, FiniteDifference)
    )
    st.markdown(
        f"Truncating at K = {case.truncation.K:,} shifts the {case.variation} variation by "
        f"**{rounded(truncated.bias, signed=True)} standard deviations**, and replacement with "
        f"L = {case.replacement.L:,} by **{rounded(replaced.bias, signed=True)}**. "
        f"Staying under {SMALL_BIAS:g} takes **{cutoff_text(K)}** or **L ≥ {L:,}**.{others}"
    )
    with st.container():
        if reason := assessment.outside_regime(case.model, case.grid, case.initial, case.variation):
            st.info(
                f"This grid is outside the regime where the N(0, 1) limit applies: {reason}. "
                "The solid curves and the scheme's bias are exact all the same."
            )


def offsets(case: Comparison) -> None:
    """The grid's part of each offset, apart from the scheme's."""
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


def curves(case: Comparison) -> None:
    """Bias against K and against L."""
    bias = bias_of(case.model, case.grid, case.variation, case.initial)
    K, L = case.least
    grid_offset = bias.exact.z / (bias.exact.spread or 1.0)
    left, right = st.columns(2)
    with left:
        figure = bias_curve(bias.truncation, "K", scheme_colour(case.truncation), case.truncation.K, K, grid_offset)
        chart(figure, "bias-K", "Truncation: in the end, ten times the modes buy a tenth of the bias.")
    with right:
        figure = bias_curve(bias.replacement, "L", scheme_colour(case.replacement), case.replacement.L, L, grid_offset)
        chart(figure, "bias-L", "Replacement: the bias collapses once the replaced modes forget within a time step.")


def same_noise(case: Comparison) -> None:
    """One section under each scheme, from one seed."""
    fields = {
        scheme_name(scheme): (simulate(case.model, case.grid, scheme, case.initial, case.seed), scheme_colour(scheme))
        for scheme in case.schemes
    }
    along, index = ("time", case.grid.M // 2) if case.variation == "temporal" else ("space", case.grid.N)
    caption = (
        f"The same random numbers under each scheme, along {along}. Lower K to watch truncation smooth the path. "
        "Drag to zoom the panels together, and double-click to see it all."
    )
    chart(side_by_side(fields, along, index, zoom=150), "same-noise", caption)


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
