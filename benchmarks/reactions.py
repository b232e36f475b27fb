"""Allen-Cahn at M = 10, N = 5,000, by us and by py-pde: each one's time and temporal variation.

py-pde comes with the `bench` extra, and its rows are left out without it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.comparison import HAS_PY_PDE, duration
from benchmarks.timing import first_sample, peak_bytes, print_table, ratio, seconds
from spdecore.core.arrays import Array
from spdecore.stepping.additive import additive_stretches
from spdecore.stepping.linear_part import HeldPart
from spdecore.stepping.mesh import Mesh

LINEAR = sc.HeatEquation(sigma2=1.0, theta2=0.05)
MODEL, GRID = sc.ReactionDiffusionEquation(LINEAR, reaction=(0, 4, 0, -4)), sc.Grid(M=10, N=5000)
#: The cells and the substeps of py-pde. Near 140 cells its errors in space and in time happen to cancel.
PY_PDE_RUNS = [(10, 1), (100, 1), (130, 1), (140, 1), (150, 1), (200, 1), (200, 10), (400, 20)]


def row(name: str, draw: Callable[[], Array], seeds: int) -> list[str]:
    variations: list[float] = []

    def timed() -> float:
        drawn = []
        took = seconds(lambda: drawn.append(draw()))
        variations.append(sc.temporal_qv(sc.Field(GRID.t, np.linspace(0, 1, GRID.M + 1), drawn[0])))
        return took

    best = min(timed() for _ in range(seeds))
    ratios = np.array(variations) / sc.qv_theory(LINEAR, GRID, initial="zero").temporal.mean
    return [name, duration(best), f"{ratios.mean():.4f} ± {ratios.std(ddof=1) / math.sqrt(seeds):.4f}", str(seeds)]


def rows() -> Iterator[list[str]]:
    rng = np.random.default_rng(1)
    yield row("spdecore, defaults", lambda: sc.simulate(MODEL, GRID, seed=rng).values, 50)
    if not HAS_PY_PDE:
        return
    from benchmarks.py_pde import Solver

    for cells, substeps in PY_PDE_RUNS:
        solver = Solver(LINEAR, sc.Grid(cells, GRID.N), math.inf, substeps, "4 * Y - 4 * Y**3")
        name, zero = f"py-pde, δ = 1/{cells}, h = Δ/{substeps}", np.zeros(cells + 1)
        ways = {"bare stepper": solver.sample} | ({"`solve`": solver.solve} if cells == 140 else {})
        for way, sample in ways.items():
            yield row(f"{name}, {way}", partial(_thinned, sample, zero), 5)


def _thinned(sample: Callable[[Array], Array], start: Array) -> Array:
    return sample(start)[:, :: (start.size - 1) // GRID.M]


def order_in_the_step(cells: int) -> float:
    """The slope of the root mean square error on one path of the linear equation, against a far shorter step."""
    steps, strides, errors = 2**13, np.array([16, 32, 64, 128, 256]), []

    def last_row(linear: Array, stride: int) -> Array:
        mesh = Mesh(sc.Grid(cells, steps // stride, 0.25), 1, 1)
        classes = mesh.lattice(sc.Box()).analyze(linear[::stride, None])
        *_, last = additive_stretches(MODEL, mesh, HeldPart(classes), np.zeros((1, cells - 1)))
        return np.asarray(last.rows[-1])

    for seed in range(40):
        linear = sc.simulate(LINEAR, sc.Grid(cells, steps, 0.25), initial="zero", seed=seed).values
        finest = last_row(linear, 1)
        errors.append([np.mean((last_row(linear, stride) - finest) ** 2) for stride in strides.tolist()])
    return float(np.polyfit(np.log(strides), np.log(np.mean(errors, axis=0)) / 2, 1)[0])


def memory() -> Iterator[list[str]]:
    anderson = sc.ReactionDiffusionEquation(LINEAR, noise="multiplicative")
    for substeps in (100, 1000, 10_000):
        scheme, grid = sc.Splitting(refine=4, substeps=substeps), sc.Grid(M=10, N=20)
        peaks = [peak_bytes(first_sample(model, grid, scheme)) for model in (MODEL, anderson)]
        yield [f"{substeps:,}", *(f"{size / 1e6:.1f}" for size in peaks)]


def batches() -> Iterator[list[str]]:
    """A sample's cost in `replicate` over its cost in a loop, on one thread and on all."""
    ring = sc.HeatEquation(sigma2=1.0, theta2=0.1, boundary="periodic")
    models = {"Allen-Cahn": MODEL, "Anderson": sc.ReactionDiffusionEquation(ring, noise="multiplicative")}
    for name, model in (models | {"KPZ": sc.KPZEquation(length=4)}).items():
        grid = sc.Grid(M=16, N=20, T=0.3 if name == "Anderson" else 1.0)

        def loop(model: sc.Model = model, grid: sc.Grid = grid) -> None:
            for seed in range(256):
                sc.simulate(model, grid, seed=seed)

        together = partial(sc.replicate, lambda field: field.values[-1, 1], model, grid, reps=256, seed=1)
        yield [name, *(f"{ratio(partial(together, workers=workers), loop, 3):.2f}" for workers in (1, None))]


if __name__ == "__main__":
    print_table(("method", "one sample", "V_t / linear theory", "samples"), rows())
    print()
    print_table(("cells", "fitted order in the step"), ([str(m), f"{order_in_the_step(m):.2f}"] for m in (16, 256)))
    print()
    print_table(("substeps", "peak MB, additive", "multiplicative"), memory())
    print()
    print_table(("replicate over a loop", "one thread", "all"), batches())
