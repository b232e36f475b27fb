"""Released workloads, timed in turns with a checkout of a release: `python -m benchmarks.release FOLDER`.

Each side runs in a process of its own, which stays up and does one workload whenever it is asked.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path


def workloads() -> dict[str, Callable[[], object]]:
    """Calls that both sides have. The cache is cleared before each, unless its name says "again"."""
    import spdecore as sc

    heat, long, wide = sc.HeatEquation(0.1, 0.5, -0.4, 0.3), sc.Grid(10, 5000), sc.Grid(1000, 100)
    even, insulated = sc.Grid(500, 500), sc.HeatEquation(boundary="neumann")
    allen_cahn = sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.05), (0, 4, 0, -4))
    anderson = sc.ReactionDiffusionEquation(sc.HeatEquation(1.0, 0.1, boundary="periodic"), noise="multiplicative")
    record = sc.simulate(heat, sc.Grid(20, 1000), seed=1)
    implicit = sc.simulate(heat, sc.Grid(24, 1500), sc.FiniteDifference(1.0), "zero", seed=1)
    return {
        "Figure 1a": lambda: sc.simulate(heat, long, seed=1),
        "Figure 1a, again": lambda: sc.simulate(heat, long, seed=1),
        "Figure 1b, truncated": lambda: sc.simulate(heat, wide, sc.Truncation(6000), seed=1),
        "Figure 1b, again": lambda: sc.simulate(heat, wide, seed=1),
        "a profile": lambda: sc.simulate(heat, sc.Grid(100, 200), None, lambda x: x * (1 - x), seed=1),
        "insulated ends": lambda: sc.simulate(insulated, even, seed=1),
        "the circle": lambda: sc.simulate(sc.PeriodicHeatEquation(), even, seed=1),
        "the square": lambda: sc.simulate(sc.SquareHeatEquation(), sc.Grid(64, 200), seed=1),
        "finite differences": lambda: sc.simulate(heat, even, sc.FiniteDifference(), seed=1),
        "Galerkin": lambda: sc.simulate(heat, sc.Grid(100, 2000), sc.Galerkin(10**4), seed=1),
        "fractional noise": lambda: sc.simulate(sc.HeatEquation(hurst=0.7), sc.Grid(100, 1000), seed=1),
        "the wave": lambda: sc.simulate(sc.DampedWaveEquation(), sc.Grid(100, 500), seed=1),
        "Allen-Cahn": lambda: sc.simulate(allen_cahn, long, seed=1),
        "Anderson": lambda: sc.simulate(anderson, sc.Grid(32, 100, 0.5), seed=1),
        "qv_theory, Figure 1a": lambda: sc.qv_theory(heat, long, sc.Truncation(1000)),
        "qv_theory, Galerkin": lambda: sc.qv_theory(heat, wide, sc.Galerkin(10**6)),
        "qv_theory, finite elements": lambda: sc.qv_theory(heat, wide, sc.FiniteElement()),
        "qv_theory, insulated ends": lambda: sc.qv_theory(insulated, sc.Grid(100, 200)),
        "choose_K": lambda: sc.choose_K(heat, long),
        "qv_study": lambda: sc.qv_study(heat, long, reps=50, seed=1),
        "audit": lambda: sc.audit(implicit, heat),
        "fit": lambda: sc.fit(record, "parabolic"),
    }


def serve() -> None:
    """Answer each name on standard input with the seconds that its workload takes."""
    from spdecore.core import cache

    work = workloads()
    print("|".join(work), flush=True)
    for name in map(str.strip, sys.stdin):
        if "again" not in name:
            cache.clear()
        start = time.perf_counter()
        work[name]()
        print(time.perf_counter() - start, flush=True)


def compare(release: Path, seconds_each: float = 2.0) -> Iterator[tuple[str, float, float]]:
    """Today's best time over the release's, for each workload."""
    sides = [
        subprocess.Popen(
            [sys.executable, "-P", __file__],
            env={**os.environ, "PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for folder in (Path(__file__).parents[1], release)
    ]

    def ask(side: "subprocess.Popen[str]", name: str | None) -> str:
        assert side.stdin is not None and side.stdout is not None
        if name is not None:
            print(name, file=side.stdin, flush=True)
        return str(side.stdout.readline()).strip()

    names, _ = (ask(side, None) for side in sides)
    for name in names.split("|"):
        turns: list[list[float]] = []
        until = time.perf_counter() + seconds_each
        while len(turns) < 4 or time.perf_counter() < until:
            turns.append([float(ask(side, name)) for side in sides])
        today, then = (min(times) for times in zip(*turns, strict=True))
        yield f"{name} ({1000 * today:.3g} ms)", today / then, 1.1
    for side in sides:
        side.communicate()


if __name__ == "__main__":
    if len(sys.argv) == 1:
        serve()
    else:
        from benchmarks.timing import print_targets

        print_targets(compare(Path(sys.argv[1]).resolve()))
