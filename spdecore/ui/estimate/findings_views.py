"""Showing what the estimators found, in simulated data or in a file."""

from collections.abc import Mapping

import streamlit as st

from spdecore.inference.findings import Estimate, Findings
from spdecore.inference.goodness import p_text
from spdecore.plots.estimates import ESTIMATORS, SYMBOLS, increment_correlations, intervals, residual_histograms
from spdecore.ui.chart import chart
from spdecore.ui.table import table
from spdecore.ui.text import bullets, figures, plain

FINDINGS_VIEWS = {"estimates": "Estimates", "check": "Check of fit"}
#: A fit chooses the overall size of its residuals, so that test is left out.
_CHECKS = {
    "time": "uncorrelated in time",
    "space": "uncorrelated across the sites",
    "spread": "equally large at every site",
    "tails": "normal in their tails",
}


def verdict(found: Findings) -> None:
    """Whether each equation fits."""
    (st.warning if found.p_value is None else st.info)(f"**{plain(found.verdict)}**")


def findings_view(view: str, found: Findings, truth: Mapping[str, float]) -> None:
    """Draw one of `FINDINGS_VIEWS`. `truth` is empty for a file."""
    if view == "estimates":
        _estimates(found, truth)
    else:
        _check(found)


def findings_numbers(found: Findings, prefix: str = "") -> dict[str, float]:
    """A few of the numbers, each under the code that gives it."""
    return {
        f"{prefix}volatility.sigma0_sq": found.volatility.sigma0_sq,
        f"{prefix}test.parabolic.model.xi2": found.test.parabolic.model.xi2,
        f"{prefix}test.hyperbolic.log_likelihood": found.test.hyperbolic.log_likelihood,
    }


def _estimates(found: Findings, truth: Mapping[str, float]) -> None:
    estimates, test = found.estimates, found.test
    left, right = st.columns([4, 5])
    with left:
        caption = (
            "Each parameter on its own scale. Bars are 95% intervals, and a point without one has none that holds."
        )
        chart(intervals(estimates, truth, list(SYMBOLS)[4:]), "intervals", caption)
    with right:
        rows = [
            [
                symbol,
                *[figures(truth[name]) if name in truth else ""] * bool(truth),
                *(_cell(each.get(name)) for each in estimates.values()),
            ]
            for name, symbol in SYMBOLS.items()
        ]
        table(["", *["Truth"] * bool(truth), *ESTIMATORS.values()], rows)
        st.caption(
            "± gives the 95% interval. As a heat equation, σ = 1/η₁ and θᵢ = ξᵢ/η₁, with σ₀² = σ²/√θ₂ and κ = θ₁/θ₂."
        )
        st.markdown(f"**Test of heat against wave:** statistic {test.statistic:,.2f}, {plain(p_text(found.p_value))}.")
        if not found.volatility_doubts:
            st.markdown(f"**Test of κ = 0:** {plain(p_text(found.volatility.p_value))}.")
    remarks = (found.volatility_doubts, test.parabolic.warnings, test.hyperbolic.warnings)
    bullets(f"{name}: {' '.join(each)}" for name, each in zip(ESTIMATORS.values(), remarks, strict=True) if each)


def _cell(estimate: Estimate | None) -> str:
    if estimate is None:
        return ""
    if estimate.interval is None:
        return f"≈\u00a0{figures(estimate.value, 2)}"
    return f"{figures(estimate.value, 3)}\u00a0±\u00a0{figures(estimate.interval[1] - estimate.value, 2)}"


def _check(found: Findings) -> None:
    fits = (found.test.parabolic, found.test.hyperbolic)
    left, right = st.columns(2)
    with left:
        caption = (
            "A model that fits passes through the points. On a fine time grid, heat starts at −0.29 and a wave at 0."
        )
        chart(increment_correlations(fits), "correlations", caption)
    with right:
        caption = "What each fit fails to predict, in its own standard deviations. If it is true, these are N(0, 1)."
        chart(residual_histograms(fits), "residuals", caption)
    rows = [[label, *(plain(p_text(fit.check.tests[name])) for fit in fits)] for name, label in _CHECKS.items()]
    rows.append(["**all of these**", *(f"**{plain(p_text(fit.check.p_value))}**" for fit in fits)])
    table(["Are the residuals", *(ESTIMATORS[fit.kind] for fit in fits)], rows)
    bullets(found.evidence)
