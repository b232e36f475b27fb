"""The KPZ equation, by the splitting of its Cole-Hopf transform Z = e^(gH), carried out on the height itself.

Z spans far more than double precision over a long run, but the ratio of two neighbours does not. The three-point
stencil needs only those ratios, and keeps Z positive. So a step adds the noise to H, and then

    H ← H + log(1 − 2c + c·e^(g(H₊ − H)) + c·e^(g(H₋ − H)))/g,    c = νh/δ².

The field is recorded after half of a step's noise, which takes the leading error in the step out of its variance.
"""

import math
from collections.abc import Sequence

import numpy as np

from spdecore.core.arrays import Array, slices
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.core.seeds import stream
from spdecore.core.start import Initial, start_kind
from spdecore.models.kpz import KPZEquation
from spdecore.stepping.defaults import whole
from spdecore.stepping.mesh import STRETCH_VALUES, Mesh, Stretch, Stretches, extremes
from spdecore.stepping.splitting import Splitting

#: At this νh/δ² the stencil's errors in space and in time cancel. Above the second it is not positive.
_BEST_RATIO, _MOST_RATIO = 1 / 6, 1 / 2
#: The mesh gives so many cells to the length at which the nonlinearity takes over, within these bounds on all cells.
_CELLS_A_CROSSOVER, _FEWEST_CELLS, _MOST_CELLS = 4, 32, 1024
#: If g times a step's noise is smaller than this, the logarithm would add more rounding error than nonlinearity.
_LINEAR = 1e-8


def kpz_mesh(model: KPZEquation, grid: Grid, scheme: Splitting) -> Mesh:
    """The scheme's mesh and step, with what it leaves open chosen for the model."""

    def diffusion(refine: int) -> float:
        """νΔ/δ²."""
        return model.nu * grid.dt * (refine * grid.M / model.length) ** 2

    refine = scheme.refine
    if refine is None:
        cells = max(_CELLS_A_CROSSOVER * crossovers(model), _FEWEST_CELLS)
        refine = whole(min(cells, _MOST_CELLS) / grid.M)
        if scheme.substeps is not None:
            refine = max(1, min(refine, math.floor(math.sqrt(_BEST_RATIO * scheme.substeps / diffusion(1)))))
    substeps = scheme.substeps or whole(diffusion(refine) / _BEST_RATIO)
    if diffusion(refine) / substeps > _MOST_RATIO * (1 + 1e-12):
        raise ParameterError(
            f"The step is too long for the mesh: nu × step/δ² = {diffusion(refine) / substeps:.4g}, and must be at "
            f"most {_MOST_RATIO}. Use substeps ≥ {whole(diffusion(refine) / _MOST_RATIO):,}, or leave it out."
        )
    return Mesh(grid, refine, substeps)


def kpz_notes(model: KPZEquation, mesh: Mesh) -> list[str]:
    """What a sample should say of its error."""
    width = crossovers(model) / mesh.cells
    note = f"KPZ has no exact sampler. The error goes with the mesh's width over 2ν/(gσ)², which is {width:.2g}."
    if width * _CELLS_A_CROSSOVER > 1 + 1e-9:
        note += (
            f" For an error of about 5%, use refine ≥ {whole(_CELLS_A_CROSSOVER * crossovers(model) / mesh.grid.M):,}."
        )
    return [note]


def kpz_stretches(model: KPZEquation, mesh: Mesh, initial: Initial, seeds: Sequence[int]) -> Stretches:
    """Step a batch of samples."""
    lattice, generators = mesh.lattice(model._box), [stream(seed) for seed in seeds]
    g, spacing = model._coupling, lattice.axis.spacing
    variance, ratio = model.sigma2 * mesh.step / spacing, model.nu * mesh.step / spacing**2
    # The last column repeats the first, so that one subtraction gives every slope.
    H = _start(model, mesh, initial, generators)
    is_linear = abs(g) * math.sqrt(variance) < _LINEAR and abs(g) * np.abs(np.diff(H)).max() < _LINEAR
    diffuse = _Stencil(ratio, 0.0 if is_linear else g, H.shape)

    # Between two outputs come half a noise, then a diffusion and a noise for each step, of which the last is half too.
    moves = mesh.substeps + 1
    total, length = moves * mesh.grid.N, max(STRETCH_VALUES // mesh.cells, 4)
    yield Stretch(mesh.on_grid(H[None], 1).copy(), 0.0, *extremes(H[None], 0, 0.0))
    for part in slices(total, length):
        places = np.arange(part.start, part.stop) % moves
        shares = np.where((places == 0) | (places == mesh.substeps), 0.5, 1.0)[:, None, None]
        noise = np.stack([each.standard_normal((places.size, mesh.cells)) for each in generators], axis=1)
        noise *= np.sqrt(variance * shares)
        noise -= g * variance * shares / 2  # Itô's correction, which keeps E Z at its start
        recorded, free = [], H[:, :-1]
        with np.errstate(all="ignore"):
            for place, row in zip(places.tolist(), noise, strict=True):
                if place:
                    free += diffuse(H)
                free += row
                H[:, -1] = H[:, 0]
                if place == mesh.substeps:
                    recorded.append(mesh.on_grid(H, 1).copy())
        low, high = extremes(H[None], part.stop, mesh.grid.T / total)
        yield Stretch(np.reshape(recorded, (-1, len(H), mesh.grid.M + 1)), part.stop / total, low, high)


class _Stencil:
    """What one step of diffusion adds to the height at each distinct node."""

    def __init__(self, ratio: float, g: float, shape: tuple[int, ...]) -> None:
        self._ratio, self._g = ratio, g
        self._rises = np.empty(shape)  # from each node to the next, after the one into the first

    def __call__(self, H: Array) -> Array:
        rises, g = self._rises, self._g
        np.subtract(H[:, 1:], H[:, :-1], out=rises[:, 1:])
        rises[:, 0] = rises[:, -1]
        if not g:
            return self._ratio * (rises[:, 1:] - rises[:, :-1])
        rises *= g
        np.exp(rises, out=rises)
        # Z′/Z, from the neighbours over the node itself.
        growth: Array = np.reciprocal(rises[:, :-1])
        growth += rises[:, 1:]
        growth *= self._ratio
        growth += 1 - 2 * self._ratio
        np.log(growth, out=growth)
        growth /= g
        return growth


def _start(model: KPZEquation, mesh: Mesh, initial: Initial, generators: Sequence[np.random.Generator]) -> Array:
    """The heights [sample, node] at time 0."""
    H, kind = np.zeros((len(generators), mesh.cells + 1)), start_kind(initial, "zero")
    if kind == "profile":
        H[:] = mesh.profile(model._box, initial)
    elif kind == "stationary":
        rises = np.array([each.standard_normal(mesh.cells) for each in generators])
        rises -= rises.mean(axis=1, keepdims=True)
        H[:, 1:] = math.sqrt(model.sigma2 * model.length / (2 * model.nu * mesh.cells)) * rises.cumsum(axis=1)
        H -= H[:, 1:].mean(axis=1, keepdims=True)
    H[:, -1] = H[:, 0]
    return H


def crossovers(model: KPZEquation) -> float:
    """The ring's length over 2ν/(gσ)², beyond which the nonlinearity shapes the surface."""
    return model.length * model._coupling**2 * model.sigma2 / (2 * model.nu)
