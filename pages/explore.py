"""Explore: one sample of the heat equation on an interval."""

from collections.abc import Mapping

import streamlit as st

import spdecore as sc
from spdecore import plots
from spdecore.plots.cuts import nearest
from spdecore.plots.fields import with_cuts
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.controls import grid_controls, heat_controls, start_control, stretched
from spdecore.ui.equations import heat_formula
from spdecore.ui.field_views import FIELD_VIEWS, cut_controls, field_extent, field_view, figure_code
from spdecore.ui.monte_carlo import variation_histogram
from spdecore.ui.page import Page
from spdecore.ui.schemes import scheme_controls
from spdecore.ui.verdicts import NOT_THE_ERROR, invitation, verdict
from spdecore.ui.widgets import log_steps

page = Page(
    "explore",
    "A rod is held at zero at both ends and heated at random everywhere. Diffusion smooths the field and the noise "
    "roughens it again. Look at that roughness: it is what a careless simulation gets wrong. Its measure is the "
    "**quadratic variation**, the sum of the squared steps from each grid point to the next. A **scheme** is a way "
    "to simulate, and its **bias** is how far it moves that sum, in units of the sum's own scatter.",
    presets={
        "Exact": {},
        "Eight waves": {"scheme": "truncation", "K": 8},
        "Melting block": {"initial": "block", "sigma2": 0.02, "T": 0.1},
        "Insulated ends": {"boundary": "neumann", "initial": "zero"},
        "Strong current": {"theta1": -2.0, "initial": "zero"},
    },
    things_to_try=[
        "Drag K, or press its play button. The picture looks right long before the histogram reaches the truth.",
        "Raise θ₀ towards 5. The slowest mode barely decays, and the whole rod swings as one.",
        "Compare the two sections. The field is rougher in time than in space: Hölder exponent ¼ against ½.",
    ],
)

view = page.view(FIELD_VIEWS)
overview = view in ("surface", "heatmap")
make_scheme = scheme_controls(page, "heat")
start = start_control(page)
seed = page.seed()
make_model = heat_controls(page)
with page.section("Equation"):
    length = page.slider("length", "Length ℓ", 1.0, log_steps(0.1, 10), "Of the rod, in the units of x.")
make_grid = grid_controls(page, sc.Grid(M=100, N=200, T=1.0))
if overview:
    with page.section("Sections and histogram"):
        at_x, at_t = cut_controls(page)
        variations = {"spatial": "Spatial", "temporal": "Temporal"}
        variation = page.choice("variation", "Variation", variations, "The quadratic variation in the histogram.")


def whole_field(fields: list[sc.Field]) -> Mapping[str, float]:
    """The scheme's sample, with the lines along which it is cut."""
    field = fields[0]
    picture, (time_axis, space_axis) = (plots.surface, "yx") if view == "surface" else (plots.heatmap, "xy")
    figure = with_cuts(picture(field), field, nearest(field.t, at_t), nearest(field.x, at_x))
    picks = {
        "at_t": {"axis": time_axis, "low": 0, "high": field.t[-1]},
        "at_x": {"axis": space_axis, "low": 0, "high": field.x[-1]},
    }
    if view == "surface":
        figure.data[0].showscale = False  # the height axis says the same
    how = "turn it" if view == "surface" else "zoom"
    extent = field_extent(field)
    chart(figure, view, f"{extent.text} Drag to {how}.", picks=picks)
    return extent.numbers


def two_sections(fields: list[sc.Field]) -> None:
    """The scheme's sample, in front of an exact one from the same seed."""
    field, exact = fields[0], fields[1] if len(fields) > 1 else None
    position, time = field.x[nearest(field.x, at_x)], field.t[nearest(field.t, at_t)]
    for along in ("time", "space"):
        figure = plots.sections(field, position, time, compare=exact, along=along)
        legend = exact is not None and along == "time"
        figure.update_layout(showlegend=legend, margin={"t": 22 if along == "time" else 4})
        chart(
            figure,
            f"section-in-{along}",
            NOT_THE_ERROR if legend else "",
            share=(0.31 if legend else 0.35) if along == "time" else 0.3,
            presented=0 if along == "time" else 0.45,
        )


with page.results():
    case = Case(make_model(length=length), make_grid(), make_scheme(), stretched(start, length), seed)
    if case.scheme == sc.Exact():
        page.headline(heat_formula(case.model), invitation(case.model, case.grid, case.start.initial))
    else:
        page.headline(heat_formula(case.model), verdict(case.model, case.grid, case.scheme, case.start.initial))
    if overview:
        schemes = tuple(dict.fromkeys([case.scheme, sc.Exact()]))
        left, right = st.columns([11, 9])
        with left:
            numbers = case.draw_each(view, schemes, whole_field)
        with right:
            case.draw_each("cuts", schemes, two_sections)
            variation_histogram(case, variation, share=0.35, presented=0.55)
        case.export(page, figure_code(view), numbers)
    else:
        field_view(page, view, case)
