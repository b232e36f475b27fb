"""Finite differences: pictures that look right, with statistics that are wrong."""

import spdecore as sc
from spdecore import catalogue
from spdecore.plots.mesh_ratio import LARGEST_C, SMALLEST_C
from spdecore.studies.mesh_ratio import RIGHT_C, grid_at, stability_limit
from spdecore.ui.controls import size_controls, start_control
from spdecore.ui.export import export, python_code
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.finite_differences import views
from spdecore.ui.page import Page
from spdecore.ui.schemes import parameter_control
from spdecore.ui.widgets import log_steps, whole_steps

FORMULA = (
    r"X' - X = c\,D_2\big(\Theta X' + (1 - \Theta)X\big) + \sigma\sqrt{\Delta/\delta}\;\xi,"
    r"\qquad c = \theta_2\Delta/\delta^2, \quad D_2 X_k = X_{k+1} - 2X_k + X_{k-1}"
)
VIEWS = {"variations": "Variations", "refining": "Refining", "noise": "Same seed", "diffusivity": "Diffusivity"}
THESIS = {"theta": 0.5, "c": RIGHT_C, "theta2": 10, "M": 1000, "N": 1000, "initial": "parabola"}

page = Page(
    "finite_differences",
    "Finite differences draw a picture that looks right, while its quadratic variations are wrong by a factor. "
    "That factor depends on the ratio c of the time step to the squared space step, so a finer grid does not cure it.",
    presets={
        "Explicit is too rough": {},
        "Implicit is too smooth": {"theta": 1, "c": 5},
        "It looks right": {"view": "noise"},
        "The one right c": {"view": "diffusivity", **THESIS},
    },
    things_to_try=[
        "Open Refining, then move c. The curves flatten out, but at a level that is not 1.",
        "Set Θ = 0.5 and find the one c at which both ratios are 1. It is 1/(π − 2), about 0.876.",
        "In The one right c, set c = 0.1. The quartic estimate more than triples, with a small standard error.",
    ],
)

view = page.view(VIEWS | FIELD_VIEWS)
c = page.slider(
    "c",
    "Mesh ratio c",
    0.4,
    sorted([*log_steps(SMALLEST_C, LARGEST_C), 0.45, 0.49, round(RIGHT_C, 3)]),
    "θ₂Δ/δ². It sets the time step, and with N the final time.",
    bounded=True,
    playable=True,
)
with page.section(shared=True):
    theta = parameter_control(page, catalogue.SCHEMES["finite-difference"], "theta", 0.0)
start = start_control(page)
with page.section(shown=view != "refining"):
    seed = page.seed()
# Once c is given, the ratios depend on the equation only through the size of a starting profile beside the noise.
with page.section("Equation", shared=True, shown=callable(start.initial) or view not in ("variations", "refining")):
    sigma2, theta2 = size_controls(page, sigma2=1.0, theta2=1.0)
with page.section("Grid", shared=True):
    M = page.slider("M", "Space intervals M", 200, whole_steps(4, 2000), "The space step is δ = 1/M.", bounded=True)
    N = page.slider("N", "Time steps N", 200, whole_steps(4, 2000), "The field has N + 1 times.", bounded=True)

with page.results():
    model = sc.HeatEquation(sigma2, theta2)
    case = views.Experiment(model, grid_at(model, c, M, N), sc.FiniteDifference(theta), start, seed, c)
    page.headline(FORMULA, views.finding(case))
    if not case.stable:
        views.curves(case)
        limit = {"1 / (2 - 4 * theta)": stability_limit(theta)}
        export(page, python_code({"theta": theta}, "figure = plots.mesh_ratio_curves(theta=theta)", limit))
    elif view in FIELD_VIEWS:
        field_view(page, view, case)
    else:
        case.export(page, numbers=views.VIEWS[view](case))
