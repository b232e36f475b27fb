"""The heat equation on the line against the floor: one standard normal for each output value."""

from collections.abc import Iterator

import spdecore as sc
from benchmarks.timing import first_sample, floor, peak_bytes, print_targets, ratio

GRID = sc.Grid(M=1000, N=1000)
MODELS = {
    "default model": sc.LineHeatEquation(),
    "riesz = 0.8": sc.LineHeatEquation(riesz=0.8),
    "D·T = 10⁻⁴ of the squared window": sc.LineHeatEquation(diffusivity=1e-4),
    "D·T = 10 times the squared window": sc.LineHeatEquation(diffusivity=10),
}


def rows() -> Iterator[tuple[str, float, float]]:
    for name, model in MODELS.items():
        measured = ratio(first_sample(model, GRID), floor(GRID.size), 11)
        yield f"first simulate on the line, M = N = 1000, {name} / floor", measured, 30
    for grid in (sc.Grid(4000, 4000), sc.Grid(100, 160_000), sc.Grid(160_000, 100)):
        measured = peak_bytes(first_sample(sc.LineHeatEquation(), grid)) / (8 * grid.size)
        yield f"peak memory on the line, M = {grid.M}, N = {grid.N} / output", measured, 4


if __name__ == "__main__":
    print_targets(rows())
