"""The picture of each step of the guided tour, with its caption and the Python behind it."""

from dataclasses import dataclass

import plotly.graph_objects as go

from spdecore.analysis.assessment import offset_of
from spdecore.analysis.modes import alias, mode_path, sine, step_correlation, variance_share
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.models.heat import HeatEquation
from spdecore.plots import modes as plots
from spdecore.plots.histograms import qv_histograms
from spdecore.plots.schemes import look_of
from spdecore.plots.style import SKY
from spdecore.simulation import simulate
from spdecore.ui.export import python_code
from spdecore.ui.text import number, rounded
from spdecore.ui.verdicts import NOT_THE_ERROR

#: The plainest heat equation, so that the tour's formulas carry no parameters.
MODEL = HeatEquation(sigma2=1.0, theta2=1.0, theta1=0.0, theta0=0.0)


@dataclass(frozen=True)
class Picture:
    figure: go.Figure
    caption: str
    code: str | None
    #: The name of the traces that would give the answer away.
    spoiler: str | None = None

    def concealed(self) -> "Picture":
        """The picture as it is shown before the prediction. Its caption and its Python would tell too."""
        if self.spoiler is None:
            return self
        return Picture(self.figure.update_traces(visible=False, selector={"name": self.spoiler}), "", None)


def modes(K: int) -> Picture:
    grid = Grid(M=500, N=1)
    truncated, full = (simulate(MODEL, grid, scheme, seed=1) for scheme in (Truncation(K), Exact()))
    middle = float(truncated.values[0, 250])
    code = python_code(
        {"model": MODEL, "grid": grid, "scheme": Truncation(K)},
        "profile = sc.simulate(model, grid, scheme, seed=1).values[0]",
        {"profile[250]": middle},
    )
    caption = (
        f"The rod at one moment. K = {K:,} keeps {variance_share(MODEL, grid, K):.1%} of the variance, and puts the "
        f"middle at {number(middle)}. {NOT_THE_ERROR}"
    )
    return Picture(plots.partial_sum(truncated, full, K), caption, code, spoiler="all modes")


def aliasing(l: int) -> Picture:
    M = 10
    m = alias(l, M)
    first = float(sine(m, Grid(M, M).t)[1])
    code = python_code(
        {"x": f"np.linspace(0, 1, {M + 1})"},
        f"fast, slow = np.sin(np.pi * {l} * x), np.sin(np.pi * {m} * x)\nassert np.allclose(fast, slow)",
        {"slow[1]": first},
    )
    seen = "itself" if m == l else plots.alias_name(m)
    return Picture(
        plots.aliased_mode(l, M), f"At the dots, mode {l} is {seen}. At x = 0.1 it is {number(first)}.", code
    )


def fast_modes(l: int) -> Picture:
    grid = Grid(M=2, N=200, T=0.2)
    correlation = step_correlation(MODEL, grid, l)
    code = python_code({"l": l, "step": grid.dt}, "a = np.exp(-np.pi**2 * l**2 * step)", {"a": correlation})
    caption = f"From one step to the next, mode {l} has a correlation of {correlation:.3f}."
    return Picture(plots.mode_series(grid.t, mode_path(MODEL, grid, l, seed=1), l), caption, code)


def truncation(K: int) -> Picture:
    grid = Grid(M=100, N=10)

    def variance(cutoff: int) -> float:
        return variance_share(MODEL, grid, cutoff)

    def variation(cutoff: int) -> float:
        return offset_of(MODEL, grid, Truncation(cutoff), None, "spatial").ratio

    shares = {"variance": (variance, SKY), "quadratic variation": (variation, look_of(Truncation(K)).colour)}
    code = python_code(
        {"model": MODEL, "grid": grid, "scheme": Truncation(K)},
        "truncated, exact = sc.qv_theory(model, grid, scheme), sc.qv_theory(model, grid)",
        {"truncated.spatial.mean / exact.spatial.mean": variation(K)},
    )
    caption = f"K = {K:,} keeps {variance(K):.1%} of the variance and {variation(K):.1%} of the variation."
    return Picture(plots.kept_shares(shares, K, most=10_000), caption, code, spoiler="quadratic variation")


def replacement(L: int) -> Picture:
    return _laws(Grid(M=10, N=5000), Replacement(L), Truncation(10 * L))


def exact(N: int) -> Picture:
    return _laws(Grid(M=10, N=N), Exact(), Replacement(7), Truncation(2000))


def _laws(grid: Grid, *schemes: Scheme) -> Picture:
    offsets = {scheme: offset_of(MODEL, grid, scheme, None, "temporal") for scheme in schemes}
    biases = ", ".join(f"{type(s).__name__} {rounded(offset.bias, signed=True)}" for s, offset in offsets.items())
    numbers = {
        f"(sc.qv_theory(model, grid, sc.{scheme!r}).temporal.mean - true.mean) / true.variance**0.5": offset.bias
        for scheme, offset in offsets.items()
    }
    code = python_code({"model": MODEL, "grid": grid}, "true = sc.qv_theory(model, grid).temporal", numbers)
    return Picture(qv_histograms(MODEL, grid, schemes), f"Bias in standard deviations: {biases}.", code)
