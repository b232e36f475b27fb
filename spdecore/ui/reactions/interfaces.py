"""A growing interface: KPZ beside Edwards-Wilkinson, which is the same equation without its nonlinear term."""

import functools
import math
from collections.abc import Callable

import numpy as np
import streamlit as st

from spdecore.analysis.scaling import growing_rows, slope_of
from spdecore.analysis.width import expected_width, width
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.core.start import STARTS
from spdecore.models.kpz import KPZEquation
from spdecore.models.linear import LinearEquation
from spdecore.plots.films import Film, height_film
from spdecore.plots.patterns import interface_widths
from spdecore.plots.style import GREEN, VERMILION
from spdecore.simulation import simulate
from spdecore.stepping.kpz import crossovers, kpz_mesh
from spdecore.stepping.splitting import Splitting
from spdecore.studies.replication import replicate
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.equations import kpz_formula
from spdecore.ui.page import Page
from spdecore.ui.reactions.runs import plain_view
from spdecore.ui.text import counted, number
from spdecore.ui.view import Finding
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

_TIMES = 1000
_LINEAR = "Edwards-Wilkinson"


def kpz(page: Page, view: str) -> Callable[[], None]:
    """Declare the controls, and return what draws the results."""
    slider = functools.partial(page.slider, bounded=True)
    lam = slider("lam", "Sideways growth λ", 1.0, linear_steps(0, 1.7, 0.05), "How fast slopes grow. 0 is linear.")
    length = slider("length", "Length ℓ", 500, whole_steps(20, 500), "Of the ring. A longer one saturates later.")
    T = slider("T", "Final time T", 3000.0, log_steps(20, 5000), "How long it runs.")
    reps = slider("reps", "Samples", 20, whole_steps(2, 50), "The width of KPZ is their root mean square.")
    refine = slider("refine", "Refine", 1, whole_steps(1, 3), "The cells of the mesh in each unit of length.")
    case = Case(KPZEquation(length, lam=lam), Grid(length, _TIMES, T), Splitting(refine), STARTS["zero"], page.seed())
    return functools.partial(_results, page, view, case, reps)


def _results(page: Page, view: str, case: Case[KPZEquation], reps: int) -> None:
    model, grid = case.model, case.grid
    linear = LinearEquation(model._box, {2: model.nu})
    saturated = math.sqrt(model.sigma2 * model.length / (24 * model.nu))
    page.formula(kpz_formula(model))

    def pool(progress: Progress) -> Array:
        widths = replicate(width, model, grid, case.scheme, reps, seed=case.seed, progress=lambda n: progress(n / reps))
        return np.asarray(np.sqrt(np.mean(np.square(widths), axis=0)))

    def show(field: Field) -> None:
        # The many samples wait for the one, which is the first picture.
        pooled = background.compute(("widths", case.key, reps), f"Stepping {reps} samples", pool)
        widths, exact = width(field) if pooled is None else pooled, expected_width(linear, grid)
        page.finding(_finding(case, widths, exact, saturated, 1 if pooled is None else reps))
        if view != "lesson":
            plain_view(view, field)
            return
        left, right = st.columns(2)
        with left:
            fields = {"KPZ": (field, VERMILION), _LINEAR: (simulate(linear, grid, seed=case.seed), GREEN)}
            chart(height_film(fields, Film(str(case.key))), "movie", "Two samples, with noises of their own.")
        with right:
            curves = {"KPZ": (widths, VERMILION, 3), _LINEAR: (exact, GREEN, 4)}
            caption = f"Mesh width over KPZ's own length: {_coarseness(case):.2g}. Above ¼, W comes out low."
            chart(interface_widths(grid.t, curves, saturated), "widths", caption)

    background.draw(view, ("field", case.key), "Stepping", case.sample, show)
    case.export(page)


def _coarseness(case: Case[KPZEquation]) -> float:
    """The mesh's width over the length beyond which the nonlinear term shapes the surface."""
    assert isinstance(case.scheme, Splitting)
    return crossovers(case.model) / kpz_mesh(case.model, case.grid, case.scheme).cells


def _finding(case: Case[KPZEquation], widths: Array, exact: Array, saturated: float, reps: int) -> Finding:
    t, rows = case.grid.t, growing_rows(widths, saturated)
    own, linear = slope_of(t, widths, rows), slope_of(t, exact, rows)
    ending = (
        f"Both equations saturate at **W = {number(saturated)}**. "
        f"{_LINEAR} is exact, and KPZ is stepped, in {counted(reps, 'sample')}."
    )
    if _coarseness(case) > 1:
        ending += " **The mesh is too coarse for this λ: raise Refine.**"
    numbers = {"(model.sigma2 * model.length / (24 * model.nu)) ** 0.5": saturated}
    if own is None or linear is None:
        return Finding(f"The width saturates too early to show a slope: lower T. {ending}", numbers)
    text = (
        f"From t = {number(t[rows][0])} to {number(t[rows][-1])}, the width has the slope **{own.value:.2f}** under "
        f"KPZ and **{linear.value:.2f}** without its nonlinear term. {ending}"
    )
    if reps == 1:
        return Finding(text, numbers)
    part = f"[{rows.start}:{rows.stop}]"
    lines = (
        f"widths = sc.replicate(sc.width, model, grid, scheme, {reps}, seed={case.seed})\n"
        "W = np.sqrt(np.mean(np.square(widths), axis=0))"
    )
    return Finding(text, numbers | {f"np.polyfit(np.log(grid.t{part}), np.log(W{part}), 1)[0]": own.value}, lines)
