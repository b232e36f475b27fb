"""Samples from several files as one set, with the coordinates that the files or the user give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.samples import Samples

#: For each way to place the sites: how many cells lie before the first one, and after the last.
SITES = {"nodes": (0.0, 0.0), "centres": (0.5, 0.5), "interior": (1.0, 1.0), "periodic": (0.0, 1.0)}


@dataclass(frozen=True, eq=False)
class SampleSet:
    """The `arrays` of some files, each as it is stored, on one grid. `initial` is "stationary" if all say so."""

    arrays: list[NDArray[Any]]
    t: Array
    x: Array
    initial: str | None
    notes: tuple[str, ...]


def sample_set(
    files: Sequence[Samples],
    dt: float | None = None,
    sites: str | None = None,
    interval: tuple[float, float] | None = None,
    transpose: bool | None = None,
) -> SampleSet:
    """Join files. A time step `dt`, and `sites` on an `interval` or on [0, 1], replace the files' own coordinates."""
    t = None if dt is not None else _common("times", [file.t for file in files], "Set dt= to the time step.")
    x = None
    if sites is None:
        advice = 'Set sites="nodes" if the first and the last lie on the ends, or else to where they lie.'
        x = _common("positions", [file.x for file in files], advice)
    if t is None or x is None:
        times, positions = _lengths(files[0].values.shape[-2:], t, x, transpose)
        if t is None:
            t = checks.positive("dt", dt) * np.arange(times)
        if x is None:
            (before, after), (left, right) = SITES[checks.choice("sites", sites, SITES)], interval or (0.0, 1.0)
            x = left + (right - left) * (before + np.arange(positions)) / max(before + positions - 1 + after, 1)
    stationary = all(file.meta.get("initial") == "stationary" for file in files)
    notes = tuple(dict.fromkeys(note for file in files for note in file.notes))
    return SampleSet([file.values for file in files], t, x, "stationary" if stationary else None, notes)


def _common(name: str, axes: Sequence[Array | None], advice: str) -> Array:
    first = axes[0]
    for number, axis in enumerate(axes, start=1):
        if axis is None or first is None:
            raise DataError(f"{'The file' if len(axes) == 1 else f'File {number}'} does not give its {name}. {advice}")
        if axis.shape != first.shape or not np.allclose(axis, first, rtol=0, atol=1e-6 * np.ptp(first)):
            raise DataError(f"Files 1 and {number} are on different grids: their {name} differ. Audit one at a time.")
    return np.asarray(first)


def _lengths(shape: tuple[int, ...], t: Array | None, x: Array | None, transpose: bool | None) -> tuple[int, int]:
    """How many times and how many positions a sample of this shape has."""
    readings = {(shape[0], shape[1]): False, (shape[1], shape[0]): True}
    fitting = [
        (times, positions)
        for (times, positions), across in readings.items()
        if (t is None or t.size == times)
        and (x is None or x.size == positions)
        and (transpose in (None, across) or times == positions)
    ]
    if len(fitting) != 1:
        raise DataError(
            f"A sample has the shape {shape}, and nothing says which way its times run. Set transpose=False if they "
            "run down, and transpose=True if across."
        )
    return fitting[0]
