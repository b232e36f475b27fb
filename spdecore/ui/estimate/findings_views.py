"""Showing what the estimators found, in simulated data or in a file."""

from collections.abc import Mapping

import streamlit as st

from spdecore.inference.estimates import Estimate
from spdecore.inference.findings import Findings
from spdecore.inference.goodness import p_text
from spdecore.inference.uncertainty import HEAT_PARAMETERS
from spdecore.plots.estimates import ESTIMATORS, SYMBOLS, increment_correlations, intervals, residual_histograms
from spdecore.ui.chart import chart
from spdecore.ui.estimate.file_controls import CONTROLS
from spdecore.ui.table import table
from spdecore.ui.text import bullets, figures, plain

FINDINGS_VIEWS = {"estimates": "Estimates", "check": "Check of fit"}
#: The parameters in the chart: those of the heat equation, unless only the wave equation fits.
_AS_HEAT = (*HEAT_PARAMETERS, "sigma0_sq", "kappa", "eta2")
_AS_WAVE = ("eta2", "eta1", "xi2", "xi1", "xi0", "kappa")
#: A fit chooses the overall size of its residuals, so that test is left out.
_CHECKS = {
    "time": "uncorrelated in time",
    "space": "uncorrelated across the sites",
    "spread": "equally large at every site",
    "tails": "normal in their tails",
}


def verdict(found: Findings) -> None:
    """Whether each equation fits."""
    box = st.warning if found.p_value is None else st.info
    remarks = (plain(CONTROLS.in_page_words(each)) for each in (*found.reservations, *found.suggestions))
    box(" ".join([f"**{plain(found.headline)}**", *remarks]))


def findings_view(view: str, found: Findings, truth: Mapping[str, float]) -> None:
    """Draw one of `FINDINGS_VIEWS`. `truth` is empty for a file."""
    if view == "estimates":
        _estimates(found, truth)
    else:
        _check(found)


def show_likelihoods(found: Findings, prefix: str = "") -> dict[str, float]:
    """Show the log-likelihood of each fit, and return both under the code that gives them."""
    heat, wave = found.test.parabolic.log_likelihood, found.test.hyperbolic.log_likelihood
    st.caption(
        f"The log-likelihood is {heat:,.2f} for the heat fit, and {wave:,.2f} for the wave fit.".replace(" -", " −")
    )
    return {f"{prefix}test.parabolic.log_likelihood": heat, f"{prefix}test.hyperbolic.log_likelihood": wave}


def _estimates(found: Findings, truth: Mapping[str, float]) -> None:
    estimates, test = found.estimates, found.test
    heat = test.parabolic
    left, right = st.columns([4, 5])
    with left:
        caption = (
            "Each parameter on its own scale. Bars are 95% intervals, and a point without one has none that holds."
        )
        wave_wins = test.hyperbolic.check.fits and not heat.check.fits
        chart(intervals(estimates, truth, _AS_WAVE if wave_wins else _AS_HEAT), "intervals", caption, share=0.98)
    with right:
        header = ["", "Truth", *ESTIMATORS.values()]
        rows = [
            [
                symbol,
                figures(truth[name]) if name in truth else "",
                *(_cell(each.get(name)) for each in estimates.values()),
            ]
            for name, symbol in SYMBOLS.items()
        ]
        for row in [] if truth else [header, *rows]:
            del row[1]
        table(header, rows)
        if (error := estimates["parabolic"].get("measurement_variance")) is not None:
            st.markdown(f"**Variance of the measurement error**, by the heat fit: {_cell(error)}.")
        if (diffusivity := estimates["parabolic"]["theta2"]).interval_with_error is not None:
            low, high = (figures(end, 3) for end in diffusivity.interval_with_error)
            st.markdown(f"**With as much measurement error as the data cannot rule out,** θ₂ is {low} to {high}.")
        st.caption(
            "± gives the 95% interval. The first four rows are the heat equation. σ₀² = σ²/√θ₂ and κ = θ₁/θ₂. "
            "The last five are the wave equation, which with η₂ = 0 has σ = 1/η₁ and θᵢ = ξᵢ/η₁."
        )
        st.markdown(f"**Test of heat against wave:** statistic {test.statistic:,.2f}, {plain(p_text(found.p_value))}.")
        if not found.volatility_doubts:
            st.markdown(f"**Test of κ = 0:** {plain(p_text(found.volatility.p_value))}.")
    remarks = (found.volatility_doubts, test.parabolic.warnings, test.hyperbolic.warnings)
    named = zip(ESTIMATORS.values(), remarks, strict=True)
    bullets(CONTROLS.in_page_words(f"{name}: {' '.join(each)}") for name, each in named if each)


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
    bullets(map(CONTROLS.in_page_words, found.evidence))
