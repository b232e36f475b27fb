"""The systems in two dimensions. Each declares its controls, and returns what draws its results."""

import dataclasses
import functools
from collections.abc import Callable

import streamlit as st

from spdecore.analysis.domains import domain_size
from spdecore.analysis.scaling import slope_of
from spdecore.analysis.spectra import StructureFactor, structure_factor
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.cache import cached
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.sites import distinct_values
from spdecore.core.start import STARTS, StartChoice
from spdecore.models.linear import LinearEquation
from spdecore.models.noises import ConservedNoise, WhiteNoise
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.plots import patterns
from spdecore.plots.films import plane_film
from spdecore.stepping.splitting import Splitting
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.equations import reaction_formula
from spdecore.ui.page import Page
from spdecore.ui.reactions.runs import Reacting, draw_run, film_of
from spdecore.ui.text import number
from spdecore.ui.view import Finding
from spdecore.ui.widgets import linear_steps, log_steps, whole_steps

_DOUBLE_WELL = (0.0, 1.0, 0.0, -1.0)
_FRAMES = 60
_MESH_MODES = "The mesh's modes of the linear part are exact, and the reaction is stepped."
_SIZES = """positive = field.values > 0
walls = (np.diff(positive, axis=1).mean(axis=(1, 2)) + np.diff(positive, axis=2).mean(axis=(1, 2))) / 2
size = field.x[1] / np.maximum(walls, 1 / grid.M)"""
#: Φ⁴ lives on a square of this side. Its coarse mesh has cells of width 1, and so holds the waves up to k = π.
_PHI4_SIDE, _COARSE_K = 32, 3.1416


def allen_cahn(page: Page, view: str) -> Callable[[], None]:
    """Domains whose walls move by their curvature."""
    sigma2, start = _noise(page, 0.02), _level(page)
    grid, scheme, seed = _run_controls(page, T=60.0, longest=300, substeps=8)
    linear = LinearEquation(Box(128, "periodic", 2), {2: 0.5}, WhiteNoise(sigma2))
    case = Case(ReactionDiffusionEquation(linear, _DOUBLE_WELL), grid, scheme, start, seed)
    return functools.partial(_coarsening, page, view, case, 2)


def cahn_hilliard(page: Page, view: str) -> Callable[[], None]:
    """A mixture that separates, and whose total is conserved."""
    sigma2, start = _noise(page, 0.02), _level(page)
    grid, scheme, seed = _run_controls(page, T=600.0, longest=2000, substeps=50)
    linear = LinearEquation(Box(128, "periodic", 2), {4: 1.0}, ConservedNoise(sigma2))
    case = Case(ReactionDiffusionEquation(linear, _DOUBLE_WELL, conserved=True), grid, scheme, start, seed)
    return functools.partial(_coarsening, page, view, case, 3)


def swift_hohenberg(page: Page, view: str) -> Callable[[], None]:
    """Stripes of one wavelength, in any direction."""
    help = "Above 0 the waves near k = 1 grow."
    growth = page.slider("f1", "Times X", 0.3, linear_steps(-0.2, 0.8, 0.02), help, bounded=True, main=True)
    square = page.slider("f2", "Times X²", 0.0, linear_steps(0, 1, 0.05), "It favours spots.", bounded=True)
    sigma2 = _noise(page, 0.002)
    grid, scheme, seed = _run_controls(page, T=120.0, longest=600, substeps=12)
    linear = LinearEquation(Box(100, "periodic", 2), {0: 1.0, 2: -2.0, 4: 1.0}, WhiteNoise(sigma2))
    case = Case(ReactionDiffusionEquation(linear, (0, growth, square, -1)), grid, scheme, STARTS["zero"], seed)

    def say(field: Field) -> Finding:
        S = _last_structure(field)
        peak = float(S.k[1 + S.values[-1, 1:].argmax()])
        text = (
            f"At t = {number(field.t[-1])}, the strongest waves have **k = {peak:.2f}**. The operator favours "
            "k = 1 in every direction, which is a ring. The linear part is exact, and the reaction is stepped."
        )
        return Finding(text, {"S.k[1 + S.values[-1, 1:].argmax()]": peak}, "S = sc.structure_factor(field)")

    def lesson(field: Field) -> None:
        left, right = st.columns([3, 2])
        with left:
            reach = float(abs(field.values).max())
            chart(plane_film({"X": field}, reach, film_of(case, field)), "movie")
        with right:
            caption = f"The amplitude of each wave at t = {number(field.t[-1])}."
            chart(patterns.ring(field), "ring", caption, share=0.58)
            chart(patterns.ring_profile(_last_structure(field)), "structure", share=0.38)

    return functools.partial(_results, page, view, case, say, lesson)


