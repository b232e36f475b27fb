"""Truncation bias: the quadratic variations under each scheme, against the truth."""

import functools

import spdecore as sc
from spdecore.ui.commands import study_command
from spdecore.ui.controls import grid_controls, heat_controls, start_control
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page
from spdecore.ui.schemes import parameter_controls
from spdecore.ui.truncation_bias import views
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
    "too small. A good simulation sits on the grey bell. Bias in time and Bias in space are Figures 1a and 1b of "
    "Hildebrandt's paper.",
    presets={
        "Too few modes": {},
        "Bias in time": {"view": "histograms", "variation": "temporal", "M": 10, "N": 5000, "L": 10, "K": 6000},
        "Bias in space": {"view": "histograms", "variation": "spatial", "M": 1000, "N": 100, "L": 1, "K": 70000},
        "A smoothed path": {"view": "noise", "variation": "spatial", "M": 1000, "N": 100, "L": 1, "K": 200},
    },
    things_to_try=[
        "Double N at a fixed K. A finer grid makes the bias worse, not better.",
        "Lower L to 3. Replacement errs too, on the other side, but a few more L cure it.",
        "In Bias in space, set K = 1,000, one mode for each grid point. That is 50 standard deviations off.",
    ],
)

view = page.view({"histograms": "Histograms", "bias": "Bias against K and L", "noise": "Same seed", "cost": "Cost"})
with page.section(shared=True, shown=view != "cost"):
    make_truncation = parameter_controls(page, "truncation", main=True, K=1000)
    make_replacement = parameter_controls(page, "replacement", L=10)
variation = page.choice(
    "variation",
    "Variation",
    {"temporal": "Temporal", "spatial": "Spatial"},
    "Sum the squared increments from one time to the next, or from one position to the next.",
    buttons=True,
)
make_grid = grid_controls(page, sc.Grid(M=10, N=5000, T=1.0))
with page.section("Samples"):
    with page.section("Samples", shown=view == "histograms"):
        reps = page.slider("reps", "Replications", 500, whole_steps(20, 10_000), "In each histogram.", bounded=True)
    start = start_control(page, ("stationary", "zero"))
    with page.section("Samples", shown=view in ("histograms", "noise")):
        seed = page.seed()
with page.section("Other schemes", shown=view != "cost"):
    make_others = []
    if page.toggle("exact", "Show Exact too", "Add the scheme with no bias."):
        make_others.append(parameter_controls(page, "exact"))
    if page.toggle("differences", "Show finite differences too", "Add a Θ scheme."):
        make_others.append(parameter_controls(page, "finite-difference"))
make_model = heat_controls(page)

with page.results():
    model, grid, truncation, initial = make_model(), make_grid(), make_truncation(), str(start.initial)
    others = tuple(make() for make in make_others)
    case = views.Comparison(model, grid, initial, variation, make_replacement(), truncation, others, seed)
    page.headline(FORMULAS[variation], views.cost_finding(case) if view == "cost" else views.finding(case))
    if view == "histograms":
        views.histograms(case, reps)
    elif view == "bias":
        views.curves(case)
    elif view == "noise":
        views.same_seed(case)
    else:
        views.cost(case)
    if view in ("histograms", "bias"):
        views.offsets(case)
    lines = f"initial = {start.code}\n{page.found.lines}"
    if view == "histograms":
        lines += (
            f"\nstudies = [sc.qv_study(model, grid, scheme, {reps}, initial, seed={seed}) for scheme in schemes]\n"
            f'figure = plots.qv_histograms(model, grid, schemes, "{variation}", initial, studies=studies)'
        )
    elif view == "bias":
        lines += f'\nfigure = plots.bias_curves(model, grid, schemes[:2], "{variation}", initial)'
    code = python_code({"model": model, "grid": grid, "schemes": list(case.schemes)}, lines, page.found.numbers)
    command = study_command(model, grid, case.schemes, reps, initial, seed)
    export(page, code, functools.partial(sc.simulate, model, grid, truncation, initial, seed), command)
