"""What the Convergence page computes and says. Schemes are refined, and their errors are taken on `GRID`."""

import dataclasses
import functools
from dataclasses import dataclass

from spdecore.analysis.convergence import ErrorCurve, error_curve, halving_cost
from spdecore.analysis.path_errors import errors_on_paths, levels_on_one_path, path_for
from spdecore.core.cache import cached
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.models.linear import LinearEquation
from spdecore.plots.refinement import Series, closing_in, errors_against_cost, errors_against_size
from spdecore.plots.style import BLUE, ORANGE, PURPLE, SKY
from spdecore.simulation import simulate, wiener_path
from spdecore.ui import background
from spdecore.ui.chart import chart
from spdecore.ui.controls import SPACES, STEPPINGS
from spdecore.ui.text import counted, number, percent
from spdecore.ui.view import Finding

GRID = Grid(M=8, N=4, T=0.25)
#: A path of so many values is drawn in a few hundredths of a second, and so can follow a slider.
_PATH_VALUES = 2**17
#: For the first and the second scheme.
_COLOURS = {"strong": (BLUE, ORANGE), "weak": (SKY, PURPLE)}
_REFINED = {"step": "the step h", "mesh": "the mesh width δ", "both": "δ, with the step in proportion"}


@dataclass(frozen=True)
class Study:
    """Some `schemes` at their coarsest, what is refined over so many `levels`, and the kinds of `errors` to show."""

    model: LinearEquation
    schemes: tuple[MethodOfLines, ...]
    against: str
    levels: int
    errors: tuple[str, ...]
    seed: int

    def curve(self, scheme: MethodOfLines, error: str) -> ErrorCurve:
        """The exact errors of one scheme."""
        return _error_curve(self.model, GRID, scheme, self.against, error, self.levels)

    @functools.cached_property
    def on_path(self) -> list[list[MethodOfLines]]:
        """For each scheme, those of its levels that one quick path can drive."""
        ladders = [
            [each for each in self.curve(scheme, self.errors[0]).schemes if isinstance(each, MethodOfLines)]
            for scheme in self.schemes
        ]
        levels = levels_on_one_path(GRID, ladders, _PATH_VALUES)
        return [ladder[:levels] for ladder in ladders]

    def series(self) -> list[Series]:
        """A curve for each scheme and each kind of error."""
        return [
            Series(self._name(scheme, error), _COLOURS[error][place], error, self.curve(scheme, error))
            for place, scheme in enumerate(self.schemes)
            for error in self.errors
        ]

    def _name(self, scheme: MethodOfLines, error: str) -> str:
        if len(self.errors) == 1:
            return _label(scheme)
        return error if len(self.schemes) == 1 else f"{_label(scheme)}, {error}"


_error_curve = cached(error_curve)


def errors_chart(study: Study, reps: int) -> None:
    """The exact curves at once, and Monte Carlo points on them when those are ready."""
    schemes = tuple(scheme for ladder in study.on_path for scheme in ladder)
    work = functools.partial(errors_on_paths, study.model, GRID, schemes, reps, study.seed)
    found = background.compute(("path errors", study.model, schemes, reps, study.seed), f"Drawing {reps} paths", work)
    listed = study.series()
    if found is not None:
        ladders = [ladder for ladder in study.on_path for _ in study.errors]
        listed = [
            dataclasses.replace(series, sampled=[found[scheme, series.error] for scheme in ladder])
            for series, ladder in zip(listed, ladders, strict=True)
        ]
    caption = f"Lines are exact. Dots are from {reps} paths, ± 2 standard errors, if that is clear of 0."
    chart(
        errors_against_size(listed, "step h" if study.against == "step" else "mesh width δ"),
        "errors",
        caption,
        share=0.97,
    )


def path_chart(study: Study, level: int) -> None:
    """One true solution, and each scheme at a level on the same path."""
    fine = path_for(GRID, [ladder[-1] for ladder in study.on_path])
    schemes = [ladder[min(level, len(ladder) - 1)] for ladder in study.on_path]
    truth, fields = _on_one_path(study.model, fine, tuple(schemes), study.seed)
    named = {
        _label(scheme): (field, colour)
        for scheme, field, colour in zip(schemes, fields, _COLOURS["strong"], strict=False)
    }
    cells, steps = GRID.M * schemes[0].refine, GRID.N * schemes[0].substeps
    caption = f"One Wiener path, so the gap is the error. {cells:,} cells"
    caption += "." if _has_no_steps(schemes) else f", {counted(steps, 'step')}."
    if level >= len(study.on_path[0]):
        caption += " This path allows no finer level."
    chart(closing_in(truth, named), "path", caption, share=0.97)


