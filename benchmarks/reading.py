"""Reading files: `python -m benchmarks.reading`. Ten times the bytes should take ten times the time and memory."""

import io
import multiprocessing
import resource
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import spdecore as sc
from benchmarks.timing import print_targets
from spdecore.core.arrays import Array

SMALL, LARGE = 4_000_000, 40_000_000
#: The most that ten times the bytes may cost and still count as linear.
LINEAR = 13


def ours(rows: int) -> str:
    """What `write_field` writes: 101 positions at full precision."""
    lines = _lines(np.random.default_rng(1).normal(size=(rows, 101)), "%.17g", ",")
    header = ",".join(["t", *(str(k / 100) for k in range(101))])
    return "\n".join([header, *(f"{i / 1000},{line}" for i, line in enumerate(lines))])


def spreadsheet(rows: int) -> str:
    """Business days newest first, maturities, semicolons and decimal commas, and a column that starts late."""
    lines = _lines(np.random.default_rng(2).normal(5, size=(rows, 40)), "%.8f", ";")
    days = np.busday_offset(np.datetime64("2024-12-31"), -np.arange(rows)).tolist()
    cells = (line if i < rows // 2 else line[line.index(";") :] for i, line in enumerate(lines))
    body = (f"{day:%d.%m.%Y};{line.replace('.', ',')}" for day, line in zip(days, cells, strict=True))
    return "\r\n".join(["Rates", ";".join(["Date", *(f"{k + 1} Yr" for k in range(40))]), *body])


def long(rows: int) -> str:
    """One value a row."""
    index = np.arange(rows - rows % 21)
    table = np.column_stack([index // 21 / 997, index % 21 / 21, np.random.default_rng(3).normal(size=index.size)])
    return "\n".join(["time,position,value", *_lines(table, "%.18e", ",")])


def _lines(table: Array, style: str, separator: str) -> list[str]:
    file = io.StringIO()
    np.savetxt(file, table, style, separator)
    return file.getvalue().splitlines()


def measure(path: Path) -> tuple[float, int]:
    """The CPU time of one read, and the bytes that it adds to the peak of a new process.

    `peak_bytes` would trace millions of short strings, and take minutes.
    """
    unit = 1 if sys.platform == "darwin" else 1024
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        sc.read_field(path)
    return time.process_time() - start, unit * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)


def main() -> None:
    results = []
    context = multiprocessing.get_context("forkserver")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for name, make in {"our CSV": ours, "a spreadsheet's CSV": spreadsheet, "a long table": long}.items():
            paths = [Path(folder) / "small.csv", Path(folder) / "large.csv"]
            for path, size in zip(paths, (SMALL, LARGE), strict=True):
                path.write_text(make(round(size * 2100 / len(make(2100)))), newline="")
            small, large = np.median(np.reshape(list(pool.map(measure, paths * 3)), (3, 2, 2)), axis=0)
            results.append((f"{name}: time for 40 MB over time for 4 MB", large[0] / small[0], LINEAR))
            results.append((f"{name}: memory for 40 MB over memory for 4 MB", large[1] / small[1], LINEAR))
            results.append((f"{name}: memory for 40 MB over the file's size", large[1] / LARGE, 6))
    print_targets(results)


if __name__ == "__main__":
    main()
