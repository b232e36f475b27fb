"""`simulate` for the damped wave equation."""

import reprlib

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.parallel import run_all
from spdecore.core.run import Run
from spdecore.core.settings import Scheme, as_json
from spdecore.core.start import Initial, start_kind
from spdecore.gaussian.domains.interval import Interval, SineBasis
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.sampler import Noise, seeded_noise
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.gaussian.wave.circulant import fill_by_embedding, gains
from spdecore.gaussian.wave.classes import WaveClasses
from spdecore.gaussian.wave.stepping import fill_by_stepping
from spdecore.models.wave import DampedWaveEquation


def sample(model: DampedWaveEquation, grid: Grid, scheme: Scheme | None, initial: Initial, run: Run) -> Field:
    """One sample. Without inertia it is the heat equation's, with all of its schemes and starts."""
    if not model.eta2:
        field = Problem.checked(Interval, model.to_heat(), grid, scheme, initial).sample(run)
        field.meta["model"] = as_json(model)
        return field
    scheme = Exact() if scheme is None else scheme
    start = start_kind(initial, "stationary")
    if start == "profile":
        raise ParameterError(f"With eta2 = {model.eta2:g} > 0, initial must be 'stationary' or 'zero', not a profile.")
    values = wave_values(wave_classes(model, grid, scheme), start == "stationary", seeded_noise(run.seed), run.workers)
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


def wave_values(classes: WaveClasses, stationary: bool, noise: Noise, workers: int) -> Array:
    """One sample, of shape (N + 1, M + 1)."""
    grid = classes.grid
    basis = SineBasis(grid.M, classes.model.kappa)
    values = np.empty((grid.N + 1, grid.M + 1))
    if stationary and (gain := gains(classes)).size:
        fill_by_embedding(basis.slots(values), classes, gain, noise, workers)
    else:
        fill_by_stepping(basis.slots(values), classes, stationary, noise, workers)
    run_all(lambda rows: basis.synthesize(values[rows]), blocks(*values.shape), workers)
    return values
