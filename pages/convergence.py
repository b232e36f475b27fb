"""Convergence: the exact error of a scheme as it is refined, beside one path on which it closes in on the truth."""

import functools

import streamlit as st

import spdecore as sc
from spdecore.ui.controls import SPACES, STEPPINGS, boundary_control
from spdecore.ui.convergence import views
from spdecore.ui.equations import linear_formula
from spdecore.ui.export import export, python_code
from spdecore.ui.page import Page
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

#: Those that are stable with any step, since a curve starts with long ones.
STABLE = ("implicit", "crank-nicolson", "implicit-then-noise", "exponential", "etd", "strang", "exact")
ERRORS = {"strong": ("strong",), "weak": ("weak",), "both": ("strong", "weak")}

page = Page(
    "convergence",
    "One realisation of the noise is a **Wiener path**. Drive a scheme and the true solution with the same path, and "
    "their gap is the error. Its root mean square at the last time is the **strong error**, and the gap in E X² is the "
    "**weak error**. An error that falls like the step to the power p has the **order** p, which is its slope here. "
    "The errors are taken at T = 0.25 on a grid of 8 intervals, and the order is fitted to the finer half of a curve.",
    presets={
        "¼ in time": {"view": "order"},
        "½ in space": {"view": "order", "against": "mesh", "space": "spectral", "stepping": "exact"},
        "Weak is twice strong": {"view": "order", "error": "both"},
        "A plateau": {"view": "order", "against": "mesh"},
        "The cost": {"view": "cost", "against": "both", "space2": "spectral", "stepping2": "etd"},
    },
    things_to_try=[
        "Drag Smoothing. A smoother noise steepens the slope, until the scheme's own order caps it.",
        "Play Level, and watch the scheme close in on the truth. The finest wiggles come last.",
        "In A plateau, raise Steps held to lower the plateau. Then refine both, and it is gone.",
        "Refine the mesh with “Implicit, then noise”. Its error grows.",
    ],
)

view = page.view({"order": "Order", "cost": "Error against cost"})
slider = functools.partial(page.slider, bounded=True)
help = "0 is white noise. More gives short waves less of it."
smoothing = slider("smoothing", "Smoothing", 0.0, linear_steps(0, 1, 0.025), help, main=True, playable=True)
refined = {"step": "The step", "mesh": "The mesh", "both": "Both"}
against = page.choice("against", "Refine", refined, "What is halved from level to level.")
kinds = {"strong": "Strong", "weak": "Weak", "both": "Both"}
error = page.choice("error", "Error", kinds, "Strong: of single paths. Weak: of the mean of X².")
with page.section(shown=against == "step"):
    cells = page.choice(
        "cells", "Cells held", {str(2**n): f"{2**n:,}" for n in range(3, 11)}, "The mesh that stays.", "256"
    )
with page.section(shown=against == "mesh"):
    steps = page.choice(
        "steps", "Steps held", {str(2**n): f"{2**n:,}" for n in range(2, 13)}, "Those that stay.", "1024"
    )
with page.section(shown=view == "order"):
    level = slider("level", "Level", 2, range(7), "How often the scheme on the path is refined.", playable=True)
steppings = {name: STEPPINGS[name] for name in STABLE}
with page.section("Scheme"):
    space = page.choice("space", "Space", SPACES, "How derivatives are taken on the mesh.")
    stepping = page.choice("stepping", "Steps", steppings, "How each step in time is taken.")
with page.section("A second scheme"):
    space2 = page.choice("space2", "Space", {"none": "None", **SPACES}, "A scheme to compare with.")
    with page.section("A second scheme", shown=space2 != "none"):
        stepping2 = page.choice("stepping2", "Steps", steppings, "How it takes each step.", "crank-nicolson")
with page.section("Equation"):
    operators = {"2": "Heat", "4": "Fourth order"}
    order = int(page.choice("order", "Operator", operators, "The second derivative, or the fourth."))
    theta = slider("theta2", "Diffusivity θ₂" if order == 2 else "Bending θ₄", 1.0, log_steps(0.01, 10), "Its factor.")
    boundary = boundary_control(page)
with page.section("Paths", shown=view == "order"):
    reps = slider("reps", "Paths", 60, whole_steps(10, 1000), "The paths behind each dot.")
    seed = page.seed()

with page.results():
    noise = sc.MaternNoise(1.0, 1.0, smoothing) if smoothing else sc.WhiteNoise()
    model = sc.LinearEquation(sc.Box(1.0, boundary), {order: theta}, noise)
    substeps = int(steps) // views.GRID.N if against == "mesh" else 1
    refine = int(cells) // views.GRID.M if against == "step" else 1
    chosen = [(space, stepping)] + ([] if space2 == "none" else [(space2, stepping2)])
    schemes = tuple(dict.fromkeys(sc.MethodOfLines(*each, substeps, refine) for each in chosen))
    # Under the fourth derivative, the errors of further meshes would be lost in rounding.
    levels = 5 if order == 4 and against != "step" else 7
    study = views.Study(model, schemes, against, levels, ERRORS[error], seed)
    found = views.order_finding(study) if view == "order" else views.cost_finding(study)
    page.headline(linear_formula(model), found)
    if view == "order":
        left, right = st.columns([11, 9])
        with left:
            views.errors_chart(study, reps)
        with right:
            views.path_chart(study, level)
    else:
        views.cost_chart(study)
    settings = {"model": model, "grid": views.GRID, "schemes": list(schemes)}
    export(page, python_code(settings, found.lines, found.numbers))
