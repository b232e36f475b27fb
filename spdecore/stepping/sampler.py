"""`simulate` for a reaction-diffusion equation: choose the mesh and the step, take the steps, and keep the grid."""

import dataclasses
import math
import reprlib
from collections.abc import Iterator

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_VALUES
from spdecore.core.run import Run
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial, evaluate, resolve_start, start_kind
from spdecore.gaussian.law import GaussianScheme
from spdecore.gaussian.schemes.exact import Exact
from spdecore.models.reaction import ReactionDiffusionEquation, reaction_of
from spdecore.stepping.additive import additive_rows, check_size
from spdecore.stepping.defaults import Stiffness, default_mesh, moment_bias
from spdecore.stepping.mesh import BlowUp, Mesh
from spdecore.stepping.multiplicative import check_work, multiplicative_rows
from spdecore.stepping.splitting import Splitting

#: The pilot run that measures the stiffness. Its seed is fixed, so that all samples get the same mesh and step.
_PILOT_CELLS, _PILOT_STEPS, _PILOT_SEED, _PILOT_TRIES = 32, 300, 2**64, 30
#: A chosen step that turns out too long is cut by this factor, at most so many times.
_CUT, _MOST_CUTS = 4, 2


def sample(model: ReactionDiffusionEquation, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """One sample. Its `meta` records the mesh and the step that were used."""
    scheme = splitting_of(model, scheme)
    mesh = mesh_of(model, grid, scheme, initial)
    for cuts in range(_MOST_CUTS + 1):
        finer = dataclasses.replace(mesh, substeps=_CUT * mesh.substeps)
        may_cut = scheme.substeps is None and cuts < _MOST_CUTS and (finer.cells + 1) * (finer.steps + 1) <= MAX_VALUES
        try:
            values, stiffness = _on_grid(model, mesh, _rows(model, mesh, scheme.linear, initial, run))
        except BlowUp as blow_up:
            if not may_cut or model.reaction is None:
                raise _refusal(model, mesh, blow_up.time) from None
        else:
            if not may_cut or stiffness.largest * mesh.step <= 1:
                break
        mesh = finer
    kind = "profile" if initial is None and model.noise == "multiplicative" else start_kind(initial, "zero")
    meta = run.meta(model, dataclasses.replace(scheme, refine=mesh.refine, substeps=mesh.substeps), kind)
    meta["notes"] = _notes(model, mesh, stiffness)
    return Field(grid.t, np.arange(grid.M + 1) / grid.M, values, meta=meta, ends=model.linear.boundary)


def splitting_of(model: ReactionDiffusionEquation, scheme: Scheme | None) -> Splitting:
    """Check a scheme. A scheme of the linear equation stands for the splitting that uses it."""
    checks.instance("model", model, ReactionDiffusionEquation, "ReactionDiffusionEquation(HeatEquation())")
    if isinstance(scheme, GaussianScheme) and scheme != Exact():
        scheme = Splitting(linear=scheme)
    if scheme is not None and not isinstance(scheme, Splitting):
        raise ParameterError(
            f"ReactionDiffusionEquation has no exact sampler: its scheme is Splitting(), not {reprlib.repr(scheme)}."
        )
    if scheme is not None and model.noise == "multiplicative" and scheme.linear != Exact():
        raise ParameterError(f"Multiplicative noise has no linear part to draw, so leave out {scheme.linear!r}.")
    return scheme or Splitting()


def mesh_of(model: ReactionDiffusionEquation, grid: Grid, scheme: Splitting, initial: Initial = None) -> Mesh:
    """The scheme's mesh and step, with what it leaves open chosen for the model."""
    if start_kind(initial, "zero") == "stationary" and (model.reaction is not None or model.noise != "additive"):
        raise ParameterError(
            "The stationary law of a ReactionDiffusionEquation cannot be drawn directly. Start from zero or a profile, "
            "and leave out the first stretch of the sample."
        )
    if scheme.refine is not None and scheme.substeps is not None:
        return Mesh(grid, scheme.refine, scheme.substeps)
    stiffness = Stiffness(0.0, 0.0)
    if model.reaction is not None:
        # A user's function may not be hashable, and may change.
        pilot = _pilot if callable(model.reaction) else _cached_pilot
        stiffness = pilot(model, grid.T, tuple(_start_at_nodes(model, grid.M, _PILOT_CELLS, initial).tolist()))
    return default_mesh(model, grid, scheme, stiffness)


def _pilot(model: ReactionDiffusionEquation, T: float, start: tuple[float, ...]) -> Stiffness:
    """|f′| over a short run, whose step is cut until it resolves what it finds."""

    def run(mesh: Mesh) -> Stiffness:
        return _on_grid(model, mesh, _rows(model, mesh, Exact(), start, Run(_PILOT_SEED)))[1]

    step, stiffness = T / 50, Stiffness(0.0, 0.0)
    for _ in range(_PILOT_TRIES):
        steps = min(round(T / step), _PILOT_STEPS)
        mesh = Mesh(Grid(_PILOT_CELLS, steps, steps * step), 1, 1)
        try:
            stiffness = run(mesh)
        except BlowUp as blow_up:
            # A long step blows up too, but seldom so late, and not again when it is far shorter.
            if blow_up.time > step * _PILOT_STEPS / 3:
                finer = dataclasses.replace(mesh, substeps=_CUT**_MOST_CUTS)
                try:
                    return run(finer)
                except BlowUp as again:
                    raise _refusal(model, finer, again.time) from None
        else:
            if step <= 4 * stiffness.longest_step:
                break
        step /= 3
    return stiffness


_cached_pilot = cached(_pilot)


def _rows(model: ReactionDiffusionEquation, mesh: Mesh, linear: Scheme, initial: Initial, run: Run) -> Iterator[Array]:
    if model.noise == "multiplicative":
        check_work(mesh)
        return multiplicative_rows(model, mesh, _start_at_nodes(model, mesh.grid.M, mesh.cells, initial), run)
    check_size(mesh)
    if start_kind(initial, "zero") == "profile" and not callable(initial):
        initial = _start_at_nodes(model, mesh.grid.M, mesh.cells, initial)
    return additive_rows(model, mesh, linear, "zero" if initial is None else initial, run)


def _start_at_nodes(model: ReactionDiffusionEquation, M: int, cells: int, initial: Initial) -> Array:
    """Values on the grid are joined by straight lines, which keeps a positive start positive."""
    x = np.arange(cells + 1) / cells
    if initial is None or isinstance(initial, str):
        return np.full(x.size, float(initial is None and model.noise == "multiplicative"))
    if callable(initial):
        return checks.array("initial", evaluate(initial, x), -1e30, 1e30)
    return np.interp(x, np.arange(M + 1) / M, np.frombuffer(resolve_start(initial, "zero", M, (0.0, 1.0)).samples))


def _on_grid(model: ReactionDiffusionEquation, mesh: Mesh, stretches: Iterator[Array]) -> tuple[Array, Stiffness]:
    """Keep the points of the grid, and measure |f′| over all the others on the way."""
    values = np.empty((mesh.grid.N + 1, mesh.grid.M + 1))
    reaction, free = reaction_of(model), mesh.free_nodes(model.linear.boundary)
    done, squares, largest = 0, 0.0, 0.0
    for rows in stretches:
        kept = rows[-done % mesh.substeps :: mesh.substeps, :: mesh.refine]
        first = -(-done // mesh.substeps)
        values[first : first + len(kept)] = kept
        done += len(rows)
        if model.reaction is not None:
            with np.errstate(all="ignore"):
                visited = rows[::4, free]
                nudge = 1e-4 * (np.abs(visited) + 1e-3)
                slopes = np.nan_to_num(np.abs(reaction(visited + nudge) - reaction(visited)) / nudge, nan=0.0)
                squares, largest = squares + len(rows) * float(np.mean(slopes**2)), max(largest, float(slopes.max()))
    return values, Stiffness(math.sqrt(squares / done), largest)


def _notes(model: ReactionDiffusionEquation, mesh: Mesh, stiffness: Stiffness) -> list[str]:
    notes = []
    if stiffness.largest * mesh.step > 1:
        notes.append(
            f"The step is too long for the reaction: h·|f′| reaches {stiffness.largest * mesh.step:.3g}, and should "
            "stay below 1. Raise substeps."
        )
    if model.noise == "multiplicative":
        bias = moment_bias(model.linear, mesh)
        size = "" if bias is None else f" With periodic ends and no reaction, E X² at the last time is {bias:+.2%} off."
        notes.append(f"Multiplicative noise has no exact sampler, so this sample is approximate.{size}")
    return notes


def _refusal(model: ReactionDiffusionEquation, mesh: Mesh, time: float) -> ParameterError:
    cure = "Use a smaller T."
    if model.reaction is not None:
        cure = (
            f"If the reaction holds the field back, the step of {mesh.step:.3g} is too long for it: "
            "raise substeps. If not, use a smaller T."
        )
    return ParameterError(f"The solution blows up at t = {time:.4g}. {cure}")
