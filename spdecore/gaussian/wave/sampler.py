"""`simulate` for the damped wave equation."""

import reprlib

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.run import Progress, Run, no_progress, stage
from spdecore.core.settings import Scheme, as_json
from spdecore.core.start import Initial, start_kind
from spdecore.gaussian.domains.heat import heat_domain
from spdecore.gaussian.normals import Noise, seeded_noise, substream
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.sampler import synthesize_all
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.gaussian.wave.circulant import embedded_wave
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.gaussian.wave.parts import Part, parts_of
from spdecore.models.wave import DampedWaveEquation


def sample(model: DampedWaveEquation, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """One sample. Without inertia it is the heat equation's, with all of its schemes and starts."""
    if not model.eta2:
        field = Problem.checked(heat_domain, model.to_heat(), grid, scheme, initial).sample(run)
        field.meta["model"] = as_json(model)
        return field
    scheme = Exact() if scheme is None else scheme
    start = start_kind(initial, "stationary")
    if start == "profile":
        raise ParameterError(f"With eta2 = {model.eta2:g} > 0, initial must be 'stationary' or 'zero', not a profile.")
    classes, noise = wave_classes(model, grid, scheme), seeded_noise(run.seed)
    values = wave_values(classes, start == "stationary", noise, run.workers, run.progress)
    return Field(grid.t, np.arange(grid.M + 1) / grid.M, values, meta=run.meta(model, scheme, start), ends="dirichlet")


def wave_classes(model: DampedWaveEquation, grid: Grid, scheme: Scheme) -> WaveClasses:
    """What a scheme makes of the modes."""
    match scheme:
        case Exact():
            return WaveClasses(model, grid)
        case Replacement(L):
            return WaveClasses(model, grid, remembered=L * grid.M - 1)
        case Truncation(K):
            return WaveClasses(model, grid, remembered=K, kept=K)
    raise ParameterError(
        f"With eta2 = {model.eta2:g} > 0, scheme must be Exact(), Replacement(L) or Truncation(K), "
        f"not {reprlib.repr(scheme)}."
    )


def wave_values(
    classes: WaveClasses, stationary: bool, noise: Noise, workers: int, progress: Progress = no_progress
) -> Array:
    """One sample, of shape (N + 1, M + 1)."""
    grid = classes.grid
    # A stationary wave is drawn by circulant embedding where that works. Otherwise it is a sum of independent parts.
    embedded = embedded_wave(classes, workers, stage(progress, 0.0, 0.4)) if stationary else None
    parts = parts_of(classes, stationary) if embedded is None else []

    # The classes' series are written into the field's own memory, and then transformed to space in place.
    basis, values = Lattice(Box(), grid.M, kappa=(classes.model.kappa,)), np.zeros((grid.N + 1, grid.M + 1))
    drawing = stage(progress, 0.4 if stationary else 0.0, 1.0)
    if embedded is None:
        _add_parts(basis.slots(values), parts, noise, workers, drawing)
    else:
        embedded.fill(basis.slots(values), noise, workers, drawing)
    synthesize_all(basis, values, workers)
    return values


def _add_parts(slots: Array, parts: list[Part], noise: Noise, workers: int, progress: Progress) -> None:
    """Add each part with normals of its own, and with its share of the progress bar."""
    shares = np.cumsum([0, *(part.work for part in parts)]) / sum(part.work for part in parts)
    for number, part in enumerate(parts):
        part.add_to(slots, substream(noise, number), workers, stage(progress, shares[number], shares[number + 1]))
