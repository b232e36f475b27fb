"""Files that a user drops on a page. They stay in the session's memory, and nowhere else."""

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from spdecore.io.wording import listed, printable
from spdecore.ui.session import Session
from spdecore.ui.text import plain


@dataclass(frozen=True, eq=False)
class DataFile:
    """A file in memory. `origin` is the code that writes it, if we made it."""

    name: str
    contents: bytes
    origin: str = ""

    @property
    def small(self) -> bool:
        """Whether it can be read while the page waits."""
        return len(self.contents) <= 1_000_000

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.contents).hexdigest()


def drop_zone(help: str, on_drop: Callable[[], None], *, several: bool = False) -> list[DataFile]:
    """The drop zone, and this page's files. They outlast a visit to another page, which the widget does not."""
    page = Session.current().page
    widget, kept = f"uploader-{page}", f"uploads-{page}"

    def receive() -> None:
        dropped = st.session_state.get(widget) or []
        uploads = dropped if isinstance(dropped, list) else [dropped]
        st.session_state[kept] = [DataFile(upload.name, upload.getvalue()) for upload in uploads]
        on_drop()

    st.file_uploader(
        "Drop your own data",
        accept_multiple_files=several,
        key=widget,
        on_change=receive,
        help=help,
        label_visibility="collapsed",
    )
    files: list[DataFile] = st.session_state.get(kept, [])
    if not files:
        st.caption(help)
    elif not st.session_state[widget]:
        # The drop zone has been drawn anew and is empty, so it no longer says which files are in use.
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"In use: {plain(listed([printable(file.name, 80) for file in files]))}", width="content")
            st.button("Remove", key=f"remove-{page}", on_click=receive)
    return files
