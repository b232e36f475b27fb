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
from spdecore.io.wording import quoted

#: For each way to place the sites: how many cells lie before the first one, and after the last.
SITES = {"nodes": (0.0, 0.0), "centres": (0.5, 0.5), "interior": (1.0, 1.0), "periodic": (0.0, 1.0)}


@dataclass(frozen=True, eq=False)
class SampleSet:
    """The `arrays` of some files, each as it is stored, on one grid.

    `x` is a pair if the files give two axes of space. `initial` is "stationary" if all say so.
    """

    arrays: list[NDArray[Any]]
    t: Array
    x: Array | tuple[Array, Array]
    initial: str | None
    notes: tuple[str, ...]


def sample_set(
    files: Sequence[Samples],
    dt: float | None = None,
    sites: str | None = None,
    interval: tuple[float, float] | None = None,
    transpose: bool | None = None,
    dim: int = 1,
) -> SampleSet:
    """Join files. A time step `dt`, and `sites` on an `interval` or on [0, 1], replace the files' own coordinates."""
    t = None if dt is not None else _common(files, "t", "times", "Set dt= to the time step.")
    x = None
    if sites is None:
        advice = 'Set sites="nodes" if the first and the last lie on the ends, or else to where they lie.'
        x = _common(files, "x", "positions", advice)
    if t is None or x is None:
        times, positions = _lengths(files[0].values.shape[-1 - dim :][:2], t, x, transpose if dim == 1 else False)
        if t is None:
            t = checks.positive("dt", dt) * np.arange(times)
        if x is None:
            (before, after), (left, right) = SITES[checks.choice("sites", sites, SITES)], interval or (0.0, 1.0)
            x = left + (right - left) * (before + np.arange(positions)) / max(before + positions - 1 + after, 1)
    stationary = all(file.meta.get("initial") == "stationary" for file in files)
    notes = [note for file in files for note in file.notes]
    if dt is not None and any(file.t is not None for file in files):
        notes.append(f"The times in the files are not used: dt={dt:g} replaces them.")
    if sites is not None and any(file.x is not None for file in files):
        notes.append(f'The positions in the files are not used: sites="{sites}" replaces them.')
    axes = x if sites or files[0].y is None else (x, _common(files, "y", "second positions", "Audit it by itself."))
    arrays = [file.values for file in files]
    return SampleSet(arrays, t, axes, "stationary" if stationary else None, tuple(dict.fromkeys(notes)))


def _common(files: Sequence[Samples], attribute: str, what: str, advice: str) -> Array:
    first = getattr(files[0], attribute)
    for file in files:
        if (axis := getattr(file, attribute)) is None:
            raise DataError(f"{quoted(file.name)} does not give its {what}. {advice}")
        if axis.shape != first.shape or not np.allclose(axis, first, rtol=0, atol=1e-6 * np.ptp(first)):
            names = f"{quoted(files[0].name)} and {quoted(file.name)}"
            raise DataError(f"{names} are on different grids: their {what} differ. Audit one grid at a time.")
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
