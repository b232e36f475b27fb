"""One setting of the jump-noise page: its samples, its error in words and in a chart, and its Python."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_APP_VALUES, check_values
from spdecore.core.run import Progress, no_progress
from spdecore.jumps.sampler import checked_work
from spdecore.jumps.schemes import JumpScheme, scheme_drawing
from spdecore.jumps.theory import JumpError, jump_error
from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.plots.jump_curves import WAYS, error_curves
from spdecore.simulation import simulate
from spdecore.ui.case import QUICK_VALUES
from spdecore.ui.chart import chart
from spdecore.ui.export import python_code
from spdecore.ui.page import Page
from spdecore.ui.table import table
from spdecore.ui.text import counted, latex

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
        check_values(self.size, what, MAX_APP_VALUES)
        return checked_work(self.model, self.grid, self.scheme, _MOST_JUMPS, _MOST_WORK)

    def simulate(self, progress: Progress = no_progress) -> Field:
        return simulate(self.model, self.grid, self.scheme, seed=self.seed, progress=progress)

    @property
    def quick(self) -> bool:
        """Whether its sample can follow a slider."""
        return self.work() < _QUICK_WORK and self.size <= 5 * QUICK_VALUES

    @property
    def size(self) -> int:
        """The values in its field."""
        return int((self.grid.N + 1) * (self.grid.M + 1) ** self.model.dim)


def finding(case: JumpCase) -> str:
    """What the chosen jumps leave out, in words."""
    error = case.error()
    kept = f" and keeps {_count(error.kept)}" if error.kept < error.drawn else ""
    whole = "the noise's variance" if error.p == 2 else f"the noise's moment of order {error.p:g}"
    margin, spread, mean = _terms(error)
    return (
        f"**{WAYS[case.way]}** draws {counted(error.drawn, 'jump')} on average{kept}, and drops "
        f"**{_percent(error.dropped_share)}** of {whole}. Up to a constant, the error is at most the sum of "
        f"${margin}$ from jumps beyond the margin, ${spread}$ from the scatter of the dropped small jumps, "
        f"and ${mean}$ from their lost mean."
    )


def error_view(page: Page, case: JumpCase) -> None:
    """The error of each way against its number of jumps, and a table at the chosen number."""
    counts = np.geomspace(1, max(10 * case.count, 10_000), 40).tolist()
    curves, rows, refusals = {}, [], []
    for way, name in WAYS.items():
        try:
            error = case.but(way).error()
        except ParameterError:
            refusals.append(f"{name} is missing, since it cannot draw this measure.")
            continue
        curves[way] = [case.but(way, count).error() for count in counts]
        rows.append([name, _count(error.kept), *(f"${term}$" for term in _terms(error))])
    caption = (
        "Small jumps are dropped here, as fast modes are by truncation. The cut-off and LePage both keep the largest "
        "jumps, so they share the lowest curve. Only a wider margin lowers the grey line."
    )
    chart(error_curves(curves, case.way, case.error()), "error", " ".join([caption, *refusals]), share=0.93)
    table(
        [
            f"drawing {_count(case.count)}",
            "jumps kept",
            "beyond the margin, r₁",
            "scatter of the dropped, r₂",
            "their mean, r₃",
        ],
        rows,
    )
    page.link("truncation_bias", "The Gaussian twin: truncation bias", {})


def jump_code(case: JumpCase, figure: str, numbers: Mapping[str, float]) -> str:
    """The page's script. `figure` is a call of `plots`, or empty."""
    lines = f"field = sc.simulate(model, grid, scheme, seed={case.seed})\nerror = sc.jump_error(model, grid, scheme)\n"
    if figure:
        lines += f"figure = plots.{figure}  # figure.show() opens it"
    error = case.error()
    terms = {"error.r1": error.r1 or 0.0, "error.r2": error.r2, "error.r3": error.r3}
    return python_code({"model": case.model, "grid": case.grid, "scheme": case.scheme}, lines, {**terms, **numbers})


def _count(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"


def _percent(share: float) -> str:
    return "under 0.01%" if share < 1e-4 else "over 99%" if share > 0.99 else f"{100 * share:.2g}%"


def _terms(error: JumpError) -> list[str]:
    """r₁, r₂ and r₃ in LaTeX."""
    return [latex(float(f"{term:.3g}")) for term in (error.r1, error.r2, error.r3)]
