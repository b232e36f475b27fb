"""One setting of the jump-noise page: its samples, its error in words and in a chart, and its Python."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_APP_VALUES, check_values
from spdecore.jumps.sampler import checked_work
from spdecore.jumps.schemes import JumpScheme, scheme_drawing
from spdecore.jumps.theory import JumpError, jump_error
from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.plots.jump_curves import WAYS, error_curves
from spdecore.simulation import simulate
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.export import python_code
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import latex

_MOST_JUMPS = 200_000
#: Evaluations of the kernel: about half a minute, and about a fifth of a second.
_MOST_WORK, _QUICK_WORK = 1e10, 6e7


@dataclass(frozen=True)
class JumpCase:
    """A model on a grid, and `count` jumps drawn in one of `WAYS`."""

    model: LevyHeatEquation
    grid: Grid
    way: str
    count: float
    seed: int

    @property
    def scheme(self) -> JumpScheme:
        return scheme_drawing(self.count, self.way, self.model, self.grid.T)

    def error(self) -> JumpError:
        return jump_error(self.model, self.grid, self.scheme)

    def but(self, way: str | None = None, count: float | None = None) -> "JumpCase":
        """The same noise, with other jumps picked from it."""
        return dataclasses.replace(self, way=way or self.way, count=count or self.count)

    def work(self) -> float:
        """Check the app's limits, and return the expected evaluations of the kernel."""
        M, N = self.grid.M, self.grid.N
        what = f"In the app, a grid in the plane with M = {M:,} and N = {N:,}"
        check_values((N + 1) * (M + 1) ** self.model.dim, what, MAX_APP_VALUES)
        return checked_work(self.model, self.grid, self.scheme, _MOST_JUMPS, _MOST_WORK)

    def simulate(self, progress: background.Progress = lambda share: None) -> Field:
        return simulate(self.model, self.grid, self.scheme, seed=self.seed, progress=progress)

    def field(self) -> Field | None:
        """The sample, or None while it is computed behind a progress bar."""
        if self.work() < _QUICK_WORK:
            return self.simulate()
        return background.compute(self, f"Summing about {self.error().kept:,.0f} jumps", self.simulate)


def finding(case: JumpCase) -> str:
    """One sentence on what the chosen jumps leave out."""
    error = case.error()
    kept = f" and keeps {_count(error.kept)}" if error.kept < error.drawn else ""
    whole = "the noise's variance" if error.p == 2 else rf"$\int |z|^{{{error.p:g}}}\,\pi(dz)$"
    r1, r2, r3 = _terms(error)
    return (
        f"**{WAYS[case.way]}** draws {_count(error.drawn)} jumps on average{kept}, and drops "
        f"**{_percent(error.dropped_share)}** of {whole}. The error terms for $p = {error.p:g}$ are $r_1 = {r1}$ "
        f"from the margin, and $r_2 = {r2}$ and $r_3 = {r3}$ from the spread and the mean of what is dropped."
    )


def error_view(page: Page, case: JumpCase) -> None:
    """The error of each way against its number of jumps, and a table at the chosen number."""
    counts = np.geomspace(1, max(10 * case.count, 10_000), 40).tolist()
    curves, rows, refusals = {}, [], []
    for way, name in WAYS.items():
        try:
            error = case.but(way).error()
        except ParameterError as refusal:
            refusals.append(str(refusal))
            continue
        curves[way] = [case.but(way, count).error() for count in counts]
        rows.append([name, _count(error.kept), *(f"${term}$" for term in _terms(error))])
    caption = (
        "This is the jump-noise twin of truncation bias: small jumps are dropped here, as fast modes are there. "
        "The error is at most a constant times r₁ + r₂ + r₃. The cut-off and LePage both keep the largest jumps, "
        "so they share the lowest curve. Only a wider margin lowers the grey line."
    )
    chart(error_curves(curves, case.way, case.error()), "error", " ".join([caption, *refusals]))
    table([f"drawing {_count(case.count)}", "jumps kept", "r₁", "r₂", "r₃"], rows)
    page.link("truncation_bias", "The Gaussian twin: truncation bias", {})


def jump_code(case: JumpCase, field: Field | None, figure: str) -> str:
    """The page's script. `figure` is a call of `plots`, or empty."""
    lines = f"field = sc.simulate(model, grid, scheme, seed={case.seed})\nerror = sc.jump_error(model, grid, scheme)\n"
    if figure:
        lines += f"figure = plots.{figure}  # figure.show() opens it"
    error = case.error()
    numbers = {"error.r1": error.r1 or 0.0, "error.r2": error.r2, "error.r3": error.r3}
    if field is not None:
        numbers["field.values[-1].mean()"] = float(field.values[-1].mean())
    return python_code({"model": case.model, "grid": case.grid, "scheme": case.scheme}, lines, numbers)


def _count(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"


def _percent(share: float) -> str:
    return "under 0.01%" if share < 1e-4 else "over 99%" if share > 0.99 else f"{100 * share:.2g}%"


def _terms(error: JumpError) -> list[str]:
    """r₁, r₂ and r₃ in LaTeX."""
    return [latex(float(f"{term:.3g}")) for term in (error.r1, error.r2, error.r3)]
