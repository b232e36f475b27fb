"""Your equation: any linear equation on a box, with its width and its structure factor."""

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.analysis.scaling import exponents_of
from spdecore.plots.growth import with_power_law, with_short_names
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import start_control
from spdecore.ui.equation.controls import equation_controls, grid_controls, scheme_controls
from spdecore.ui.equation.findings import finding
from spdecore.ui.equations import linear_formula
from spdecore.ui.page import Page
from spdecore.ui.widgets import log_steps

#: A field of so many values still follows a slider, since only one of its times or a thinned copy is sent.
QUICK_VALUES = 600_000
PLANE = {"dim": 2, "substeps": 20}
PAST_THE_LIMIT = {"stepping": "explicit", "substeps": 2, "theta2": 1.02, "length": 40, "M2": 40, "N2": 50, "T": 25}

page = Page(
    "equation",
    "Put an equation together from its terms and its noise. The **width** W is how far the field strays from its own "
    "mean, and the **structure factor** S is how strong its waves are at each wave number k. Over a short length r "
    "the field varies like r to the power α, and settles in a time like r to the power z. The curves of the true "
    "solution and of the scheme are exact, with no Monte Carlo.",
    presets={
        "Rough line (Edwards-Wilkinson)": {},
        "Hills (Mullins-Herring)": {**PLANE, "theta2": 0, "theta4": 1, "T": 100},
        "Fluctuating diffusion": {"noise": "conserved", "T": 20},
        "Fractional diffusion": {"theta2": 0, "thetap": 1, "T": 100, "space": "spectral"},
        "Stripes (Swift-Hohenberg)": {
            **PLANE,
            **{"theta0": -1.01, "theta2": -2, "theta4": 1, "length": 100, "T": 100, "space": "spectral"},
        },
        "Checkerboard": {**PLANE, **PAST_THE_LIMIT},
    },
    things_to_try=[
        "Edwards-Wilkinson has α = ½, z = 2 and β = ¼. Raise T until W levels off, and then halve the length.",
        "Mullins-Herring has α = 1, z = 4 and β = ¼ in two dimensions. Add a little θ₂, and the growth slows.",
        "Fluctuating diffusion has α = −½ and z = 2, and S settles flat. Raise Substeps, or try Crank-Nicolson.",
        "Fractional diffusion has α = ¼, z = 1.5 and β = ⅙. Lower p to 1, where point values cease to exist.",
        "Swift-Hohenberg has α = 1 and z = 4, and a peak of S at k = 1. Raise θ₀ past −1, and the stripes grow.",
        "In Checkerboard an explicit step is just too long. Play the movie, and then lower θ₂ below 1.",
    ],
)

view = page.view({"overview": "Overview", "curves": "Width and structure", "animation": "Movie", "surface": "Surface"})
T = page.slider("T", "Final time T", 200.0, log_steps(0.01, 1e5), "How long it runs.", bounded=True, playable=True)
dim, make_model = equation_controls(page)
scheme = scheme_controls(page)
make_grid = grid_controls(page, dim, T)
with page.section("Grid"):
    start, seed = start_control(page, ("zero", "stationary")), page.seed()


def curves(field: sc.Field) -> None:
    """W(t) and S(k): one above the other beside the field, or side by side."""
    arguments = case.model, case.grid, case.scheme, case.start.initial
    widths = plots.width_curves(*arguments, field=field)
    if (beta := exponents_of(case.model).beta) is not None and case.start.initial == "zero":
        with_power_law(widths, beta)
    structure = plots.structure_curves(*arguments, field=field)
    for figure in (widths, structure):
        with_short_names(figure, case.scheme)
    places, share = (st.columns(2), 0.95) if view == "curves" else ([st.container(), st.container()], 0.49)
    with places[0]:
        chart(widths, "width", share=share)
    with places[1]:
        chart(structure, "structure", "At the last time.", share=share)


def show(field: sc.Field) -> None:
    """The chosen view of a sample."""
    if view == "curves":
        curves(field)
    elif view == "animation":
        chart(plots.animation(field), view, "Press Play, or drag the slider through time.", share=0.95)
    elif view == "surface":
        chart(plots.surface(field), view, "Drag to turn the picture.")
    else:
        left, right = st.columns([11, 9])
        with left:
            chart(plots.heatmap(field), "field", share=1.0 if case.model._dim == 2 else 0.6)
            if case.model._dim == 1:
                chart(plots.sections(field, along="space").update_layout(margin={"t": 4}), "profile", share=0.38)
        with right:
            curves(field)


with page.results():
    model = make_model()
    page.formula(linear_formula(model))
    case = Case(model, make_grid(model), scheme, start, seed)
    page.finding(finding(case))
    background.draw(view, ("field", case.key), "Simulating", case.sample, show, quick=case.size <= QUICK_VALUES)
    case.export(page, "figure = plots.width_curves(model, grid, scheme, initial, field=field)")