def cost_chart(study: Study) -> None:
    """The errors against the work."""
    caption = "The cost counts one unit for each cell in each step. Lower and further left is better."
    chart(errors_against_cost(study.series()), "cost", caption)


def order_finding(study: Study) -> Finding:
    """The first scheme's fitted orders beside the textbook's, and whether its error has stopped falling."""
    parts, numbers = [], {}
    for error in study.errors:
        curve = study.curve(study.schemes[0], error)
        if curve.order is None:
            parts.append(f"the {error} error is zero")
            continue
        order = f"{curve.order:z.2f}".replace("-", "−")
        parts.append(f"the {error} order is **{order}** (textbook: {number(curve.textbook)})")
        numbers[f"figures[{error!r}].layout.meta['orders'][0]"] = curve.order
    text = f"**{_label(study.schemes[0])}**: refining {_REFINED[study.against]}, {' and '.join(parts)}."
    ending = _last_halving(study)
    return Finding(f"{text} {ending.text}", numbers | dict(ending.numbers), _lines(study))


def cost_finding(study: Study) -> Finding:
    """What a halving of the first scheme's error costs, at the finest levels."""
    error, name = study.errors[0], _label(study.schemes[0])
    factor, ending = halving_cost(study.curve(study.schemes[0], error)), _last_halving(study)
    price = "more work no longer buys accuracy"
    if factor is not None:
        price = f"halving the {error} error takes **{number(factor, 2)} times the work**"
    text = f"**{name}**: at the finest levels, {price}. {ending.text}"
    return Finding(text, ending.numbers, _lines(study))


def _last_halving(study: Study) -> Finding:
    error, scheme = study.errors[0], study.schemes[0]
    before, last = study.curve(scheme, error).errors[-2:].tolist()
    text = f"The {error} error ends at {number(last)}"
    if not last or not before:
        return Finding("")
    if last > 1.05 * before:
        text += f", and **grows** by {percent(last / before - 1)} in the last halving."
    elif last > 0.95 * before:
        held = {"step": f"the mesh stays at {GRID.M * scheme.refine:,} cells", "both": "both are refined"}
        reason = held.get(study.against, f"the steps stay at {GRID.N * scheme.substeps:,}")
        text += f", where it has **levelled off** while {reason}."
    else:
        text += f", {percent(1 - last / before)} less than one level before."
    return Finding(text, {f"figures[{error!r}].data[0].y[-1]": last})


def _lines(study: Study) -> str:
    call = f"plots.convergence_curves(model, grid, schemes, {study.against!r}, error, levels={study.levels})"
    return f"figures = {{error: {call} for error in {list(study.errors)}}}"


def _label(scheme: MethodOfLines) -> str:
    stepping = STEPPINGS[scheme.stepping]
    is_a_name = scheme.stepping in ("crank-nicolson", "etd", "strang")
    return f"{SPACES[scheme.space]}, {stepping if is_a_name else stepping.lower()}"


def _has_no_steps(schemes: list[MethodOfLines]) -> bool:
    return path_for(GRID, [dataclasses.replace(scheme, substeps=2) for scheme in schemes]).N == GRID.N


@cached
def _on_one_path(
    model: LinearEquation, fine: Grid, schemes: tuple[MethodOfLines, ...], seed: int
) -> tuple[Field, list[Field]]:
    """The true solution at the path's nodes, and each scheme at all the nodes of its own mesh."""
    path = wiener_path(model, fine, seed=seed)
    fields = [
        simulate(model, Grid(GRID.M * scheme.refine, GRID.N, GRID.T), dataclasses.replace(scheme, refine=1), path=path)
        for scheme in schemes
    ]
    return Field(path.solution.t[-1:], path.solution.x, path.solution.values[-1:].copy()), fields
