"""A scheme's sample when its noise is that of a given path."""

import dataclasses
import json
import math
from typing import Any

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.axis import Axis
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.path import WienerPath
from spdecore.core.recurrence import recur
from spdecore.core.run import Run
from spdecore.core.settings import Model, as_json
from spdecore.core.sites import field_on
from spdecore.core.start import Initial, resolve_start
from spdecore.gaussian.coupling import Intake, OnMesh, OnModes
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.steppings import Stepper
from spdecore.gaussian.wiener.drawing import check_covered, node_gains

#: With fewer path cells in an element, the hat functions' noise is over 1% short, and a sample says so.
_ENOUGH_FOR_HATS = 5


def check_path(path: WienerPath, model: Model, initial: Initial) -> None:
    """Refuse a path that was drawn for another linear equation, or from another start."""
    recorded = path.solution.meta["model"]
    if json.loads(json.dumps(as_json(model))) != json.loads(json.dumps(recorded)):
        raise ParameterError(
            f"This path belongs to another model, {_in_short(recorded)}, and not to {model!r}. Draw one for this "
            "model with wiener_path."
        )
    if initial is None:
        return
    start, own = resolve_start(initial, "zero", path.grid.M, (0.0, float(path.solution.x[-1]))), path._start
    if start.kind == own.kind and own.profile is not None and start.profile is not None:
        given, recorded = (each[:: (each.size - 1) // path.grid.M] for each in (start.profile, own.profile))
        same = np.allclose(given, recorded)
    else:
        same = start == own
    if not same:
        raise ParameterError(
            f"A scheme on a path has the path's start, which is {'a profile' if own.samples else 'zero'}. Leave out "
            "initial here, and give it to wiener_path."
        )


def sample_on_path(problem: Problem, path: WienerPath) -> Field:
    """The field that the problem's scheme makes of a path of its equation."""
    check_covered(problem, "A path")
    problem = dataclasses.replace(problem, start=path._start)
    domain, grid = problem.domain, problem.grid
    coupling, notes = problem.scheme._coupling(domain, problem.start), []
    substeps = 1 if coupling.intake is Intake.RESPONSE else coupling.stepper.substeps
    stride = check_grid(path, grid, substeps, *_cells_needed(coupling, domain.lattice.axis))

    # The part that the noise makes, on the scheme's own nodes.
    if isinstance(coupling, OnMesh):
        values = _on_mesh(problem, coupling, path, stride)
        in_an_element = path.grid.M // coupling.lattice.axis.M
        if coupling.intake is Intake.HATS and in_an_element < _ENOUGH_FOR_HATS:
            notes.append(
                f"With {in_an_element} of the path's cells in each element, the variance of the elements' noise is "
                f"{1 / (4 * in_an_element**2):.1%} short. A finer path mends that."
            )
    elif coupling.kept is None:
        # The scheme is exact, and the path already holds its answer.
        times, sites = slice(0, stride * grid.N + 1, stride), slice(None, None, path.grid.M // grid.M)
        return _field(problem, path, path.solution.values[times, sites].copy(), [])
    else:
        values = _on_modes(problem, coupling, path, stride)

    # Keep the grid's nodes, and add what the scheme leaves of the start.
    values = np.ascontiguousarray(values[:, :: (values.shape[1] - 1) // grid.M])
    if (mean := problem.law.mean) is not None:
        values += domain.lattice.field_of(mean.remaining(grid.N + 1).T)
    return _field(problem, path, values, notes)


def check_grid(path: WienerPath, grid: Grid, substeps: int, cells: int, least: int = 0) -> int:
    """Check that a path has so many steps for each of the grid's, a multiple of so many cells and at `least` so many.

    Returns:
        The number of the path's steps in one of the scheme's.
    """
    own, step = path.grid, grid.dt / substeps
    stride = round(step / own.dt)
    in_time = stride >= 1 and math.isclose(stride * own.dt, step, rel_tol=1e-9) and stride * substeps * grid.N <= own.N
    in_space = own.M % cells == 0 and least <= own.M
    if in_time and in_space:
        return stride

    # Say what is wrong, and find the nearest grid that is no coarser than the path's and would do.
    M, N, T, wants = own.M, own.N, own.T, []
    if not in_space:
        M = cells * math.ceil(max(least, own.M) / cells)
        at_least = f", and at least {least:,}" if least > cells else ""
        wants.append(f"M = {own.M:,} must be a multiple of {cells:,}{at_least}")
    if not in_time:
        in_a_step = max(1, math.ceil(step / own.dt * (1 - 1e-9)))
        N, T = substeps * grid.N * in_a_step, grid.T
        wants.append(f"times must include every multiple of {step:.6g} up to {grid.T:g}")
    raise ParameterError(
        f"The path on {own!r} cannot drive this scheme on {grid!r}: its {', and its '.join(wants)}. "
        f"A path on Grid(M={M}, N={N}, T={T!r}) would do."
    )


def _cells_needed(coupling: OnModes | OnMesh, axis: Axis) -> tuple[int, int]:
    """What the path's M must be a multiple of, and the least that it may be."""
    if isinstance(coupling, OnMesh):
        # The cell around a node ends halfway to the next.
        return coupling.lattice.axis.M * (2 if coupling.intake is Intake.CELLS else 1), 0
    if coupling.kept is None:
        return axis.M, 0
    return axis.M, 2 * coupling.kept if axis.ends.joined else coupling.kept + axis.ends.held


def _on_modes(problem: Problem, coupling: OnModes, path: WienerPath, stride: int) -> Array:
    """From zero, at the grid's times and the path's nodes."""
    model, lattice = problem.domain.model, Lattice(problem.domain.lattice.box, path.grid.M)
    axis, N = lattice.axis, problem.grid.N
    kept = int(np.searchsorted(axis.numbers, coupling.kept or 0, side="right"))
    classes = np.zeros((N + 1, len(axis)))
    if coupling.intake is Intake.RESPONSE:  # exact steps: each kept mode is the true one
        classes[:, :kept] = path._modes[: stride * N + 1 : stride, :kept]
    else:
        k = axis.step * axis.numbers[:kept]
        noise = np.sqrt(model._noise(k)) * _in_steps(path._brownian[:, :kept], stride, N * coupling.stepper.substeps)
        classes[:, :kept] = _stepped(coupling.stepper, model._rate(k), noise)
    return lattice.field_of(classes * node_gains(axis))


def _on_mesh(problem: Problem, coupling: OnMesh, path: WienerPath, stride: int) -> Array:
    """From zero, at the grid's times and the mesh's nodes."""
    lattice, N = coupling.lattice, problem.grid.N
    count, steps = len(lattice), N * coupling.stepper.substeps
    if coupling.intake is Intake.RESPONSE:
        return lattice.field_of(path._modes[: stride * N + 1 : stride, :count])
    if coupling.intake is Intake.BROWNIAN:
        noise = np.sqrt(coupling.noise) * _in_steps(path._brownian[:, :count], stride, steps)
    else:
        at_nodes = _white_noise_at_nodes(_in_steps(path.increments, stride, steps), lattice.axis, coupling.intake)
        noise = lattice.analyze(at_nodes) / coupling.mass
    return lattice.field_of(_stepped(coupling.stepper, coupling.rates, noise))


def _white_noise_at_nodes(increments: Array, axis: Axis, intake: Intake) -> Array:
    """The mean of the noise around each node of a mesh, with equal weights over its cell or with those of its hat."""
    parts = increments.shape[1] // axis.M
    # Each of the path's cells gives this share of its noise to the node on its right, and the rest to the left one.
    towards_right = (np.arange(parts) + 0.5) / parts
    if intake is Intake.CELLS:
        towards_right = np.round(towards_right)
    by_element = increments.reshape(len(increments), axis.M, parts)
    totals = np.zeros((len(increments), axis.M + 1))
    totals[:, :-1] = np.einsum("iep,p->ie", by_element, 1 - towards_right)
    totals[:, 1:] += np.einsum("iep,p->ie", by_element, towards_right)
    if axis.ends.joined:
        totals[:, 0] = totals[:, -1] = (totals[:, 0] + totals[:, -1]) / 2
    return totals / (axis.spacing * axis.shares)


def _in_steps(series: Array, stride: int, steps: int) -> Array:
    """Sum the path's steps into so many of the scheme's."""
    return np.asarray(series[: stride * steps].reshape(steps, stride, -1).sum(axis=1))


def _stepped(stepper: Stepper, rates: Array, noise: Array) -> Array:
    """The modes at the times of the grid, if u ← a·u + b·noise in each step."""
    step = stepper.step(rates)
    series = np.vstack([np.zeros(rates.size), step.b * noise])
    recur(step.a, series)
    return series[:: stepper.substeps]


def _field(problem: Problem, path: WienerPath, values: Array, notes: list[str]) -> Field:
    meta = path_meta(path, Run(path.solution.meta["seed"]).meta(problem.model, problem.scheme, problem.start.kind))
    meta["notes"] = [*meta.get("notes", []), *notes]
    return field_on(problem.domain.lattice, problem.grid.t, values, meta)


def path_meta(path: WienerPath, meta: dict[str, Any]) -> dict[str, Any]:
    """A sample's `meta`, with the grid on which its seed draws the path that it came from."""
    return meta | {"path": path.solution.meta["path"]}


def _in_short(recorded: object) -> str:
    text = json.dumps(recorded)
    return text if len(text) < 200 else f"{text[:200]}…"
