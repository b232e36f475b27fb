"""The file on the Estimate page: a user's upload, or the simulated example."""

import functools
import hashlib
from dataclasses import dataclass
from typing import cast

import streamlit as st

from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.io.writing import file_contents
from spdecore.models.wave import DampedWaveEquation
from spdecore.simulation import simulate
from spdecore.ui.page import Page

_WIDGET, _KEPT = "uploader", "upload"
_EXAMPLE_NAME = "simulated-example.csv"
_EXAMPLE_MODEL, _EXAMPLE_GRID = DampedWaveEquation(2.0, 0.2, 0.3, -0.4, 0.5), Grid(M=20, N=500, T=10.0)


@dataclass(frozen=True, eq=False)
class DataFile:
    """A file in memory. `origin` is the code that writes it, if we made it."""

    name: str
    contents: bytes
    origin: str = ""

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.contents).hexdigest()


def upload_control(page: Page) -> DataFile | None:
    """The drop zone, and this session's file. The file outlasts a visit to another page, which the widget does not."""

    def receive() -> None:
        upload = st.session_state[_WIDGET]
        st.session_state[_KEPT] = None if upload is None else DataFile(upload.name, upload.getvalue())
        # What was said of one file would misread the next.
        page.settings.reset({"source": "file"})

    help = "CSV, TSV, text, XLSX, NPY or NPZ, with times down and positions across, or as time, position, value."
    st.file_uploader("Drop your own data", key=_WIDGET, on_change=receive, help=help, label_visibility="collapsed")
    if st.session_state.get(_KEPT) is None:
        st.caption(help)
    return cast(DataFile | None, st.session_state.get(_KEPT))


@cached
def example() -> DataFile:
    """A damped wave, saved as CSV."""
    contents = file_contents(simulate(_EXAMPLE_MODEL, _EXAMPLE_GRID, seed=1), ".csv")
    origin = (
        f"model = sc.{_EXAMPLE_MODEL!r}\n"
        f'sc.write_field(sc.simulate(model, sc.{_EXAMPLE_GRID!r}, seed=1), "{_EXAMPLE_NAME}")\n'
    )
    return DataFile(_EXAMPLE_NAME, contents, origin)
