"""The views of the Finite differences page."""

import functools
from dataclasses import dataclass

import numpy as np
import streamlit as st

from spdecore.analysis.assessment import offset_of
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.start import StartChoice
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.inference.diffusivity import METHODS, estimate_diffusivity
from spdecore.models.heat import HeatEquation
from spdecore.plots.fields import heatmap
from spdecore.plots.mesh_ratio import diffusivity_estimates, ratio_curves, refinement
from spdecore.plots.sections import side_by_side
from spdecore.plots.style import scheme_colour
from spdecore.simulation import simulate
from spdecore.studies import mesh_ratio
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.export import python_code
from spdecore.ui.table import table
from spdecore.ui.text import rounded

_REFINED = [2**power for power in range(2, 13)]
_RULES = {
    "temporal": "In time, explicit and Crank-Nicolson are right at one c each, and implicit at none.",
    "spatial": "In space, only Crank-Nicolson is right at every c.",
}


@dataclass(frozen=True)
class Experiment:
    """One Θ scheme at the mesh ratio c, beside Exact."""

    model: HeatEquation
    grid: Grid
    scheme: FiniteDifference
    c: float
    start: StartChoice
    seed: int

    @property
    def stable(self) -> bool:
        return self.c < mesh_ratio.stability_limit(self.scheme.theta)

    @property
    def schemes(self) -> dict[str, GaussianScheme]:
        return {f"Finite differences ({self.scheme.name})": self.scheme, "Exact": Exact()}

    def ratio(self, variation: str) -> float:
        return offset_of(self.model, self.grid, self.scheme, self.start.initial, variation).ratio

    def sample(self, scheme: GaussianScheme) -> Field:
        return simulate(self.model, self.grid, scheme, self.start.initial, self.seed)


def finding(case: Experiment) -> None:
    """Both ratios on this grid, or why there are none."""
    if case.stable:
        temporal, spatial = (mesh_ratio.fine_grid_ratio(each, case.scheme.theta, case.c) for each in VARIATIONS)
        st.markdown(
            f"At c = {case.c:.4g} the {case.scheme.name} scheme gives **{case.ratio('temporal'):.2f} times** the true "
            f"temporal variation and **{case.ratio('spatial'):.2f} times** the true spatial one. "
            f"On an infinitely fine grid, its stationary law gives {temporal:.2f} and {spatial:.2f}."
        )
    else:
        limit = mesh_ratio.stability_limit(case.scheme.theta)
        st.error(
            f"At c = {case.c:.4g} the {case.scheme.name} scheme blows up as the grid is refined: it is stable only for "
            f"c < {limit:.4g}. Lower c, or use Θ ≥ 0.5."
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
            chart(ratio_curves(variation, case.scheme.theta, chosen, sampled or ()), variation, _RULES[variation])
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


def same_noise(case: Experiment) -> None:
    """The scheme and Exact from one seed: as pictures, and up close."""
    fields = {name: (case.sample(scheme), scheme_colour(scheme)) for name, scheme in case.schemes.items()}
    reach = max(float(np.abs(field.values).max()) for field, _ in fields.values())
    for i, (column, (name, (field, _))) in enumerate(zip(st.columns(2), fields.items(), strict=True)):
        with column:
            chart(heatmap(field, limits=(-reach, reach)).update_layout(height=300), f"picture-{i}", f"{name}.")
    caption = "The last profile of each, from the same random numbers. The shape agrees; compare the roughness."
    chart(side_by_side(fields, "space", case.grid.N, zoom=100).update_layout(height=300), "same-noise", caption)


def diffusivity(case: Experiment) -> dict[str, float]:
    """θ₂ recovered from the scheme's sample and from Exact's. Returns the first, as code and its value."""
    true, estimates = case.model.theta2, {}
    for name, scheme in case.schemes.items():
        field = case.sample(scheme)
        found = [estimate_diffusivity(field, case.model.sigma2, method) for method in METHODS]
        estimates[name] = (found, scheme_colour(scheme))
    caption = (
        f"The true θ₂ is {true:g}, and the bars are two standard errors. The quartic method reads the roughness in "
        "time, and the spatial method that in space, so each inherits the scheme's error there."
    )
    chart(diffusivity_estimates(estimates, true), "diffusivity", caption)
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
    for warning in (warning for each in ours for warning in each.warnings):
        st.info(warning)
    return {f'sc.estimate_diffusivity(field, model.sigma2, "{each.method}").value': each.value for each in ours}


def code(case: Experiment, numbers: dict[str, float]) -> str:
    """The script that reproduces the sample, both ratios and any other `numbers`."""
    lines = (
        "field = sc.simulate(model, grid, scheme, initial, seed=seed)\n"
        "ours, true = (sc.qv_theory(model, grid, each, initial) for each in (scheme, sc.Exact()))"
    )
    settings = {"model": case.model, "grid": case.grid, "scheme": case.scheme, "initial": case.start.code}
    ratios = {f"ours.{variation}.mean / true.{variation}.mean": case.ratio(variation) for variation in VARIATIONS}
    return python_code({**settings, "seed": case.seed}, lines, ratios | numbers)
