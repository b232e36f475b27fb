"""Reading the files that `write_field` writes."""

import json
import os
import zipfile
from pathlib import Path

import numpy as np

from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.io.writing import FORMAT_VERSION


def read_field(path: str | os.PathLike[str]) -> Field:
    """Read a field from an .npz or .csv file that `write_field` wrote."""
    path = Path(path)
    try:
        return _read_npz(path) if path.suffix.lower() == ".npz" else _read_csv(path)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise DataError(f"Cannot read {path.name} as a field: {error}") from error


def _read_npz(path: Path) -> Field:
    with np.load(path, allow_pickle=False) as archive:
        meta = json.loads(str(archive["meta"]))
        if (version := meta.pop("format_version")) > FORMAT_VERSION:
            raise DataError(f"it has format version {version}, and needs a newer spdecore.")
        return Field(archive["t"], archive["x"], archive["values"], meta=meta)


def _read_csv(path: Path) -> Field:
    with path.open(encoding="utf-8-sig") as file:
        x = np.array(file.readline().split(",")[1:], dtype=float)
        table = np.loadtxt(file, delimiter=",", ndmin=2)
    return Field(table[:, 0], x, table[:, 1:])
