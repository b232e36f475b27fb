"""The files of an audit. Unlike one file to estimate from, they add up over several drops."""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from spdecore.io.wording import listed, printable
from spdecore.ui.text import plain
from spdecore.ui.uploads import DataFile

_STATE = "audit-files"


@dataclass
class _Files:
    """Streamlit empties a drop zone that leaves the page. What it held is then `earlier`, and still in use.

    A zone cannot be emptied from here, so each "Remove all" starts a new `generation` of it.
    """

    earlier: list[DataFile] = field(default_factory=list)
    in_zone: list[DataFile] = field(default_factory=list)
    generation: int = 0

    @property
    def distinct(self) -> list[DataFile]:
        by_contents: dict[str, DataFile] = {}
        for file in self.earlier + self.in_zone:
            by_contents.setdefault(file.digest, file)
        return list(by_contents.values())


def files_in_use(help: str, on_other_files: Callable[[], None]) -> list[DataFile]:
    """The drop zone, and a list of what is in use. `on_other_files` is called when the last of a set has gone."""
    files: _Files = st.session_state.setdefault(_STATE, _Files())
    key = f"uploader-audit-{files.generation}"

    def receive() -> None:
        before = {file.digest for file in files.distinct}
        files.in_zone = [DataFile(upload.name, upload.getvalue()) for upload in st.session_state.get(key) or []]
        if before and before.isdisjoint(file.digest for file in files.distinct):
            on_other_files()

    def remove_all() -> None:
        st.session_state[_STATE] = _Files(generation=files.generation + 1)
        on_other_files()

    held = st.file_uploader(
        "Drop your own data",
        accept_multiple_files=True,
        key=key,
        on_change=receive,
        help=help,
        label_visibility="collapsed",
    )
    if not held:
        files.earlier, files.in_zone = files.distinct, []
    in_use = files.distinct
    if not in_use:
        st.caption(help)
        return []
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"In use: {_names(in_use)}", width="content")
        st.button("Remove all", key="remove-audit", on_click=remove_all, type="tertiary")
    if repeats := [file for file in files.in_zone if file not in in_use]:
        st.warning(
            f"Left out, as a repeat of samples that are already here: {_names(repeats)}. If they come from separate "
            "runs, the simulator ignores its seed."
        )
    return in_use


def _names(files: list[DataFile]) -> str:
    return plain(listed([printable(file.name, 80) for file in files]))
