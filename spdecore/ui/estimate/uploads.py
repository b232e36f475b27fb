"""The file on the Estimate page: a user's upload, or the simulated example."""

import streamlit as st

from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.io.writing import file_contents
from spdecore.models.wave import DampedWaveEquation
from spdecore.simulation import simulate
from spdecore.ui.page import Page
from spdecore.ui.uploads import DataFile, drop_zone

_BEFORE_ANY_FILE = "settings-before-any-file"
_EXAMPLE_NAME = "simulated-example.csv"
_EXAMPLE_MODEL, _EXAMPLE_GRID = DampedWaveEquation(2.0, 0.2, 0.3, -0.4, 0.5), Grid(M=20, N=500, T=10.0)


def upload_control(page: Page) -> DataFile | None:
    """The drop zone, and this session's file."""
    help = "Text, XLSX, NPY, NPZ, MAT, HDF5 or NetCDF: times down and positions across, or time, position, value."
    # What was set before any file came, as by a link, is for every file. What was said of one would misread the next.
    files = drop_zone(help, lambda: page.settings.reset(st.session_state.get(_BEFORE_ANY_FILE, {"source": "file"})))
    if not files and page.settings.used["source"] == "file":
        # These have no control until there is a file, and must stay in the link till then.
        page.settings.get("columns", "", str)
        page.settings.get("part", "data", str)
        st.session_state[_BEFORE_ANY_FILE] = dict(page.settings.used)
    return files[0] if files else None


@cached
def example() -> DataFile:
    """A damped wave, saved as CSV."""
    contents = file_contents(simulate(_EXAMPLE_MODEL, _EXAMPLE_GRID, seed=1), ".csv")
    origin = (
        f"model = sc.{_EXAMPLE_MODEL!r}\n"
        f'sc.write_field(sc.simulate(model, sc.{_EXAMPLE_GRID!r}, seed=1), "{_EXAMPLE_NAME}")\n'
    )
    return DataFile(_EXAMPLE_NAME, contents, origin)
