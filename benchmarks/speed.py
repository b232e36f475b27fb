"""Start-up, and the equations on [0, 1] against the floor: one standard normal for each output value."""

import dataclasses
import random
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.timing import Work, first_sample, floor, later_sample, peak_bytes, print_targets, ratio
from spdecore.core import cache
from tests.support import published

MODEL = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
#: Figure 1 of Hildebrandt's paper: each grid with its two schemes.
FIGURES = {
    "1a": (sc.Grid(M=10, N=5000), sc.Replacement(L=10), sc.Truncation(K=6000)),
    "1b": (sc.Grid(M=1000, N=100), sc.Replacement(L=1), sc.Truncation(K=70000)),
}


def first_theory(grid: sc.Grid, K: int) -> None:
    cache.clear()
    sc.qv_theory(MODEL, grid, sc.Truncation(K))


def figure_1() -> None:
    cache.clear()
    for grid, *schemes in FIGURES.values():
        for scheme in schemes:
            sc.qv_study(MODEL, grid, scheme, reps=500, seed=1)


def waits() -> Iterator[tuple[str, float, float]]:
    numpy = python("-c", "import numpy")
    small = "import spdecore as sc; sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=100))"
    yield "import spdecore and one small sample / import numpy", ratio(python("-c", small), numpy, 15), 4.5
    command = "from spdecore.cli.main import main; main()"
    yield "spdecore --help / import numpy", ratio(python("-c", command, "--help"), numpy, 15), 3


def python(*arguments: str) -> Work:
    return partial(subprocess.run, [sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def new_model() -> None:
    """As in a drag of a slider, where no two samples have the same model."""
    sc.simulate(dataclasses.replace(MODEL, theta2=random.uniform(0.49, 0.51)), FIGURES["1a"][0], seed=1)


def times() -> Iterator[tuple[str, float, float]]:
    for (name, (grid, *schemes)), most in zip(FIGURES.items(), (2, 1.5), strict=True):
        for scheme in (sc.Exact(), *schemes, sc.Truncation(K=10**9)):
            measured = ratio(later_sample(MODEL, grid, scheme), floor(grid.size), 501)
            yield f"a repeated sample, Figure {name}, {scheme} / floor", measured, most
    yield "a sample of a new model, Figure 1a / floor", ratio(new_model, floor(FIGURES["1a"][0].size), 501), 5
    for grid, most in ((sc.Grid(1024, 10_000), 1.2), (sc.Grid(1009, 10_007), 7)):
        for initial in ("stationary", "zero"):
            measured = ratio(first_sample(MODEL, grid, initial=initial), floor(grid.size), 9)
            yield f"a first sample, M = {grid.M}, N = {grid.N}, {initial} / floor", measured, most
    floors = [floor(grid.size, times=1000) for grid, *_ in FIGURES.values()]
    yield "all of Figure 1 / floor", ratio(figure_1, lambda: [draw() for draw in floors]), 0.65
    wave, grid = sc.DampedWaveEquation(eta1=2.0, eta2=0.2), sc.Grid(200, 2000, 2.0)
    for initial, most in (("stationary", 20), ("zero", 60)):
        measured = ratio(first_sample(wave, grid, initial=initial), floor(grid.size), 9)
        yield f"a new wave, M = 200, N = 2000, {initial} / floor", measured, most
    for name, (grid, *_) in FIGURES.items():
        worst = max(ratio(partial(first_theory, grid, K), floor(grid.size), 21) for K in (10, 6000, 10**12))
        yield f"first qv_theory, Figure {name}, slowest of K = 10, 6000, 10¹² / floor", worst, 10
    small = first_sample(MODEL, sc.Grid(1000, 2000))
    for grid in (sc.Grid(10_000, 2000), sc.Grid(1000, 20_000)):
        yield f"M = {grid.M}, N = {grid.N} / M = 1000, N = 2000", ratio(first_sample(MODEL, grid), small), 13


def memory() -> Iterator[tuple[str, float, float]]:
    for grid in (sc.Grid(10_000, 10_000), sc.Grid(100, 1_000_000), sc.Grid(1_000_000, 100)):
        for initial in ("stationary", "zero"):
            measured = peak_bytes(first_sample(MODEL, grid, initial=initial)) / (8 * grid.size)
            yield f"peak memory, M = {grid.M}, N = {grid.N}, {initial} / output", measured, 2
    # On one thread: with two, the peak depends on whether their largest moments happen to meet.
    study = partial(sc.qv_study, MODEL, FIGURES["1a"][0], seed=1, workers=1)
    study(reps=1)
    few, many = (peak_bytes(partial(study, reps=reps)) for reps in (200, 5000))
    yield "peak memory of a study, 5000 replications / 200", many / few, 1.2


def main() -> None:
    print_targets(row for rows in (waits(), times(), memory()) for row in rows)
    print()
    rng = np.random.default_rng(1)
    for name, (grid, replacement, truncation) in FIGURES.items():
        for algorithm, cutoff in ((published.replacement, replacement.L), (published.truncation, truncation.K)):
            measured = ratio(partial(algorithm, MODEL, grid, cutoff, True, rng), floor(grid.size), 3)
            print(f"{algorithm.__name__} as printed, Figure {name}: {measured:,.0f} × floor")


if __name__ == "__main__":
    main()
