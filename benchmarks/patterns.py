"""Cahn-Hilliard-Cook at 128², by us and by py-pde's compiled stepper: the time to reach T, and the domains' size.

Each side is judged against its own shortest step. py-pde's compilation is not timed.
"""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

import spdecore as sc
from benchmarks.comparison import HAS_PY_PDE, duration
from benchmarks.timing import peak_bytes, print_table
from spdecore.analysis.domains import domain_size
from spdecore.core.arrays import Array

M, T, SIGMA2, SAMPLES = 128, 200.0, 0.02, 3
LINEAR = sc.LinearEquation(sc.Box(M, "periodic", 2), {4: 1.0}, sc.ConservedNoise(SIGMA2))
MODEL = sc.ReactionDiffusionEquation(LINEAR, (0, 1, 0, -1), conserved=True)
OUR_STEPS, PY_PDE_STEPS = (0.05, 0.25, 0.4, 0.5, 0.8), (0.0125, 0.025, 0.03)


def ours(step: float) -> Callable[[], Array]:
    rng = np.random.default_rng(1)
    return lambda: sc.simulate(MODEL, sc.Grid(M, 1, T), sc.Splitting(1, round(T / step)), seed=rng).values[-1, :M, :M]


def theirs(step: float) -> Callable[[], Array]:
    from benchmarks.py_pde import CahnHilliardCook, compiled_on_torus

    advance = compiled_on_torus(CahnHilliardCook(SIGMA2), M, M, 2, step)

    def draw() -> Array:
        advance(0.0)
        return advance(T)

    return draw


def rows(name: str, sampler: Callable[[float], Callable[[], Array]], steps: tuple[float, ...]) -> Iterator[list[str]]:
    reference = None
    for step in steps:
        draw, times, sizes = sampler(step), [], []
        try:
            for _ in range(SAMPLES):
                began = time.perf_counter()
                last = draw()
                times.append(time.perf_counter() - began)
                sizes.append(domain_size(sc.Field(np.array([T]), np.arange(float(M)), last[None]))[0])
        except sc.SpdeError:
            yield [name, f"{step:g}", "blows up", "", ""]
            continue
        reference = reference or np.mean(sizes)
        size = f"{np.mean(sizes):.2f} ± {np.std(sizes, ddof=1) / math.sqrt(SAMPLES):.2f}"
        yield [name, f"{step:g}", duration(min(times)), size, f"{np.mean(sizes) / reference - 1:+.1%}"]


if __name__ == "__main__":
    sides = [rows("spdecore", ours, OUR_STEPS), *([rows("py-pde", theirs, PY_PDE_STEPS)] if HAS_PY_PDE else [])]
    print_table(("method", "step", "one sample", "domain size", "change"), (row for side in sides for row in side))
    few, many = (peak_bytes(ours(step)) for step in (0.5, 0.05))
    print(f"\nPeak memory at ten times the steps: {many / few:.2f} ×")
