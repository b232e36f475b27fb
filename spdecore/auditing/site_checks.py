"""The residuals back at the sites, where wrong ends and a site with no noise show.

Each mode's residuals have the variance 1, so their transform has a known variance at every site. Arrays of sites
have one axis, which runs over the free sites of the lattice, row after row in two dimensions.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spdecore.auditing.evidence import Evidence
from spdecore.auditing.layout import edges_of
from spdecore.auditing.regression import BLOCK_VALUES, quotient
from spdecore.core.arrays import Array, slices
from spdecore.core.axis import Axis
from spdecore.core.lattice import Lattice


@dataclass(frozen=True, eq=False)
class SiteSums:
    """What the residuals show at the sites.

    Attributes:
        squares: For each free site, the sum of its squared residuals.
        memory: For each free site, the normal score of their correlation with its value.
        seam: On a ring, the same for the first and the last sites together, with the jump across to each other.
    """

    squares: Array
    memory: Array | None
    seam: float | None


class Memory:
    """Normal scores for the correlation of residuals with the values one row before them, column by column.

    At each time the samples' values are scaled to a unit vector. Whatever they are, the residuals' product with it is
    a standard normal that is independent of the past. So the score is exactly normal, even for a mode that wanders.
    """

    def __init__(self, columns: int) -> None:
        self._sums, self._counts = np.zeros((2, columns))

    def add(self, values: Array, residuals: Array) -> None:
        """Take in some times of all samples. Both arrays have the shape (samples, times, columns)."""
        norms = np.sqrt(np.einsum("ric,ric->ic", values, values))
        self._sums += quotient(np.einsum("ric,ric->ic", values, residuals), norms).sum(axis=0)
        self._counts += np.count_nonzero(norms, axis=0)

    @property
    def scores(self) -> Array:
        """NaN for a column whose values are always 0."""
        return np.where(self._counts > 0, quotient(self._sums, np.sqrt(self._counts)), np.nan)


def site_sums(evidence: Evidence, steps: Array, tested: NDArray[np.bool_], with_memory: bool) -> SiteSums:
    """Transform residuals (samples, N, classes), which are 0 where they are not `tested`. Unknown sites are NaN."""
    axis = evidence.lattice.axis
    lattice = Lattice(evidence.lattice.box, axis.M, axis.centred)  # the residuals have no tilt
    samples, N, count = steps.shape
    values = evidence.values[(..., *[axis.free] * lattice.dim)]
    offset = 0.0 if axis.ends.held else float(values[:, 0].mean())
    squares, memory = np.zeros(count), Memory(count)
    seam = Memory(2 * lattice.dim)
    for times in slices(N, max(1, BLOCK_VALUES // (samples * count))):
        at_sites = lattice.to_free_sites(steps[:, times])
        squares += np.einsum("ric,ric->c", at_sites, at_sites)
        if with_memory:
            before = np.subtract(values[:, times], offset, dtype=float)
            memory.add(before.reshape(at_sites.shape), at_sites)
            if axis.ends.joined:
                edges = edges_of(before)
                seam.add(
                    _by_edge(edges[::-1] - edges, lattice.dim),
                    _by_edge(edges_of(at_sites.reshape(before.shape)), lattice.dim),
                )
    variances = _variances(lattice, tested)
    variances[variances < 1e-9 * variances.max()] = np.nan
    # If many modes are silent, neighbouring sites share their residuals, and the edges' scores cannot be added.
    has_seam = (~tested).sum() <= 1 and axis.M > 4 and np.isfinite(seam.scores).all()
    of_seam = float(seam.scores.sum() / math.sqrt(seam.scores.size * np.nanmax(variances))) if has_seam else None
    return SiteSums(squares / variances, memory.scores / np.sqrt(variances) if with_memory else None, of_seam)


def _by_edge(edges: Array, dim: int) -> Array:
    """From `edges_of` to one column for each edge. Its sites, but for the corners, count as further samples."""
    _, samples, times, _ = edges.shape
    along = edges.reshape(2, samples, times, dim, -1)[..., slice(None) if dim == 1 else slice(1, -1)]
    return along.transpose(1, 4, 2, 0, 3).reshape(-1, times, 2 * dim)


def _variances(lattice: Lattice, tested: NDArray[np.bool_]) -> Array:
    """Σ e_c(x)² over the tested classes, at each free site."""
    sums = _sum_of_squared_waves(lattice.axis, lattice.unravel(tested.astype(float)))
    return (sums if lattice.dim == 1 else _sum_of_squared_waves(lattice.axis, sums.T).T).ravel()


def _sum_of_squared_waves(axis: Axis, weights: Array) -> Array:
    """Along the last axis. A squared wave is a constant plus or minus the cosine of twice its frequency."""
    halves = weights * np.where(2 * axis.numbers % axis.period == 0, 0.5, 1.0) / axis.length
    doubled = 2 * axis.numbers // axis.ends.repeat
    phases = np.where(axis.sine, -1.0, 1.0) * np.exp(1j * math.pi * doubled / axis.M * axis.centred)
    waves = np.zeros((*weights.shape[:-1], axis.M), dtype=complex)
    np.add.at(waves.T, doubled % axis.M, (halves * phases).T)
    cosines = fft.ifft(waves, norm="forward").real
    sites = np.arange(axis.x.size)[axis.free] % axis.M
    return np.asarray(halves.sum(axis=-1, keepdims=True) + cosines[..., sites])
