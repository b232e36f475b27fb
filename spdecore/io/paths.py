"""A Wiener path on file: NPZ, which loads back whole, and MAT and CSV for other programs."""

import json
import os
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from spdecore.core import checks
from spdecore.core.box import BOUNDARIES
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_VALUES
from spdecore.core.path import WienerPath, held_modes
from spdecore.core.start import Start
from spdecore.io.arrays.numpy_files import read_npz
from spdecore.io.atomic import replacing
from spdecore.io.writing import FORMAT_VERSION, write_field

PATH_FORMAT_VERSION = 1


def write_path(path: WienerPath, file: str | os.PathLike[str]) -> None:
    """Write a Wiener path. An existing file is replaced only once the new one is complete.

    NPZ keeps everything, for `read_path`. MAT holds `t`, `x`, `increments` and the solution as `values`. For
    NAME.csv, two tables are written as `write_field` writes them: NAME-solution.csv, and NAME-increments.csv with
    the start of each step and the centre of each cell.

    Args:
        path: What to write.
        file: A name that ends in .npz, .mat or .csv.

    Returns:
        None.

    Examples:
        >>> import tempfile, spdecore as sc
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_path(sc.wiener_path(sc.HeatEquation(), sc.Grid(M=8, N=20), seed=1), f"{folder}/path.npz")
        ...     read_path(f"{folder}/path.npz")
        <WienerPath on Grid(M=8, N=20, T=1.0), from the seed 1>
    """
    solution = checks.instance("path", path, WienerPath, "wiener_path(model, grid)").solution
    names = files_of(checks.path("file", file))
    if len(names) == 2:
        increments = Field(solution.t[:-1], (solution.x[1:] + solution.x[:-1]) / 2, path.increments)
        write_field(solution, names[0])
        write_field(increments, names[1])
        return
    meta = json.dumps({**solution.meta, "format_version": FORMAT_VERSION})
    arrays: dict[str, Any] = {"t": solution.t, "x": solution.x, "values": solution.values, "meta": np.array(meta)}
    if path._cells is not None:
        arrays["increments"] = path._cells
    with replacing(names[0]) as out:
        if names[0].suffix.lower() == ".mat":
            from scipy.io import savemat

            savemat(out, arrays, oned_as="column")  # type: ignore[arg-type]  # it does take an open file
        else:
            own: dict[str, Any] = {
                "brownian": path._brownian,
                "modes": path._modes,
                "profile": np.frombuffer(path._start.samples),
            }
            np.savez(out, **arrays, **own, ends=np.array(solution.ends), path_format=np.array(PATH_FORMAT_VERSION))


def files_of(file: Path) -> list[Path]:
    """The files that `write_path` writes for a name."""
    if file.suffix.lower() == ".csv":
        return [file.with_stem(f"{file.stem}-{part}") for part in ("solution", "increments")]
    if file.suffix.lower() not in (".npz", ".mat"):
        raise ParameterError(f"The file name must end in .npz, .mat or .csv, not {file.name!r}.")
    return [file]


def read_path(file: str | os.PathLike[str]) -> WienerPath:
    """Load a Wiener path from the NPZ file that `write_path` or `spdecore path` wrote.

    Args:
        file: Its name.

    Returns:
        The path, which drives every scheme as it did before it was saved.

    Examples:
        >>> import tempfile, spdecore as sc
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_path(sc.wiener_path(sc.HeatEquation(), sc.Grid(M=8, N=20), seed=1), f"{folder}/path.npz")
        ...     read_path(f"{folder}/path.npz").increments.shape
        (20, 8)
    """
    file = checks.path("file", file)
    try:
        with zipfile.ZipFile(file) as archive:
            variables = read_npz(archive)
            if "path_format" not in variables:
                raise DataError("It holds no Wiener path. For a field, use read_field.")
            if any(member.file_size > 9 * MAX_VALUES for member in archive.infolist()):
                raise DataError(f"It holds an array above the limit of {MAX_VALUES:,} values.")
            return _assembled({name: variable.fetch() for name, variable in variables.items()})
    except OSError as error:
        raise DataError(f"Cannot read {file}: {error.strerror or error}.") from error
    except zipfile.BadZipFile as error:
        raise DataError(f"{file.name} is not a whole NPZ file. Only that format of write_path loads back.") from error
    except DataError as error:
        raise DataError(f"{file.name}: {error}") from error
    except (KeyError, TypeError, ValueError, IndexError) as error:
        raise DataError(f"{file.name} is a damaged path: {error}") from error


def _assembled(arrays: dict[str, Any]) -> WienerPath:
    if int(arrays["path_format"]) > PATH_FORMAT_VERSION:
        raise DataError(f"It has the path format {int(arrays['path_format'])}, which needs a newer spdecore.")
    meta = json.loads(str(arrays["meta"]))
    meta = {name: meta[name] for name in [*meta, "model", "seed", "path"] if name != "format_version"}
    solution = Field(arrays["t"], arrays["x"], arrays["values"], meta=meta, ends=str(arrays["ends"]))
    grid = Grid(solution.x.size - 1, solution.t.size - 1, float(solution.t[-1]))
    held = held_modes(BOUNDARIES[str(solution.ends)], grid.M)
    shapes = {"brownian": (grid.N, held), "modes": (grid.N + 1, held), "increments": (grid.N, grid.M)}
    series = {name: checks.array(name, arrays[name]) for name in [*shapes, "profile"] if name in arrays}
    for name, shape in shapes.items():
        if name in series and series[name].shape != shape:
            raise DataError(f"Its {name} has the shape {series[name].shape}, and its grid needs {shape}.")
    profile = series["profile"]
    if profile.size and (profile.ndim != 1 or (profile.size - 1) % grid.M or profile.size == 1):
        raise DataError(f"Its profile of {profile.size:,} values does not refine its grid.")
    start = Start("profile" if profile.size else "zero", profile.tobytes())
    return WienerPath(grid, solution, series.get("increments"), series["brownian"], series["modes"], start)
