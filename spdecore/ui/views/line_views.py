"""The views of the Line page. Each returns the Python that reproduces it."""

import dataclasses
import functools
from dataclasses import dataclass

import streamlit as st

from spdecore.analysis.roughness import FITTED_STEPS, roughness, true_roughness
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.inference.line_study import LineStudy, line_study
from spdecore.models.line import LineHeatEquation
from spdecore.plots.fields import POSITION, TIME
from spdecore.plots.line import covariance_curve, estimate_histogram, ladder
from spdecore.plots.roughness import roughness_curve
from spdecore.simulation import simulate
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.export import python_code, samples_code
from spdecore.ui.table import table

_COLOURS = (0.0, 0.3, 0.6, 0.9)
#: In units of `Case.cost`: about half a second, and about half a minute.
_QUICK, _MOST = 5_000_000, 400_000_000


@dataclass(frozen=True)
class Case:
    """What the page is set to."""

    model: LineHeatEquation
    grid: Grid
    seed: int

    @property
    def cost(self) -> int:
        """The work of one sample, in field values. The long waves cost as much as 100 more rows and columns."""
        return self.grid.size + 100 * (self.grid.M + self.grid.N)

    def sample(self) -> Field:
        return simulate(self.model, self.grid, seed=self.seed)

    def code(self, lines: str = "", numbers: dict[str, float] | None = None) -> str:
        return python_code({"model": self.model, "grid": self.grid}, lines, numbers or {})


def sample(case: Case) -> Field | None:
    """One sample, or None while a large one is drawn behind a progress bar."""
    if case.cost <= _QUICK:
        return case.sample()
    return background.compute(("line", case), "Simulating", lambda _: case.sample())


def colours(case: Case) -> str:
    """The same noise with more and more colour."""
    middle = case.grid.M // 2

    def draw(progress: background.Progress) -> list[tuple[Array, Array, Array]]:
        cuts = []
        for done, riesz in enumerate(_COLOURS):
            progress(done / len(_COLOURS))
            field = simulate(dataclasses.replace(case.model, riesz=riesz), case.grid, seed=case.seed)
            cuts.append((field.x, field.values[-1].copy(), field.values[:, middle].copy()))
        return cuts

    quick = len(_COLOURS) * case.cost <= _QUICK
    cuts = draw(lambda _: None) if quick else background.compute(("line colours", case), "Simulating", draw)
    lines = (
        f"models = [sc.LineHeatEquation(model.diffusivity, model.sigma2, a, model.window) for a in {_COLOURS}]\n"
        f"fields = [sc.simulate(each, grid, seed={case.seed}) for each in models]"
    )
    if cuts is None:
        return case.code(lines)
    profiles = {f"a = {a:g}": profile for a, (_, profile, _) in zip(_COLOURS, cuts, strict=True)}
    paths = {f"a = {a:g}": path for a, (_, _, path) in zip(_COLOURS, cuts, strict=True)}
    left, right = st.columns(2)
    with left:
        caption = "The profile at time T, from the same random numbers. Colour calms the short waves."
        chart(ladder(cuts[0][0], profiles, POSITION), "colour-space", caption)
    with right:
        caption = "The middle of the window through time. The noise stays white in time, yet the path gets smoother."
        chart(ladder(case.grid.t, paths, TIME), "colour-time", caption)
    numbers = {f"fields[{i}].values[-1].std()": float(profile.std()) for i, profile in enumerate(profiles.values())}
    return case.code(lines, numbers)


def exponents(case: Case, field: Field) -> str:
    """Measured against theoretical Hölder exponents."""
    numbers = {}
    for column, along, limit in zip(st.columns(2), ("time", "space"), case.model.holder_exponents, strict=True):
        measured, theory = roughness(field, along), true_roughness(field, along, case.model.covariance)
        numbers[f'sc.roughness(field, "{along}").exponent'] = measured.exponent
        caption = (
            f"In {along} this sample has the slope {measured.exponent:z.3f} over lags of up to {FITTED_STEPS} steps, "
            f"in the later half of the run. The true solution has {theory.exponent:z.3f} on this grid, "
            f"and {limit:.3g} in the limit."
        )
        with column:
            chart(roughness_curve(measured, theory, limit), f"roughness-{along}", caption)
    return case.code(f"field = sc.simulate(model, grid, seed={case.seed})", numbers)


def covariances(case: Case, reps: int) -> str:
    """Sample against closed-form covariance."""
    middle = case.grid.M // 2
    lines = (
        f"{samples_code('model, grid', reps, case.seed)}\n"
        f"cuts = [(field.values[-1].copy(), field.values[:, {middle}].copy()) for field in fields]\n"
        "in_space = np.mean([profile * path[-1] for profile, path in cuts], axis=0)\n"
        "in_time = np.mean([path * path[-1] for profile, path in cuts], axis=0)\n"
        "x = np.linspace(*model.window, grid.M + 1)\n"
        f"closed_form = model.covariance(grid.T, x[{middle}], grid.T, x)"
    )
    if (study := _study(case, reps)) is None:
        return case.code(lines)
    space, time = study.covariances["space"], study.covariances["time"]
    left, right = st.columns(2)
    with left:
        caption = (
            f"The middle of the window against every position, at time T. Its variance is {space.sample[middle]:.3g} "
            f"over {reps:,} samples, and {space.true[middle]:.3g} in truth."
        )
        chart(covariance_curve(space, POSITION), "covariance-space", caption)
    with right:
        caption = "The same point against its own past. Four times the samples halve the band."
        chart(covariance_curve(time, TIME), "covariance-time", caption)
    numbers = {"in_time[-1]": time.sample[-1], "in_space[0]": space.sample[0], "closed_form[0]": space.true[0]}
    return case.code(lines, numbers)


def estimators(case: Case, reps: int) -> str:
    """Both estimators of the diffusivity, across replications."""
    lines = (
        f"{samples_code('model, grid', reps, case.seed)}\n"
        'methods = ("quartic", "spatial")\n'
        "pairs = [[sc.estimate_diffusivity(field, model.sigma2, m).value for m in methods] for field in fields]\n"
        "quartic, spatial = np.transpose(pairs)"
    )
    if (study := _study(case, reps)) is None:
        return case.code(lines)
    if case.model.riesz:
        st.info("Both estimators assume white noise. Colour changes the roughness, so they miss D by any amount.")
    captions = {"quartic": "From fourth powers of increments in time.", "spatial": "From squared increments in space."}
    for column, (method, found) in zip(st.columns(2), study.estimates.items(), strict=True):
        with column:
            caption = " ".join([captions[method], *found.warnings])
            chart(estimate_histogram(found, case.model.diffusivity, method), f"estimates-{method}", caption)
    rows = [
        (method.capitalize(), *(f"{number:.3g}" for number in (found.values.mean(), found.values.std(), found.stderr)))
        for method, found in study.estimates.items()
    ]
    table((f"Estimator of D = {case.model.diffusivity:g}", "Mean", "Spread", "Stated error"), rows)
    st.caption(f"Each of the {reps:,} samples states its own standard error. If it is honest, it matches the spread.")
    return case.code(lines, {f"{method}.mean()": found.values.mean() for method, found in study.estimates.items()})


def _study(case: Case, reps: int) -> LineStudy | None:
    if reps * case.cost > _MOST:
        raise LimitError(
            f"{reps:,} samples of this grid are beyond the app's limit, which allows {_MOST // case.cost:,}. "
            "Lower the replications, M or N."
        )
    work = functools.partial(line_study, case.model, case.grid, reps, case.seed)
    return background.compute(("line study", case, reps), f"Simulating {reps:,} samples", work)
