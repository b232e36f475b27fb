"""The Estimate page on simulated data, where the truth is known."""

import functools
from collections.abc import Callable

import numpy as np
import streamlit as st

from spdecore.core.grid import Grid
from spdecore.core.run import Progress, stage
from spdecore.core.start import STARTS
from spdecore.inference.coverage import Replicates, replicated_estimates, true_values
from spdecore.inference.findings import Findings, examine
from spdecore.inference.uncertainty import heat_values
from spdecore.models.wave import DampedWaveEquation
from spdecore.plots.estimates import ESTIMATORS, SYMBOLS, replicated_intervals
from spdecore.plots.schemes import scheme_name
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.commands import simulate_command
from spdecore.ui.controls import grid_controls, wave_controls
from spdecore.ui.equations import heat_formula, wave_formula
from spdecore.ui.estimate.findings_views import FINDINGS_VIEWS, findings_view, show_likelihoods, verdict
from spdecore.ui.export import export, python_code, samples_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import scheme_controls
from spdecore.ui.table import table
from spdecore.ui.text import figures
from spdecore.ui.widgets import whole_steps

_CHARTED = {"volatility": ("sigma0_sq", "kappa"), "parabolic": ("xi2", "kappa"), "hyperbolic": ("eta2", "xi2")}


def simulated_controls(page: Page) -> Callable[[], None]:
    """Declare the controls, and return what draws the results."""
    view = page.view({**FINDINGS_VIEWS, "replications": "Across replications"})
    make_scheme = scheme_controls(page, "heat")
    seed = page.seed()
    make_model = wave_controls(page, DampedWaveEquation(eta1=2.0, eta2=0.0, xi0=0.3, xi1=-0.4, xi2=0.5))
    make_grid = grid_controls(page, Grid(M=10, N=4000, T=10.0), most=10_000, times=(0.1, 1000), most_M=100)
    return lambda: _results(page, view, Case(make_model(), make_grid(), make_scheme(), STARTS["stationary"], seed))


def _results(page: Page, view: str, case: Case[DampedWaveEquation]) -> None:
    formula = wave_formula(case.model) if case.model.eta2 else heat_formula(case.model.to_heat())
    with st.container(key="formula"):
        st.latex(rf"\text{{The truth:}} \quad {formula}")
    lines, numbers = _replications(page, case) if view == "replications" else _one_sample(view, case)
    st.caption(
        f"A record has {case.grid.N + 1:,} times at {case.grid.M - 1} sites, drawn with {scheme_name(case.scheme)}."
    )
    code = python_code({"model": case.model, "grid": case.grid, "scheme": case.scheme}, lines, numbers or {})
    command = simulate_command(case.model, case.grid, case.scheme, None, case.seed)
    export(page, code, case.sample, f"{command}\nspdecore estimate field.npz")


def _one_sample(view: str, case: Case[DampedWaveEquation]) -> tuple[str, dict[str, float] | None]:
    def work(progress: Progress) -> Findings:
        return examine(case.sample(stage(progress, 0.0, 0.1)), stage(progress, 0.1, 1.0))

    def show(found: Findings) -> dict[str, float]:
        verdict(found)
        truth = true_values(case.model) | ({} if case.model.eta2 else heat_values(case.model))
        findings_view(view, found, truth)
        return show_likelihoods(found)

    lines = (
        f"field = sc.simulate(model, grid, scheme, seed={case.seed})\n"
        "volatility, test = sc.estimate_volatility(field), sc.likelihood_ratio_test(field)"
    )
    return lines, background.draw(view, ("findings", case.key), "Fitting both equations", work, show)


def _replications(page: Page, case: Case[DampedWaveEquation]) -> tuple[str, dict[str, float] | None]:
    estimator = page.choice("estimator", "Estimator", ESTIMATORS, "The fits take up to a second for each sample.")
    reps = page.slider("reps", "Replications", 100, whole_steps(5, 500), "Samples to estimate from.", bounded=True)

    def show(found: dict[str, Replicates]) -> dict[str, float]:
        truth = true_values(case.model)
        page.finding(_summary(found, truth, _CHARTED[estimator], reps))
        for column, name in zip(st.columns(2), _CHARTED[estimator], strict=True):
            with column:
                caption = _coverage(found[name], truth[name]) if name in truth else "A wave has no true σ₀²."
                chart(
                    replicated_intervals(found[name], name, truth.get(name)), f"replications-{name}", caption, share=0.8
                )
        rows = [_row(SYMBOLS[name], found[name], truth.get(name)) for name in SYMBOLS if name in found]
        table(("", "Truth", "Mean", "Spread", "Stated error", "Intervals given", "Hold the truth"), rows)
        return {
            f"np.mean([each.{name} for each in results])": found[name].values.mean()
            for name in SYMBOLS
            if name in found
        }

    call = "sc.estimate_volatility(field)" if estimator == "volatility" else f'sc.fit(field, "{estimator}").model'
    lines = f"{samples_code('model, grid, scheme', reps, case.seed)}\nresults = [{call} for field in fields]"
    work = functools.partial(replicated_estimates, case.model, case.grid, case.scheme, estimator, reps, case.seed)
    key = ("estimates", case.key, estimator, reps)
    return lines, background.draw("replications", key, f"Estimating from {reps} samples", work, show)


def _summary(found: dict[str, Replicates], truth: dict[str, float], names: tuple[str, ...], reps: int) -> str:
    """The mean estimate of each parameter that is drawn, beside its true value."""
    parts = [
        f"{SYMBOLS[name]} averages **{figures(found[name].values.mean(), 3)}**"
        + (f", where the truth is {figures(truth[name], 3)}" if name in truth else "")
        for name in names
    ]
    return f"Over {reps} samples, the estimate of {'. That of '.join(parts)}."


def _coverage(found: Replicates, truth: float) -> str:
    if not (stated := np.count_nonzero(found.stderr)):
        return "No sample has an interval that would mean anything. The Estimates view says why."
    return f"{found.covers(truth).sum()} of the {stated} intervals hold the truth. About 95% of honest ones do."


def _row(symbol: str, found: Replicates, truth: float | None) -> list[str]:
    stated = found.stderr[found.stderr > 0]
    return [
        symbol,
        "" if truth is None else figures(truth),
        figures(found.values.mean()),
        figures(found.values.std(), 2),
        figures(stated.mean(), 2) if stated.size else "",
        str(stated.size),
        "" if truth is None else str(found.covers(truth).sum()),
    ]
