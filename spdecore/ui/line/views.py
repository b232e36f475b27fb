"""The views of the Line page. Each returns lines of Python, or the numbers that they reproduce, or both."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import streamlit as st

from spdecore.analysis.roughness import true_roughness
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.field import Field
from spdecore.core.run import Progress, stage
from spdecore.inference.line_study import LineStudy, line_study
from spdecore.models.line import LineHeatEquation
from spdecore.plots.fields import POSITION, TIME
from spdecore.plots.line import covariance_curve, estimate_histogram, ladder
from spdecore.ui import background
from spdecore.ui.case import Case
from spdecore.ui.chart import chart
from spdecore.ui.export import samples_code
from spdecore.ui.page import Page
from spdecore.ui.roughness import roughness_chart
from spdecore.ui.table import table
from spdecore.ui.text import number, percent

_COLOURS = (0.0, 0.3, 0.6, 0.9)
#: In units of `LineCase.cost`: about a tenth of a second, and about half a minute.
_QUICK, _MOST = 1_000_000, 400_000_000

#: The value of each of some expressions, once it is known.
Numbers: TypeAlias = dict[str, float] | None


@dataclass(frozen=True)
class LineCase(Case[LineHeatEquation]):
    """What the page is set to."""

    @property
    def cost(self) -> int:
        """The work of one sample, in field values. The long waves cost as much as 100 more rows and columns."""
        return self.grid.size + 100 * (self.grid.M + self.grid.N)

    @property
    def quick(self) -> bool:
        return self.cost <= _QUICK


def colours(page: Page, case: LineCase) -> tuple[str, Numbers]:
    """The same noise with more and more colour."""
    middle = case.grid.M // 2
    white, coloured = (dataclasses.replace(case.model, riesz=_COLOURS[i]).holder_exponents for i in (0, -1))
    page.finding(
        f"Four fields from the same random numbers. From a = 0 to a = {_COLOURS[-1]:g} the Hölder exponent rises from "
        f"**{white[1]:.3g} to {coloured[1]:.3g} in space**, and from **{white[0]:.3g} to {coloured[0]:.3g} in time**."
    )

    def work(progress: Progress) -> list[tuple[Array, Array, Array]]:
        cuts = []
        for done, riesz in enumerate(_COLOURS):
            each = dataclasses.replace(case, model=dataclasses.replace(case.model, riesz=riesz))
            field = each.sample(stage(progress, done / len(_COLOURS), (done + 1) / len(_COLOURS)))
            cuts.append((field.x, field.values[-1].copy(), field.values[:, middle].copy()))
        return cuts

    def show(cuts: list[tuple[Array, Array, Array]]) -> dict[str, float]:
        profiles = {f"a = {a:g}": profile for a, (_, profile, _) in zip(_COLOURS, cuts, strict=True)}
        paths = {f"a = {a:g}": path for a, (_, _, path) in zip(_COLOURS, cuts, strict=True)}
        left, right = st.columns(2)
        with left:
            caption = "The profile at time T, from the same random numbers. Colour calms the short waves."
            chart(ladder(cuts[0][0], profiles, POSITION), "colour-space", caption)
        with right:
            caption = "The middle through time. The noise stays white in time, yet the path gets smoother."
            chart(ladder(case.grid.t, paths, TIME), "colour-time", caption)
        return {
            f"models[{place}].holder_exponents[{axis}]": exponents[axis]
            for axis in (1, 0)
            for place, exponents in ((0, white), (-1, coloured))
        }

    lines = (
        f"models = [sc.LineHeatEquation(model.diffusivity, model.sigma2, a, model.window) for a in {_COLOURS}]\n"
        f"fields = [sc.simulate(each, grid, seed={case.seed}) for each in models]"
    )
    return lines, background.draw("colour", ("line colours", case.key), "Simulating", work, show, quick=case.quick)


def exponents(case: LineCase) -> Numbers:
    """Measured against theoretical Hölder exponents."""

    def show(field: Field) -> dict[str, float]:
        numbers: dict[str, float] = {}
        for column, along, limit in zip(st.columns(2), ("time", "space"), case.model.holder_exponents, strict=True):
            theory = true_roughness(field, along, case.model.covariance)
            with column:
                numbers |= roughness_chart(field, along, theory, limit, key=f"roughness-{along}", share=0.93)
        return numbers

    return case.draw("roughness", show)


def covariances(page: Page, case: LineCase, reps: int) -> tuple[str, Numbers]:
    """Sample against closed-form covariance."""
    middle = case.grid.M // 2

    def show(study: LineStudy) -> dict[str, float]:
        space, time = study.covariances["space"], study.covariances["time"]
        page.finding(
            f"At time T the middle of the window has the variance **{number(space.sample[middle])}** over {reps:,} "
            f"samples, and **{number(space.true[middle])}** in truth. The curves show how far its likeness reaches."
        )
        left, right = st.columns(2)
        with left:
            caption = "The middle of the window against every position, at time T."
            chart(covariance_curve(space, POSITION), "covariance-space", caption, share=0.96)
        with right:
            caption = "The same point against its own past. Four times the samples halve the band."
            chart(covariance_curve(time, TIME), "covariance-time", caption, share=0.96)
        return {f"in_space[{middle}]": space.sample[middle], f"closed_form[{middle}]": space.true[middle]}

    lines = (
        f"{samples_code('model, grid', reps, case.seed)}\n"
        f"cuts = [(field.values[-1].copy(), field.values[:, {middle}].copy()) for field in fields]\n"
        "in_space = np.mean([profile * path[-1] for profile, path in cuts], axis=0)\n"
        "in_time = np.mean([path * path[-1] for profile, path in cuts], axis=0)\n"
        "x = np.linspace(*model.window, grid.M + 1)\n"
        f"closed_form = model.covariance(grid.T, x[{middle}], grid.T, x)"
    )
    return lines, _draw_study("covariance", case, reps, show)


def estimators(page: Page, case: LineCase, reps: int) -> tuple[str, Numbers]:
    """Both estimators of the diffusivity, across replications."""
    captions = {"quartic": "From fourth powers of increments in time.", "spatial": "From squared increments in space."}

    def show(study: LineStudy) -> dict[str, float]:
        page.finding(_estimates_sentence(study, case.model, reps))
        for column, (method, found) in zip(st.columns(2), study.estimates.items(), strict=True):
            with column:
                chart(
                    estimate_histogram(found, case.model.diffusivity, method),
                    f"estimates-{method}",
                    captions[method],
                    share=0.65,
                    presented=1.0,
                )
        rows = [
            (
                method.capitalize(),
                *(f"{number:.3g}" for number in (found.values.mean(), found.values.std(), found.stderr)),
            )
            for method, found in study.estimates.items()
        ]
        table((f"Estimator of θ₂ = {case.model.diffusivity:g}", "Mean", "Spread", "Stated error"), rows)
        st.caption(f"Each of the {reps:,} samples states its own standard error. An honest one matches the spread.")
        return {f"{method}.mean()": found.values.mean() for method, found in study.estimates.items()}

    lines = (
        f"{samples_code('model, grid', reps, case.seed)}\n"
        'methods = ("quartic", "spatial")\n'
        "pairs = [[sc.estimate_diffusivity(field, model.sigma2, m).value for m in methods] for field in fields]\n"
        "quartic, spatial = np.transpose(pairs)"
    )
    return lines, _draw_study("estimators", case, reps, show)


def _estimates_sentence(study: LineStudy, model: LineHeatEquation, reps: int) -> str:
    in_time, in_space = (
        f"**{number(found.values.mean())}** ({percent(found.values.mean() / model.diffusivity - 1, signed=True)})"
        for found in (study.estimates["quartic"], study.estimates["spatial"])
    )
    assumption = " Both estimators assume white noise, and this noise has colour." if model.riesz else ""
    return (
        f"The true θ₂ is {number(model.diffusivity, 6)}. Over {reps:,} exact samples, the roughness in time gives "
        f"{in_time} on average, and that in space {in_space}.{assumption}"
    )


def _draw_study(slot: str, case: LineCase, reps: int, show: Callable[[LineStudy], dict[str, float]]) -> Numbers:
    if reps * case.cost > _MOST:
        raise LimitError(
            f"{reps:,} samples of this grid are beyond the app's limit, which allows {_MOST // case.cost:,}. "
            "Lower the replications, M or N."
        )
    work = functools.partial(line_study, case.model, case.grid, reps, case.seed)
    return background.draw(slot, ("line study", case.key, reps), f"Simulating {reps:,} samples", work, show)
