"""Any linear equation, and the Wiener path: times against the floor, memory, scaling, and py-pde beside them.

Every sample is of a new model, so that no cache helps. py-pde's rows are left out if it is not installed.
"""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

import spdecore as sc
from benchmarks.comparison import HAS_PY_PDE, duration
from benchmarks.timing import Work, floor, peak_bytes, print_table, print_targets, ratio, seconds
from spdecore.analysis.convergence import error_curve

_COEFFICIENTS = (1 + step * 1e-6 for step in itertools.count())


def mullins_herring(M: int, dim: int) -> sc.LinearEquation:
    """A new model on a ring or a torus of the side M/4."""
    return sc.LinearEquation(sc.Box(M / 4, "periodic", dim), {4: next(_COEFFICIENTS)})


def sample(M: int, N: int, dim: int) -> Work:
    return lambda: sc.simulate(mullins_herring(M, dim), sc.Grid(M, N), seed=1)


def path(N: int) -> Work:
    return lambda: sc.wiener_path(sc.HeatEquation(theta2=next(_COEFFICIENTS)), sc.Grid(256, N), seed=1)


def targets() -> Iterator[tuple[str, float, float]]:
    for M, N, dim, most in ((1024, 4000, 1, 2), (128, 200, 2, 3)):
        values, name = (N + 1) * (M + 1) ** dim, f"operator {{4: c}} on Grid({M}, {N}), dim {dim}"
        yield f"{name}, × floor", ratio(sample(M, N, dim), floor(values)), most
        yield f"{name}, peak memory × the field", peak_bytes(sample(M, N, dim)) / (8 * values), 1.5
        yield f"{name}, ten times N", ratio(sample(M, 10 * N, dim), sample(M, N, dim), 2), 15
        wider = round(M * 10 ** (1 / dim))
        yield f"{name}, ten times the sites", ratio(sample(wider, N, dim), sample(M, N, dim), 2), 15
    yield "a path on Grid(256, 4096), × floor", ratio(path(4096), floor(4097 * 257)), 6
    yield "its peak memory at ten times N", peak_bytes(path(40960)) / peak_bytes(path(4096)), 11
    curves = {
        "the step": (sc.MethodOfLines(refine=64), "step"),
        "the mesh": (sc.MethodOfLines(substeps=10**6), "mesh"),
        "K": (sc.Galerkin(4, substeps=1000), "K"),
    }
    for (name, (scheme, against)), error in itertools.product(curves.items(), ("strong", "weak")):

        def curve(scheme: sc.Scheme = scheme, against: str = against, error: str = error) -> None:
            error_curve(sc.HeatEquation(theta2=next(_COEFFICIENTS)), sc.Grid(8, 4), scheme, against, error, 10)

        yield f"ten {error} errors against {name}, in ms", 1000 * min(seconds(curve) for _ in range(5)), 50


def beside_py_pde() -> Iterator[list[str]]:
    """The bias is exact, from the law of py-pde's scheme. Its sample's own ratio shows that it has that law."""
    from benchmarks.py_pde import compiled_on_torus

    for M, N, dim in ((1024, 4000, 1), (128, 200, 2)):
        model, grid = mullins_herring(M, dim), sc.Grid(M, N)
        true = sc.qv_theory(model, grid).temporal.mean
        ours = sc.temporal_qv(sc.simulate(model, grid, seed=1)) / true
        yield [f"spdecore, dim {dim}", duration(min(seconds(sample(M, N, dim)) for _ in range(3))), "1", f"{ours:.3f}"]

        # The longest step that keeps a tenth of a margin to the limit of stability.
        substeps = math.ceil(grid.dt * (4 * dim * 16) ** 2 / 1.8)
        advance = compiled_on_torus("-laplace(laplace(u))", M / 4, M, dim, grid.dt / substeps)
        began = time.perf_counter()
        rows = [np.zeros((M,) * dim), *(advance(grid.dt) for _ in range(N))]
        took = time.perf_counter() - began
        found = np.mean(np.diff(rows, axis=0) ** 2) / grid.dt ** (2 * model.holder_exponents[0]) / true
        expected = sc.qv_theory(model, grid, sc.MethodOfLines("differences", "explicit", substeps)).temporal.mean / true
        yield [f"py-pde, dim {dim}, h = Δ/{substeps}", duration(took), f"{expected:.3f}", f"{found:.3f}"]


if __name__ == "__main__":
    print_targets(targets())
    if HAS_PY_PDE:
        print()
        print_table(("method", "one sample", "temporal variation / true", "in this sample"), beside_py_pde())
