"""A scheme's error as it is refined, and the order at which it falls."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.errors import strong_error, weak_error
from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.coupling import Intake, OnMesh
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem

ERRORS = {"strong": strong_error, "weak": weak_error}
#: What can be refined, and the parameters of a scheme of which it needs one.
REFINEMENTS = {"mesh": ("refine",), "step": ("substeps",), "K": ("K",), "both": ("refine", "K")}
_MOST_LEVELS = 30


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    """A scheme at ever finer settings. Each array has an entry for each of the `schemes`.

    Attributes:
        schemes: The scheme at each level.
        sizes: The mesh's width, the step, or K.
        errors: The size of the error.
        costs: The modes or mesh nodes, times the steps.
        order: The fitted order, over the finer half of the levels. None if the errors there are 0.
        textbook: The general order for the equation's roughness. A scheme may beat it at the nodes.
    """

    schemes: list[Scheme]
    sizes: Array
    errors: Array
    costs: Array
    order: float | None
    textbook: float


def error_curve(
    model: Model, grid: Grid, scheme: Scheme, against: str, error: str, levels: int, initial: Initial = None
) -> ErrorCurve:
    """Halve the mesh's width or the step, or double K, from level to level. The grid, where errors are seen, stays.

    "both" refines the mesh or K, and shortens the step so that it keeps its ratio to the fastest mode's time.
    """
    checks.choice("against", against, REFINEMENTS)
    measure = ERRORS[checks.choice("error", error, ERRORS)]
    problem = gaussian_problem(model, grid, scheme, "zero")
    order = problem.domain.model._power_law.order
    schemes = [
        _refined(problem.scheme, against, level, order)
        for level in range(checks.integer("levels", levels, 2, _MOST_LEVELS))
    ]
    errors = np.abs([measure(model, grid, each, initial) for each in schemes])

    length = problem.domain.lattice.box.length
    steps = np.array([float(grid.N * getattr(each, "substeps", 1)) for each in schemes])
    has_mesh = hasattr(scheme, "refine")
    cells = np.array([float(getattr(each, "refine", 0) * grid.M or getattr(each, "K", grid.M)) for each in schemes])
    sizes = grid.T / steps if against == "step" else length / cells if has_mesh else cells
    finer = slice(min(levels // 2, levels - 2), None)
    fitted = None
    if errors[finer].min() > 0:
        fitted = -float(np.polyfit(np.log(steps if against == "step" else cells)[finer], np.log(errors[finer]), 1)[0])
    return ErrorCurve(schemes, sizes, errors, cells * steps, fitted, _textbook_order(problem, against, error))


def halving_cost(curve: ErrorCurve) -> float | None:
    """By what factor the cost grew from the last level but one to the last, for each halving of the error.

    None if the error fell by less than a twentieth, since the factor is then too large to mean anything.
    """
    before, after = curve.errors[-2:]
    if not 0 < after < 0.95 * before:
        return None
    return float((curve.costs[-1] / curve.costs[-2]) ** (1 / math.log2(before / after)))


def _refined(scheme: Scheme, against: str, level: int, operator_order: float) -> Scheme:
    own = [name for name in REFINEMENTS[against] if hasattr(scheme, name)]
    if not own:
        possible = [each for each, names in REFINEMENTS.items() if any(hasattr(scheme, name) for name in names)]
        cure = f"Use against={possible[0]!r}" if possible else "Use MethodOfLines, Galerkin or Truncation"
        raise ParameterError(f"{scheme!r} has no {' or '.join(REFINEMENTS[against])} to refine. {cure}.")
    changes = {own[0]: getattr(scheme, own[0]) * 2**level}
    if against == "both" and hasattr(scheme, "substeps"):
        changes["substeps"] = math.ceil(scheme.substeps * 2 ** (level * operator_order))
    return dataclasses.replace(scheme, **changes)


def _textbook_order(problem: Problem, against: str, error: str) -> float:
    """The strong order is the solution's smoothness and the weak one twice that, up to the scheme's own order."""
    law, coupling = problem.domain.model._power_law, problem.scheme._coupling(problem.domain, problem.start)
    in_space = (law.decay - 1) / (2 if error == "strong" else 1)
    in_time = min(in_space / law.order, 1.0) if law.order else 1.0
    if against == "step":
        return in_time
    if isinstance(coupling, OnMesh) and not np.allclose(
        coupling.rates, problem.domain.model._rate(coupling.lattice.wave_numbers)
    ):
        in_space = min(in_space, 2.0)
    if against == "both" and coupling.intake is not Intake.RESPONSE:
        return min(in_space, in_time * law.order)
    return in_space
