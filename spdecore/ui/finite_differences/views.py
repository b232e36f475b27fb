"""The views of the Finite differences page."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import streamlit as st

from spdecore.analysis.assessment import offset_of
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.field import Field
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.inference.diffusivity import METHODS, estimate_diffusivity
from spdecore.models.heat import HeatEquation
from spdecore.plots.cuts import side_by_side
from spdecore.plots.fields import heatmap
from spdecore.plots.mesh_ratio import diffusivity_estimates, ratio_curves, refinement
from spdecore.plots.schemes import look_of, scheme_name
from spdecore.studies import mesh_ratio
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.table import table
from spdecore.ui.text import rounded
from spdecore.ui.verdicts import NOT_THE_ERROR, theory_lines
from spdecore.ui.view import Finding

_REFINED = [2**power for power in range(2, 13)]
_RULES = {
    "temporal": "In time, explicit and Crank-Nicolson are right at one c each, and implicit at none.",
    "spatial": "In space, only Crank-Nicolson is right at every c.",
}


@dataclass(frozen=True)
class Experiment(Case[HeatEquation]):
    """One Θ scheme at the mesh ratio c, beside Exact."""

    scheme: FiniteDifference
    c: float

    @property
    def stable(self) -> bool:
        return self.c < mesh_ratio.stability_limit(self.scheme.theta)

    def ratio(self, variation: str) -> float:
        return offset_of(self.model, self.grid, self.scheme, self.start.initial, variation).ratio


def finding(case: Experiment) -> Finding:
    """Both ratios on this grid, or why there are none."""
    if not case.stable:
        limit = mesh_ratio.stability_limit(case.scheme.theta)
        return Finding(
            f"At c = {case.c:.4g} the {case.scheme.name} scheme **blows up** as the grid is refined: it is stable only "
            f"for c < {limit:.4g}. Lower c, or use Θ ≥ 0.5."
        )
    temporal, spatial = (float(mesh_ratio.fine_grid_ratio(each, case.scheme.theta, case.c)) for each in VARIATIONS)
    text = (
        f"At c = {case.c:.4g} the {case.scheme.name} scheme gives **{rounded(case.ratio('temporal'))} times** the true "
        f"temporal variation and **{rounded(case.ratio('spatial'))} times** the true spatial one. "
        f"On an infinitely fine grid, its stationary law gives {rounded(temporal)} and {rounded(spatial)}."
    )
    return Finding(
        text, {f"ours.{each}.mean / true.{each}.mean": case.ratio(each) for each in VARIATIONS}, theory_lines()
    )


def curves(case: Experiment) -> None:
    """Both variations against c at once, and the Monte Carlo points when they are done."""
    M = case.grid.M
    columns = st.columns(2)
    work = functools.partial(mesh_ratio.sampled_ratios, M, case.seed)
    sampled = background.compute(("mesh ratios", M, case.seed), "Simulating points on the curves", work)
    for column, variation in zip(columns, VARIATIONS, strict=True):
        with column:
            chosen = (case.c, case.ratio(variation)) if case.stable else None
            chart(
                ratio_curves(variation, case.scheme.theta, chosen, sampled or ()),
                variation,
                _RULES[variation],
                share=0.93,
            )
    st.caption(
        "Curves: the stationary schemes on an infinitely fine grid. Green is the truth. Points: means of "
        f"{mesh_ratio.SAMPLED_REPS} simulated samples of {mesh_ratio.SAMPLED_STEPS} steps at M = {M:,}, with two "
        "standard errors. Ring: the exact value for your grid and start."
    )


def refining(case: Experiment) -> None:
    """Both variations against M, at this c."""
    theta = case.scheme.theta
    ratios = mesh_ratio.refined_ratios(theta, case.c, _REFINED)
    caption = (
        f"The stationary scheme on ever finer grids at c = {case.c:.4g}. At M = {_REFINED[-1]:,} the ratios are "
        f"{ratios['temporal'][-1]:.2f} in time and {ratios['spatial'][-1]:.2f} in space. They tend to the dashed "
        "levels, which c and Θ alone decide."
    )
    chart(refinement(_REFINED, ratios, theta, case.c), "refinement", caption)


def same_seed(case: Experiment) -> None:
    """The scheme and Exact from one seed: as pictures, and up close."""

    def show(samples: list[Field]) -> None:
        fields = _named(case, samples)
        reach = max(float(np.abs(field.values).max()) for field in samples)
        for i, (column, name, field) in enumerate(zip(st.columns(2), fields, samples, strict=True)):
            with column:
                chart(heatmap(field, limits=(-reach, reach)), f"picture-{i}", f"{name}.", share=0.48)
        caption = f"The last profile of each: compare their roughness. {NOT_THE_ERROR}"
        chart(side_by_side(fields, "space", case.grid.N, zoom=100), "same-noise", caption, share=0.46)

    case.draw_each("noise", (case.scheme, Exact()), show)


def diffusivity(case: Experiment) -> dict[str, float] | None:
    """θ₂ recovered from the scheme's sample and from Exact's. Returns the first, as code and its value."""
    return case.draw_each("diffusivity", (case.scheme, Exact()), functools.partial(_estimates, case))


def _named(case: Experiment, samples: list[Field]) -> dict[str, tuple[Field, str]]:
    """The scheme's sample and Exact's, by their names and with their colours."""
    pairs = zip((case.scheme, Exact()), samples, strict=True)
    return {scheme_name(scheme): (field, look_of(scheme).colour) for scheme, field in pairs}


def _estimates(case: Experiment, samples: list[Field]) -> dict[str, float]:
    true, estimates = case.model.theta2, {}
    for name, (field, colour) in _named(case, samples).items():
        estimates[name] = ([estimate_diffusivity(field, case.model.sigma2, method) for method in METHODS], colour)
    caption = (
        f"The true θ₂ is {true:g}, and the bars are two standard errors. The quartic method reads the roughness in "
        "time, and the spatial method that in space, so each inherits the scheme's error there."
    )
    chart(diffusivity_estimates(estimates, true), "diffusivity", caption, share=0.55, presented=0.95)
    rows = [
        (
            name,
            each.method,
            f"{each.value:#.4g}",
            f"{each.stderr:.2g}",
            rounded((each.value - true) / each.stderr, signed=True),
        )
        for name, (found, _) in estimates.items()
        for each in found
    ]
    table(("Scheme", "Method", "Estimate", "Standard error", "Miss, in standard errors"), rows)
    ours = next(iter(estimates.values()))[0]
    if doubted := [each.method for each in ours if each.warnings]:
        methods = f"{' and the '.join(doubted)} method"
        st.info(f"The scheme's sample fails the checks of the {methods}, so the standard error there does not hold.")
    return {f'sc.estimate_diffusivity(field, model.sigma2, "{each.method}").value': each.value for each in ours}


#: Each may return numbers for the page's Python, by the code that gives them.
VIEWS: dict[str, Callable[[Experiment], dict[str, float] | None]] = {
    "variations": curves,
    "refining": refining,
    "noise": same_seed,
    "diffusivity": diffusivity,
}
