"""Jump noise against the plain sum over its jumps, vectorised in NumPy."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.timing import peak_bytes, print_targets, ratio, seconds
from spdecore.core.arrays import Array, blocks
from spdecore.core.field import Jumps

GRID = sc.Grid(M=200, N=200)
#: So many jumps of about one size that each of 50,000 counts. In the paper's measure most would underflow.
MEASURE = sc.GammaMeasure(gamma=5000, lam=1000)
CONSTANT = sc.LevyHeatEquation(MEASURE)
LINEAR = sc.LevyHeatEquation(MEASURE, sigma=lambda y: y, y0=1.0)


def simulate(model: sc.LevyHeatEquation, jumps: int) -> sc.Field:
    return sc.simulate(model, GRID, sc.JumpSeries(jumps / model.volume(GRID.T)), seed=1)


def plain_sum(model: sc.LevyHeatEquation, field: sc.Field) -> Array:
    """Y at each jump and then on the grid, from the earlier jumps only, in blocks that fit the cache."""
    assert isinstance(field.jumps, Jumps) and not callable(model.y0)
    tau, xi, weights = field.jumps.t, field.jumps.x, field.jumps.size.copy()
    if callable(model.sigma):
        for j in range(tau.size):
            lag = 4 * (tau[j] - tau[:j])
            kernel = np.exp(-((xi[j] - xi[:j]) ** 2) / lag) / np.sqrt(np.pi * lag)
            weights[j] *= model.sigma(model.y0 + kernel @ weights[:j])
    else:
        weights *= model.sigma
    values = np.full(field.values.shape, model.y0)
    for row, t in zip(values, field.t, strict=True):
        for past in blocks(int(np.searchsorted(tau, t)), field.x.size):
            lag = 4 * (t - tau[past])
            row += np.exp((field.x[:, None] - xi[past]) ** 2 * (-1 / lag)) @ (weights[past] / np.sqrt(np.pi * lag))
    return values


def rows() -> Iterator[tuple[str, float, float]]:
    for name, model in (("σ = 1", CONSTANT), ("σ(y) = y", LINEAR)):
        few = partial(simulate, model, 500)
        yield f"500 jumps, {name} / plain sum", ratio(few, partial(plain_sum, model, few()), 21), 1
    many = partial(simulate, LINEAR, 50_000)
    field, plain = many(), []
    measured = seconds(many) / seconds(lambda: plain.append(plain_sum(LINEAR, field)))
    yield "50,000 jumps, σ(y) = y / plain sum", measured, 0.1
    gap = np.abs(field.values - plain[0]).max() / np.abs(plain[0]).max()
    yield "their largest difference / 10⁻¹² of the largest value", gap / 1e-12, 10_000
    yield "50,000 jumps / 5,000 jumps, σ(y) = y", ratio(many, partial(simulate, LINEAR, 5000)), 30
    yield "peak memory at 50,000 jumps, in MB", peak_bytes(many) / 1e6, 500
    plane = sc.LevyHeatEquation(MEASURE, dim=2, sigma=lambda y: y, y0=1.0)
    many = partial(simulate, plane, 50_000)
    yield "two dimensions: 50,000 jumps / 5,000 jumps", ratio(many, partial(simulate, plane, 5000), 3), 30
    yield "two dimensions: peak memory at 50,000 jumps, in MB", peak_bytes(many) / 1e6, 500


if __name__ == "__main__":
    print_targets(rows())
