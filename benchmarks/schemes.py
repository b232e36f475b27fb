"""Finite differences and the circle at M = N = 1000, against the floor of one normal for each output value."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.speed import MODEL
from benchmarks.timing import first_sample, floor, print_targets, ratio
from spdecore.studies.mesh_ratio import RIGHT_C, grid_at
from tests.support.published import step_by_step

GRID = sc.Grid(M=1000, N=1000)
ROUNDS = 11


def times() -> Iterator[tuple[str, float, float]]:
    circle, thesis = sc.PeriodicHeatEquation(), sc.HeatEquation(theta2=10)
    cases = {
        "explicit, c = 0.4": (MODEL, grid_at(MODEL, 0.4, GRID.M, GRID.N), sc.FiniteDifference(0)),
        "Crank-Nicolson, T = 1": (MODEL, GRID, sc.FiniteDifference(0.5)),
        "implicit, T = 1": (MODEL, GRID, sc.FiniteDifference(1)),
        "circle, Exact": (circle, GRID, sc.Exact()),
        "circle, Replacement(1)": (circle, GRID, sc.Replacement(1)),
        "circle, Truncation(10⁹)": (circle, GRID, sc.Truncation(10**9)),
        "circle, Spectral": (circle, GRID, sc.Spectral()),
    }
    work = {
        f"{name}, {initial}": first_sample(*case, initial)
        for name, case in cases.items()
        for initial in ("stationary", "zero")
    }
    work["the thesis's experiment"] = first_sample(
        thesis,
        grid_at(thesis, RIGHT_C, GRID.M, GRID.N),
        sc.FiniteDifference(),
        lambda x: x * (1 - x) / 2,
    )
    for name, each in work.items():
        yield f"first simulate, {name} / floor", ratio(each, floor(GRID.size), ROUNDS), 6
    one, many = (first_sample(*cases["explicit, c = 0.4"][:2], sc.FiniteDifference(0, n), None) for n in (1, 10**9))
    yield "explicit, 10⁹ substeps / 1", ratio(many, one, ROUNDS), 1.2


def main() -> None:
    print_targets(times())
    print()
    for substeps in (1, 10):
        scheme = sc.FiniteDifference(substeps=substeps)
        steps = partial(step_by_step, MODEL, GRID, scheme, np.zeros(GRID.M + 1), np.random.default_rng(1))
        print(f"{scheme} step by step: {ratio(steps, floor(GRID.size), 3):,.0f} × floor")


if __name__ == "__main__":
    main()
