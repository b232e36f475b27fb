"""Fractional noise and the square, against the floor: one standard normal for each output value."""

from collections.abc import Iterator

import spdecore as sc
from benchmarks.timing import first_sample, floor, later_sample, peak_bytes, print_table, print_targets, ratio

FRACTIONAL, SQUARE = sc.HeatEquation(theta2=0.5, hurst=0.7), sc.SquareHeatEquation()


def on_square(grid: sc.Grid) -> int:
    """The number of values."""
    return grid.size * (grid.M + 1)


def targets() -> Iterator[tuple[str, float, float]]:
    grid = sc.Grid(M=64, N=500)
    measured = ratio(later_sample(SQUARE, grid), floor(on_square(grid)), 21)
    yield "a repeated sample, the square, M = 64, N = 500 / floor", measured, 3
    grid = sc.Grid(M=100, N=2000)
    for initial, most in (("stationary", 5), ("zero", 12)):
        measured = ratio(later_sample(FRACTIONAL, grid, initial=initial), floor(grid.size), 51)
        yield f"a repeated sample, H = 0.7, M = 100, N = 2000, {initial} / floor", measured, most
    for grid in (sc.Grid(M=315, N=1000), sc.Grid(M=31, N=97_000), sc.Grid(M=1000, N=99)):
        measured = peak_bytes(first_sample(SQUARE, grid)) / (8 * on_square(grid))
        yield f"peak memory, the square, M = {grid.M}, N = {grid.N} / output", measured, 2


def growth() -> Iterator[list[str]]:
    cases = {
        "H = 0.7, stationary": (FRACTIONAL, sc.Grid(100, 2000), "stationary"),
        "H = 0.7, from zero": (FRACTIONAL, sc.Grid(100, 2000), "zero"),
        "the square": (SQUARE, sc.Grid(32, 500), "stationary"),
    }
    for name, (model, grid, initial) in cases.items():
        small, cells = first_sample(model, grid, initial=initial), []
        for larger in (sc.Grid(10 * grid.M, grid.N), sc.Grid(grid.M, 10 * grid.N)):
            cells.append(f"{ratio(first_sample(model, larger, initial=initial), small, 3):.1f}")
        yield [f"{name}, from M = {grid.M}, N = {grid.N}", *cells]


if __name__ == "__main__":
    print_targets(targets())
    print()
    print_table(("the time of a first sample grows", "with ten times M", "with ten times N"), growth())
