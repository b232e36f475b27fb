"""Timing against the floor, and printing the results."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence

import numpy as np

import spdecore as sc
from spdecore.core import cache
from spdecore.core.start import Initial

Work = Callable[[], object]


def seconds(work: Work) -> float:
    """The time of one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratio(work: Work, baseline: Work, rounds: int = 5) -> float:
    """The best time of `work` over the best of `baseline`. They take turns, so that both meet the same machine."""
    turns = [(seconds(work), seconds(baseline)) for _ in range(rounds)]
    return min(ours for ours, _ in turns) / min(theirs for _, theirs in turns)


def floor(values: int, times: int = 1) -> Work:
    """Draw one standard normal for each of `values` output values, `times` over, on one thread."""
    rng = np.random.default_rng()

    def draw() -> None:
        for _ in range(times):
            rng.standard_normal(values)

    return draw


def first_sample(model: sc.Model, grid: sc.Grid, scheme: sc.Scheme | None = None, initial: Initial = None) -> Work:
    """Draw one sample with nothing remembered from the last."""

    def draw() -> None:
        cache.clear()
        sc.simulate(model, grid, scheme, initial, seed=1)

    return draw


def later_sample(model: sc.Model, grid: sc.Grid, scheme: sc.Scheme | None = None, initial: Initial = None) -> Work:
    """Draw one more sample of a setting that has been drawn before."""

    def draw() -> None:
        sc.simulate(model, grid, scheme, initial, seed=1)

    draw()
    return draw


def peak_bytes(work: Work) -> int:
    """The most memory that Python and NumPy hold during one call, beyond what they held before."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_targets(rows: Iterable[tuple[str, float, float]]) -> None:
    """Print rows of (work, measured ratio, the most it may be)."""
    cells = ((work, f"{got:.2f}" + (" (missed)" if got > most else ""), f"{most:g}") for work, got, most in rows)
    print_table(("work", "measured", "at most"), cells)
