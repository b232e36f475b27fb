"""One sample on each Figure 1 grid, by us, by the paper's algorithms and by py-pde: its time and its accuracy.

It takes about two minutes. py-pde comes with the `bench` extra, and its rows are left out without it.
"""

import importlib.util
import math
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.speed import FIGURES, MODEL
from benchmarks.timing import floor, print_table, seconds
from spdecore.core import cache
from spdecore.core.arrays import Array
from tests.support import published

#: A method is repeated until it has had this much time or this many samples.
SECONDS, SAMPLES = 3.0, 500
#: For each figure, the ways to run py-pde: its cells to one of ours, θ₂h/δ², and the share of the times that is run.
#: The first is the quickest that keeps clear of the stability bound, and the second pays for accuracy.
PY_PDE_RUNS = {"1a": [(1, 0.4, 1.0), (10, 0.1, 1.0)], "1b": [(1, 0.4, 1.0), (1, 0.05, 0.06)]}
HAS_PY_PDE = importlib.util.find_spec("pde") is not None


@dataclass(frozen=True)
class Method:
    """`prepare` is not timed. It returns the call that draws one sample, or only a `share` of its times."""

    name: str
    prepare: Callable[[], Callable[[], Array]]
    share: float = 1.0


def methods(figure: str) -> Iterator[Method]:
    grid, replacement, truncation = FIGURES[figure]
    rng = np.random.default_rng(1)

    def ours() -> Array:
        return sc.simulate(MODEL, grid, seed=rng, workers=1).values

    def first() -> Callable[[], Array]:
        cache.clear()
        return ours

    yield Method("spdecore, Exact, first call", first)
    yield Method("spdecore, Exact, later calls", lambda: ours)
    L, K = replacement.L, truncation.K
    yield Method(f"replacement as printed, L = {L}", lambda: partial(published.replacement, MODEL, grid, L, True, rng))
    yield Method(f"truncation as printed, K = {K:,}", lambda: partial(published.truncation, MODEL, grid, K, True, rng))
    if HAS_PY_PDE:
        yield from (py_pde(grid, *run, rng) for run in PY_PDE_RUNS[figure])


def py_pde(grid: sc.Grid, finer: int, c: float, share: float, rng: np.random.Generator) -> Method:
    from benchmarks.py_pde import Solver

    solver = Solver(MODEL, sc.Grid(grid.M * finer, round(grid.N * share), grid.T * share), c)

    def prepare() -> Callable[[], Array]:
        # py-pde has no stationary start, so it is given ours for free.
        start = sc.simulate(MODEL, sc.Grid(solver.grid.M, 1), seed=rng).values[0]
        return lambda: solver.sample(start)[:, ::finer]

    return Method(f"py-pde, δ = 1/{solver.grid.M:,}, h = Δ/{solver.substeps:,}", prepare, share)


def measure(method: Method, grid: sc.Grid, floor_seconds: float) -> list[str]:
    times: list[float] = []
    variations = []
    while sum(times) < SECONDS and len(times) < SAMPLES:
        draw = method.prepare()
        began = time.perf_counter()
        values = draw()
        times.append(time.perf_counter() - began)
        # In a short run the first row, which is exact, would flatter the method.
        values = values[1:] if method.share < 1 else values
        field = sc.Field(grid.t[: len(values)], np.linspace(0, 1, grid.M + 1), values)
        variations.append((sc.temporal_qv(field, MODEL.kappa), sc.spatial_qv(field, MODEL.kappa)))
    steps = len(values) - 1
    truth = sc.qv_theory(MODEL, sc.Grid(grid.M, steps, steps * grid.dt))
    ratios = []
    for mean, true in zip(np.mean(variations, axis=0), (truth.temporal, truth.spatial), strict=True):
        error = math.sqrt(true.variance / len(times)) / true.mean
        ratios.append(f"{mean / true.mean:.4f} ± {mean / true.mean * error:.4f}")
    one = statistics.median(times) / method.share
    note = f" (extrapolated from {method.share:.0%} of the times)" if method.share < 1 else ""
    return [method.name, duration(one) + note, digits(one / floor_seconds), *ratios, str(len(times))]


def rows(figure: str) -> Iterator[list[str]]:
    grid = FIGURES[figure][0]
    draw = floor(grid.size)
    floor_seconds = statistics.median(seconds(draw) for _ in range(SAMPLES))
    yield ["the floor", duration(floor_seconds), "1", "", "", str(SAMPLES)]
    yield from (measure(method, grid, floor_seconds) for method in methods(figure))


def duration(time: float) -> str:
    return f"{digits(time)} s" if time >= 1 else f"{digits(1000 * time)} ms"


def digits(number: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{float(f'{number:.3g}'):,.10g}"


def main() -> None:
    for figure, (grid, *_) in FIGURES.items():
        print(f"Figure {figure}: M = {grid.M:,}, N = {grid.N:,}\n")
        print_table(("method", "one sample", "× floor", "temporal / true", "spatial / true", "samples"), rows(figure))
        print()
    print(
        "Times are medians, and spdecore has one thread. A variation is the mean over the samples, divided by the\n"
        "exact mean of the true solution on that grid. ± is a standard error, from the true solution's relative spread."
    )
    if HAS_PY_PDE:
        from benchmarks.py_pde import VERSION

        print(
            f"py-pde {VERSION} takes explicit steps h on cells of width δ. Its compilation and its start are not timed."
        )
    else:
        print('py-pde is not installed, so its rows are missing: pip install -e ".[bench]".')


if __name__ == "__main__":
    main()
