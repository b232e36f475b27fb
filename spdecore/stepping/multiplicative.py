"""Multiplicative noise, by a splitting that keeps a positive field positive.

A step multiplies X by exp(σ√(hm) ξ − σ²hm/2) at each of the m nodes, adds the reaction, and applies e^(hA) for the
second difference A. The spectral Laplacian would not do, since its semigroup is not positive.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import fft
from scipy.special import ive

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import LimitError
from spdecore.core.run import Run
from spdecore.core.seeds import stream
from spdecore.models.heat import HeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation, reaction_of
from spdecore.stepping.mesh import Mesh, check_bounded

#: Steps, and nodes times steps, in one sample: each a few minutes' work.
MAX_STEPS, MAX_NODE_STEPS = 50_000_000, 10_000_000_000


def check_work(mesh: Mesh) -> None:
    """Refuse a mesh that would take too long."""
    if max(mesh.steps, mesh.cells) > MAX_STEPS or mesh.steps * mesh.cells > MAX_NODE_STEPS:
        raise LimitError(
            f"This takes {mesh.steps:,} steps on {mesh.cells:,} cells, above the limit of {MAX_STEPS:,} steps or "
            f"{MAX_NODE_STEPS:,} in all. Lower M, refine, substeps or T."
        )


def multiplicative_rows(model: ReactionDiffusionEquation, mesh: Mesh, start: Array, run: Run) -> Iterator[Array]:
    """X at every node and step of the mesh, a few steps at a go, from its values at the nodes."""
    linear, h, rng = model.linear, mesh.step, stream(run.seed)
    variances = np.full(mesh.cells + 1, linear.sigma2 * h * mesh.cells)
    if linear.boundary == "neumann":
        variances[[0, -1]] *= 2  # an insulated end owns half a cell
    weights, nodes, signs = _diffusion(linear, mesh)
    reaction = None if model.reaction is None else reaction_of(model)
    with np.errstate(all="ignore"):
        positive = start.min() >= 0 and (reaction is None or not reaction(np.zeros(1))[0] < 0)

    inside = slice(weights.size // 2, weights.size // 2 + start.size)
    values = start[nodes[inside]] * signs[inside]  # which sets the ends
    yield values[None].copy()
    for part in blocks(mesh.steps, 4 * start.size):
        with np.errstate(all="ignore"):
            rows = np.exp(
                np.sqrt(variances) * rng.standard_normal((part.stop - part.start, start.size)) - variances / 2
            )
            for row in rows:
                row *= values
                if reaction is not None:
                    row += h * reaction(row)
                row[:] = np.convolve(row[nodes] * signs, weights, "valid")
                values = np.maximum(row, 0.0, out=row) if positive else row
        if linear.boundary == "dirichlet":
            rows[:, [0, -1]] = 0.0
        check_bounded(rows, part.start + 1, h)
        run.progress(part.stop / mesh.steps)
        yield rows


def _diffusion(linear: HeatEquation, mesh: Mesh) -> tuple[Array, Integers, Array]:
    """e^(hA) as a convolution: its weights, and the nodes and signs that continue the field beyond the ends.

    The weights are positive, so a value keeps its digits beside peaks that are many decades higher.
    """
    m, ratio = mesh.cells, linear.theta2 * mesh.step * mesh.cells**2
    period = m if linear.boundary == "periodic" else 2 * m
    reach = math.ceil(9 * math.sqrt(2 * ratio)) + 8
    if 2 * reach < period:
        weights = ive(np.arange(-reach, reach + 1), 2 * ratio)
    else:  # they wrap round
        reach = period // 2
        wrapped = fft.irfft(np.exp(-4 * ratio * np.sin(math.pi * np.arange(reach + 1) / period) ** 2), period)
        weights = np.maximum(wrapped[np.arange(-reach, reach + 1)], 0.0)
        weights[[0, -1]] /= 1 if period % 2 else 2
    weights *= math.exp(min(linear.theta0 * mesh.step, 700)) / weights.sum()
    places = np.arange(-reach, m + reach + 1) % period
    signs = np.sign(m - places) * (places > 0) if linear.boundary == "dirichlet" else np.ones(places.size)
    return weights, np.where(places > m, period - places, places), signs.astype(float)
