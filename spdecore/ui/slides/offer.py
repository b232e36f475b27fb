"""What the Export button starts: a slide is made behind the progress bar, and then downloaded."""

import functools
from collections.abc import Mapping

import streamlit as st

from spdecore.core.errors import SpdeError
from spdecore.ui import background
from spdecore.ui.slides.worker import make_slide
from spdecore.ui.text import plain


def offer_slide(page: str, link: Mapping[str, str], slider: str) -> None:
    """Make the slide of a view, and offer it once it is there. static/export.js presses the button for the user."""
    uploads = f"uploads-{page}"
    files = st.session_state.get(uploads, [])
    key = ("slide", page, tuple(link.items()), slider, *((file.name, file.digest) for file in files))
    work = functools.partial(make_slide, page, link, slider, {uploads: files})
    with st.container(key="slide"):
        try:
            slide = background.compute(key, "Making the slide", work)
        except SpdeError as error:
            st.error(plain(str(error)))
            return
        if slide is not None:
            label = f"Download slide ({len(slide) / 1e6:.1f} MB)"
            st.download_button(label, slide, f"{page}-{slider}.html", "text/html", on_click="ignore", type="primary")