def phi4(page: Page, view: str) -> Callable[[], None]:
    """One equation on a coarse mesh and on a fine one."""
    help = "Take out the variance that the waves beyond the coarse mesh add to X³."
    renormalised = page.toggle("renormalise", "Renormalise", help)
    meshes = [32, 40, 48, 56, 64, 72, 80, 96, 112, 128, 144, 160, 192, 224, 256]
    M = page.slider("M", "Cells of the fine mesh", 128, meshes, "Along each axis.", bounded=True, main=True)
    sigma2 = _noise(page, 1.0, most=2.0)
    grid, scheme, seed = _run_controls(page, T=15.0, longest=30, substeps=12, M=M)
    linear = LinearEquation(Box(_PHI4_SIDE, "periodic", 2), {2: 1.0}, WhiteNoise(sigma2))
    model = ReactionDiffusionEquation(linear, _DOUBLE_WELL, renormalise=_COARSE_K if renormalised else None)
    case = Case(model, grid, scheme, _flat(1.0), seed)
    on_coarse = dataclasses.replace(case, grid=dataclasses.replace(grid, M=_PHI4_SIDE))
    coarse = functools.partial(_sample, on_coarse)

    def say(field: Field) -> Finding:
        late = slice(field.t.size // 2, field.t.size)
        rough, fine = (float(_means(each)[late].mean()) for each in (coarse(), field))
        text = (
            f"**{'Renormalised' if renormalised else 'Not renormalised'}**, the mean of X from t = "
            f"{number(field.t[late][0])} on is **{number(rough, 2)}** on {_PHI4_SIDE}² cells and **{number(fine, 2)}** "
            f"on {M}². {_MESH_MODES}"
        )
        lines = f"coarse = sc.simulate(model, sc.{on_coarse.grid!r}, scheme, initial, seed={seed})"
        numbers = {
            f"{name}.values[{late.start}:, :-1, :-1].mean()": x for name, x in (("coarse", rough), ("field", fine))
        }
        return Finding(text, numbers, lines)

    def lesson(field: Field) -> None:
        fields = {f"coarse: {_PHI4_SIDE}²": coarse(), f"fine: {M}²": field}
        left, right = st.columns([7, 3])
        with left:
            caption = "Both start at X = 1, with noises of their own."
            chart(plane_film(fields, 2.0, film_of(case, field)), "movie", caption, share=0.95)
        with right:
            means = {name: _means(each) for name, each in fields.items()}
            chart(patterns.means_through_time(grid.t, means), "means", share=0.95)

    return functools.partial(_results, page, view, case, say, lesson)


def _coarsening(page: Page, view: str, case: Reacting, root: int) -> None:
    """Domains whose size should grow like t to the power 1/root."""

    def say(field: Field) -> Finding:
        sizes, now = domain_size(field), number(field.t[-1])
        if sizes[-1] >= field.x[-1] * (1 - 1e-9):
            positive = float((field.values[-1] > 0).mean())
            text = f"At t = {now} **hardly a wall is left**, and X is positive on {positive:.1%} of the square."
            return Finding(f"{text} {_MESH_MODES}", {"(field.values[-1] > 0).mean()": positive})
        text, numbers = (
            f"At t = {now}, X changes sign once in a length of **{number(sizes[-1])}**.",
            {"size[-1]": sizes[-1]},
        )
        first = max(1, field.t.size // 4)
        if (slope := slope_of(field.t, sizes, slice(first, None))) is not None:
            text += (
                f" Since t = {number(field.t[first])} that size has the slope **{number(slope.value, 2)}**, "
                f"where the theory of large domains has 1/{root}."
            )
            numbers[f"np.polyfit(np.log(field.t[{first}:]), np.log(size[{first}:]), 1)[0]"] = slope.value
        return Finding(f"{text} {_MESH_MODES}", numbers, _SIZES)

    def lesson(field: Field) -> None:
        left, right = st.columns([3, 2])
        with left:
            chart(plane_film({"X": field}, 1.3, film_of(case, field)), "movie")
        with right:
            caption = "The mean distance from one change of sign to the next."
            chart(patterns.coarsening(field.t, domain_size(field), root), "sizes", caption)

    _results(page, view, case, say, lesson)


def _results(
    page: Page, view: str, case: Reacting, say: Callable[[Field], Finding], lesson: Callable[[Field], None]
) -> None:
    page.formula(reaction_formula(case.model))
    draw_run(page, view, case, say, lesson)


def _noise(page: Page, default: float, most: float = 0.6) -> float:
    help = "How hard the noise shakes the field."
    return page.slider("sigma2", "Noise σ²", default, log_steps(most / 1000, most), help, bounded=True)


def _level(page: Page) -> StartChoice:
    help = "The flat start. Away from 0, one phase has more than the other."
    level = page.slider("level", "Start at", 0.0, linear_steps(-0.6, 0.6, 0.02), help, bounded=True)
    return _flat(level) if level else STARTS["zero"]


@functools.cache
def _flat(level: float) -> StartChoice:
    return StartChoice("Flat", lambda x1, x2: level, f"lambda x1, x2: {level!r}")


def _run_controls(page: Page, T: float, longest: float, substeps: int, M: int = 128) -> tuple[Grid, Splitting, int]:
    """The length of the run, its steps and its seed. The mesh is the grid."""
    T = page.slider("T", "Final time T", T, log_steps(longest / 100, longest), "How long it runs.", bounded=True)
    help = f"Steps for each of the movie's {_FRAMES} frames."
    substeps = page.slider("substeps", "Substeps", substeps, whole_steps(1, 200), help, bounded=True)
    return Grid(M, _FRAMES, T), Splitting(1, substeps), page.seed()


def _last_structure(field: Field) -> StructureFactor:
    return structure_factor(dataclasses.replace(field, t=field.t[-1:], values=field.values[-1:]))


def _means(field: Field) -> Array:
    means: Array = distinct_values(field).mean(axis=(1, 2))
    return means


@cached
def _sample(case: Reacting) -> Field:
    return case.sample()
