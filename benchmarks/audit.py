"""The audit's false alarms, its power and its cost, on simulators that share no code with the package."""

import argparse
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import spdecore as sc
from benchmarks.timing import floor, print_table, ratio, seconds
from spdecore.core import cache
from spdecore.core.arrays import Array
from tests.support import simulators
from tests.support.reference import SHARED

MODEL, GRID = sc.HeatEquation(sigma2=0.3, theta2=0.5), sc.Grid(M=24, N=150, T=150 / 720)
SAMPLES = 10


def audited(samples: Array, grid: sc.Grid, initial: str = "zero", diagnose: bool = True) -> sc.AuditReport:
    x = np.linspace(0, 1, grid.M + 1)
    return sc.audit(samples, MODEL, grid.t, x, initial, transpose=False, diagnose=diagnose)


def false_alarms(audits: int) -> Iterator[list[str]]:
    cases = [(GRID, "zero", SAMPLES), (sc.Grid(64, 40, 1.0), "stationary", 3), (sc.Grid(6, 300, 0.5), "zero", 1)]
    for grid, initial, samples in cases:
        draw = simulators.true_solution(MODEL, grid, np.random.default_rng(1), initial == "stationary")
        p_values = np.array([audited(draw(samples), grid, initial, diagnose=False).p_value for _ in range(audits)])
        shares = [f"{np.mean(p_values < level):.1%}" for level in (0.05, 0.01)]
        yield [f"{samples} at M = {grid.M}, N = {grid.N}, {initial}", *shares]


def diagnoses() -> Iterator[list[str]]:
    rng = np.random.default_rng(1)
    modes, mesh = (partial(each, MODEL, GRID, SAMPLES, rng) for each in (simulators.modes, simulators.mesh))
    cases = {
        "explicit differences": mesh(),
        "explicit differences, 5 substeps": mesh(substeps=5),
        "Crank-Nicolson differences": mesh(theta=0.5),
        "implicit differences": mesh(theta=1.0),
        "implicit differences, refine 2": mesh(theta=1.0, refine=2),
        "implicit elements": mesh(theta=1.0, elements=True),
        "10 modes, exact steps": modes(10),
        "100 modes, exact steps": modes(100),
        "100 modes, implicit Euler": modes(100, "implicit"),
        "100 modes, exponential Euler": modes(100, "exponential"),
        "the true law, 5% more variance": math.sqrt(1.05) * simulators.true_solution(MODEL, GRID, rng)(SAMPLES),
    }
    audits = {name: partial(audited, samples, GRID) for name, samples in cases.items()}
    if (path := SHARED / "data" / "py-pde-samples.npz").exists():
        saved = np.load(path)
        audits["py-pde"] = partial(sc.audit, saved["values"], MODEL, saved["t"], saved["x"], "zero")
    for name, run in audits.items():
        cache.clear()
        took, found = seconds(run), run().diagnosis
        yield [name, f"`{found.scheme}`", f"{found.factor:.3g}", f"{found.diffusivity_factor:.3g}", f"{took:.1f}"]


def power(audits: int) -> Iterator[list[str]]:
    draw = simulators.true_solution(MODEL, GRID, np.random.default_rng(2))
    for factor in (0.95, 1.05):
        reports = (audited(math.sqrt(factor) * draw(SAMPLES), GRID, diagnose=False) for _ in range(audits))
        yield [f"{factor:g}", f"{np.mean([not report.passed for report in reports]):.1%}"]


def costs() -> Iterator[list[str]]:
    for grid, count in ((sc.Grid(100, 1000), 10), (sc.Grid(24, 150), 265), (sc.Grid(10, 90_000), 1)):
        samples = np.array([sc.simulate(MODEL, grid, initial="zero", seed=seed).values for seed in range(count)])

        def test(samples: Array = samples, grid: sc.Grid = grid) -> None:
            cache.clear()
            audited(samples, grid, diagnose=False)

        yield [f"{count} at M = {grid.M}, N = {grid.N}", f"{ratio(test, floor(samples.size)):.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--audits", type=int, default=2000)
    audits = parser.parse_args().audits
    print_table(("simulator", "named as", "factor on σ²", "on θ₂", "seconds"), diagnoses())
    print()
    print_table(("a first test of 10⁶ values", "× floor"), costs())
    print()
    print_table(("factor on the variance", "caught at the 1% level"), power(audits // 10))
    print()
    print_table(("right samples", "fail at the 5% level", "at the 1% level"), false_alarms(audits))


if __name__ == "__main__":
    main()
