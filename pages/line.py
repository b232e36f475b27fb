"""Line: the heat equation on the whole line, with white or coloured noise."""

import spdecore as sc
from spdecore.core.start import STARTS
from spdecore.ui.controls import grid_controls
from spdecore.ui.equations import noise, terms
from spdecore.ui.field_views import FIELD_VIEWS, field_view
from spdecore.ui.line import views
from spdecore.ui.page import Page
from spdecore.ui.roughness import exponents_finding
from spdecore.ui.text import latex
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

VIEWS = {"colour": "Colour", "covariance": "Covariance", "roughness": "Roughness", "estimators": "Estimators"}

page = Page(
    "line",
    "An endless rod starts cold and is heated at random; you see it through a window. Give the noise colour, so that "
    "neighbours are heated alike, and the field gets smoother. Its roughness also gives away the diffusivity.",
    presets={
        "White noise": {},
        "Coloured noise": {"riesz": 0.7},
        "Slopes on a fine grid": {"view": "roughness", "riesz": 0.4, "M": 1000, "N": 1000},
        "Recover θ₂": {"view": "estimators", "diffusivity": 2.0, "length": 10.0},
    },
    things_to_try=[
        "Open Roughness and raise the colour a. Both slopes climb; the one in space stays about twice the other.",
        "Open Covariance and set a = 0.6. Distant points, almost unrelated under white noise, now move together.",
        "Open Estimators and set a = 0.1. The picture hardly changes, but both estimates of θ₂ are far off.",
    ],
)

view = page.view(FIELD_VIEWS | VIEWS)
with page.section("Equation", shown=view != "colour"):
    riesz = page.slider(
        "riesz",
        "Colour a",
        0.0,
        linear_steps(0, 0.95, 0.05),
        "0 is white noise. Near 1, distant points share theirs.",
        main=True,
    )
with page.section("Equation"):
    diffusivity = page.slider(
        "diffusivity", "Diffusivity θ₂", 0.5, log_steps(1e-3, 100), "How fast heat spreads and bumps flatten."
    )
    sigma2 = page.slider("sigma2", "Noise σ²", 1.0, log_steps(1e-3, 100), "How hard the noise shakes the field.")
    length = page.slider(
        "length", "Window length", 4.0, log_steps(0.1, 100), "The window runs from 0 to here. Its ends are not walls."
    )
make_grid = grid_controls(page, sc.Grid(M=200, N=200, T=1.0), most=5000, times=(1e-3, 1e3))
with page.section("Samples"):
    seed = page.seed()
with page.section("Samples", shown=view in ("covariance", "estimators")):
    reps = page.slider("reps", "Replications", 200, whole_steps(20, 2000), "Samples behind this view.", bounded=True)

with page.results():
    model = sc.LineHeatEquation(diffusivity, sigma2, riesz, (0.0, length))
    case = views.LineCase(model, make_grid(), sc.Exact(), STARTS["zero"], seed)
    power = "a" if view == "colour" else latex(riesz)
    spectrum = r"\text{ white}" if power == "0" else rf"\text{{ with the spectrum }} |k|^{{-{power}}} \text{{ in }} x"
    page.formula(
        rf"dX = {terms((diffusivity, 'X_{xx}'))}\,dt + {noise(sigma2)}, \qquad X(0,x) = 0, \qquad W {spectrum}"
    )
    if view not in ("colour", "covariance", "estimators"):
        page.finding(exponents_finding(model.holder_exponents))
    if view == "colour":
        case.export(page, *views.colours(page, case))
    elif view == "covariance":
        case.export(page, *views.covariances(page, case, reps))
    elif view == "estimators":
        case.export(page, *views.estimators(page, case, reps))
    elif view == "roughness":
        case.export(page, numbers=views.exponents(case))
    else:
        field_view(page, view, case)
