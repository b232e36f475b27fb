"""The audit's false alarms, its power and its cost, on simulators that share no code with the package."""

import argparse
import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import spdecore as sc
from benchmarks.timing import floor, print_table, ratio, seconds
from spdecore.core import cache
from spdecore.core.arrays import Array
from tests.support import simulators

RING = sc.LinearEquation(sc.Box(3.0, "periodic"), {2: 0.7}, sc.WhiteNoise(0.3))
WALLS = sc.LinearEquation(sc.Box(3.0, "dirichlet"), {2: 0.7}, sc.WhiteNoise(0.3))
FILM = sc.LinearEquation(sc.Box(3.0, "neumann", 2), {4: 0.7}, sc.ConservedNoise(0.3))


def solved(model: sc.LinearEquation, M: int, N: int, space: str = "differences") -> tuple[Any, Array]:
    """A textbook solver, and times at which its fastest mode has λh = 1.6."""
    solver = simulators.Textbook(model, M, space)
    return solver, np.arange(N + 1) * 1.6 / solver.fastest


def shares(p_values: list[float]) -> list[str]:
    return [f"{np.mean(np.array(p_values) < level):.2%}" for level in (0.05, 0.01)]


def false_alarms(audits: int) -> Iterator[list[str]]:
    rng = np.random.default_rng(1)
    cases = [(RING, 24, 60, 5, "spectral", "etd"), (WALLS, 12, 400, 1, "differences", "explicit")]
    for model, M, N, samples, space, stepping in [*cases, (FILM, 6, 20, 10, "elements", "implicit")]:
        (solver, t), scheme = solved(model, M, N, space), sc.MethodOfLines(space, stepping)
        runs = np.split(solver.run(stepping, t, audits * samples, rng), audits)
        p_values = [sc.audit(run, model, t, solver.x, scheme=scheme, diagnose=False).p_value for run in runs]
        yield [f"{space}, {stepping}: {samples} at M = {M}, N = {N}, {model.box.dim}-D", *shares(p_values)]
    heat, grid = sc.HeatEquation(0.3, 0.5), sc.Grid(24, 40, 0.1)
    runs = np.split(simulators.true_solution(heat, grid, rng)(3 * audits), audits)
    x = np.linspace(0, 1, 25)
    yield [
        "the true law: 3 at M = 24, N = 40",
        *shares([sc.audit(r, heat, grid.t, x, diagnose=False).p_value for r in runs]),
    ]


def false_alarms_of_any(audits: int, level: float, seed: int) -> Iterator[list[str]]:
    solver, t = solved(WALLS, 16, 60)
    runs = np.split(solver.run("implicit", t, 5 * audits, np.random.default_rng(seed)), audits)
    failed = [not sc.audit(run, WALLS, t, solver.x, level=level, scheme="any").passed for run in runs]
    yield ["differences, implicit: 5 at M = 16, N = 60", f"{level:.0%}", f"{np.mean(failed):.2%}"]


def power(audits: int) -> Iterator[list[str]]:
    rng, (solver, t) = np.random.default_rng(2), solved(WALLS, 24, 150)
    laplacian = solver.laplacian
    for noise, diffusivity in ((1.02, 1), (1.03, 1), (1.04, 1), (1.05, 1), (1, 1.02), (1, 1.03), (1, 1.05)):
        solver.laplacian = diffusivity * laplacian
        runs = np.split(math.sqrt(noise) * solver.run("explicit", t, 10 * audits, rng), audits)
        test = partial(sc.audit, model=WALLS, t=t, x=solver.x, diagnose=False)
        declared = np.mean([not test(run, scheme=sc.MethodOfLines(stepping="explicit")).passed for run in runs])
        of_any = np.mean([not test(run, scheme="any").passed for run in runs[: audits // 10]])
        yield [f"{noise:g}", f"{diffusivity:g}", f"{declared:.0%}", f"{of_any:.0%}"]


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def costs() -> Iterator[list[str]]:
    heat, scheme = sc.HeatEquation(0.3, 0.5), sc.MethodOfLines()
    cases = [
        (heat, sc.Grid(100, 1000, 0.1), 10),
        (heat, sc.Grid(10, 90_000, 400), 1),
        (FILM, sc.Grid(31, 100, 1e-3), 10),
    ]
    for model, grid, count in cases:
        fields = [sc.simulate(model, grid, scheme, "zero", seed=seed) for seed in range(count)]
        right, x = np.array([field.values for field in fields]), fields[0].x
        # A moving average in time is no known law, so every search runs to its end.
        unknown = right + np.roll(right, 1, axis=1)
        for what, samples in (("right", right), ("twice the noise", math.sqrt(2) * right), ("no known law", unknown)):

            def test(asked: sc.Scheme | str, arguments: tuple[Any, ...] = (samples, model, grid.t, x)) -> None:
                cache.clear()
                sc.audit(*arguments, scheme=asked)

            declared, with_any = partial(test, scheme), partial(test, "any")
            yield [
                f"{count} at M = {grid.M}, N = {grid.N}, {model._dim}-D: {what}",
                f"{ratio(declared, floor(samples.size)):.0f}" if what != "no known law" else "",
                f"{seconds(with_any):.2f}",
                f"{peak_bytes(with_any if what == 'right' else declared) / samples.nbytes:.1f}",
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=("costs", "alarms", "any", "power"), default="costs")
    parser.add_argument("--audits", type=int, default=2000)
    parser.add_argument("--level", type=float, default=0.01, help="For the table 'any'.")
    parser.add_argument("--seed", type=int, default=1, help="For the table 'any', which can be run in parts.")
    given = parser.parse_args()
    if given.table == "costs":
        print_table(("10⁶ values", "declared, × floor", '"any", seconds', "memory, × the samples"), costs())
    elif given.table == "alarms":
        print_table(("right samples", "fail at the 5% level", "at the 1% level"), false_alarms(given.audits))
    elif given.table == "any":
        print_table(
            ("right samples", "level", 'fail under "any"'), false_alarms_of_any(given.audits, given.level, given.seed)
        )
    else:
        print_table(("factor on σ²", "on θ₂", "caught when declared", 'under "any"'), power(given.audits // 10))


if __name__ == "__main__":
    main()
