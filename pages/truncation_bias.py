"""Truncation bias: the quadratic variations under each scheme, against the truth."""

import functools

import streamlit as st

import spdecore as sc
from spdecore.ui.commands import study_command
from spdecore.ui.controls import grid_controls, heat_controls, start_control
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import difference_controls, replacement_control, truncation_control
from spdecore.ui.views import bias_views
from spdecore.ui.widgets import whole_steps

FORMULAS = {
    "temporal": r"V_t = \text{mean of } e^{\kappa x}\,(X_{t+\Delta}(x) - X_t(x))^2 / \sqrt{\Delta}"
    r"\;\longrightarrow\; \sigma^2 / \sqrt{\pi\theta_2}",
    "spatial": r"V_{sp} = \text{mean of } e^{\kappa x}\,(X_t(x+\delta) - X_t(x))^2 / \delta"
    r"\;\longrightarrow\; \sigma^2 / (2\theta_2)",
}

page = Page(
    "truncation_bias",
    "Cutting off the Fourier series drops the modes that carry the roughness, so the quadratic variation comes out "
    "too small. A good simulation sits under the dashed curve. Figures 1a and 1b are those of Hildebrandt's paper.",
    presets={
        "Default": {},
        "Figure 1a": {"view": "histograms", "variation": "temporal", "M": 10, "N": 5000, "L": 10, "K": 6000},
        "Figure 1b": {"view": "histograms", "variation": "spatial", "M": 1000, "N": 100, "L": 1, "K": 70000},
        "Smoothed path": {"view": "noise", "variation": "spatial", "M": 1000, "N": 100, "L": 1, "K": 200},
    },
    things_to_try=[
        "Double N at a fixed K. A finer grid makes the bias worse, not better.",
        "Lower L to 3. Replacement errs too, on the other side, but a few more L cure it.",
        "In Figure 1b, set K = 1,000, one mode for each grid point. That is 50 standard deviations off.",
    ],
)

with page.controls():
    variation = page.choice(
        "variation",
        "Quadratic variation",
        {"temporal": "Temporal", "spatial": "Spatial"},
        "Sum the squared increments from one time to the next, or from one position to the next.",
    )
    make_truncation = truncation_control(page, K=1000)
    make_replacement = replacement_control(page, L=10)
    with_exact = page.toggle("exact", "Show Exact too", "Add a histogram for the scheme with no bias.")
    with_differences = page.toggle("differences", "Show finite differences too", "Add a histogram for a Θ scheme.")
    make_others = [sc.Exact] * with_exact + ([difference_controls(page)] if with_differences else [])
    reps = page.slider("reps", "Replications", 500, whole_steps(20, 10_000), "Samples in each histogram.", bounded=True)
    start = start_control(page, ("stationary", "zero"))
    seed = page.seed()
    make_model = heat_controls(page)
    make_grid = grid_controls(page, sc.Grid(M=10, N=5000, T=1.0))

with page.results():
    model, grid, truncation, initial = make_model(), make_grid(), make_truncation(), str(start.initial)
    others = tuple(make() for make in make_others)
    case = bias_views.Comparison(model, grid, initial, variation, make_replacement(), truncation, others, seed)
    st.latex(FORMULAS[variation])
    bias_views.finding(case)
    view = page.view(
        {"histograms": "Histograms", "bias": "Bias against K and L", "noise": "Same noise", "cost": "Cost"}
    )
    if view == "histograms":
        bias_views.histograms(case, reps)
        bias_views.offsets(case)
    elif view == "bias":
        bias_views.curves(case)
        bias_views.offsets(case)
    elif view == "noise":
        bias_views.same_noise(case)
    else:
        bias_views.cost(case)
    code = python_code(
        {"model": model, "grid": grid, "schemes": f"[{', '.join(f'sc.{scheme!r}' for scheme in case.schemes)}]"},
        f"theory = [sc.qv_theory(model, grid, scheme, {start.code}).{variation} for scheme in schemes]\n"
        f"studies = [sc.qv_study(model, grid, scheme, {reps}, {start.code}, seed={seed}) for scheme in schemes]\n"
        f"histograms = [exact.normalise(study.{variation}) for exact, study in zip(theory, studies)]",
        {f"theory[{i}].z": case.offset(scheme).moments.z for i, scheme in enumerate(case.schemes)},
    )
    command = study_command(model, grid, case.schemes, reps, initial, seed)
    export(page, code, functools.partial(sc.simulate, model, grid, truncation, initial, seed), command)
