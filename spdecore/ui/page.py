"""The frame of every page: title, presets, controls in the sidebar, results, and things to try."""

import functools
import gc
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import resources

import streamlit as st

from spdecore.core.errors import SpdeError
from spdecore.ui import background
from spdecore.ui.navigation import TITLES, ensure_navigated, script
from spdecore.ui.state import as_text
from spdecore.ui.text import plain
from spdecore.ui.widgets import Controls

#: Pages computed at once, over all sessions. Each may hold a large field, so this bounds the server's memory.
_TURNS = threading.BoundedSemaphore(4)

_STYLE = f"<style>{(resources.files('spdecore.ui') / 'page.css').read_text(encoding='utf-8')}</style>"


class Page(Controls):
    """A page script makes one, draws every control inside `controls()`, then computes inside `results()`.

    In that order a bad choice gets its sentence and the controls stay to mend it.
    """

    def __init__(
        self, name: str, intro: str, presets: Mapping[str, Mapping[str, object]], things_to_try: Sequence[str]
    ) -> None:
        ensure_navigated()
        super().__init__(name)
        self._things_to_try = things_to_try
        st.set_page_config(page_title=f"{TITLES[name]} · spdecore", layout="wide")
        st.html(_STYLE)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(TITLES[name], anchor=False, width="stretch")
            for label, values in presets.items():
                st.button(
                    label,
                    key=f"preset:{label}",
                    help="A preset: it sets the controls.",
                    on_click=self.settings.reset,
                    args=(values, ("view", "typed")),
                )
        st.markdown(intro)
        self._complaints = st.container()

    @contextmanager
    def controls(self) -> Iterator[None]:
        """The sidebar."""
        with st.sidebar:
            self.typing = self.toggle("typed", "Type exact values", "Swap the sliders for boxes that take any number.")
            yield

    @contextmanager
    def results(self) -> Iterator[None]:
        """The body of the page. An `SpdeError` in it becomes a sentence."""
        waiting, body = st.container(key="waiting"), st.container()
        with waiting, st.spinner("Computing"), _TURNS, body, background.watching():
            try:
                yield
            except SpdeError as error:
                st.error(plain(str(error)))
        for complaint in self.settings.complaints:
            self._complaints.warning(plain(complaint))
        if self._things_to_try:
            st.markdown("**Things to try**\n" + "".join(f"\n- {thing}" for thing in self._things_to_try))
        self.settings.publish()
        _spare_the_libraries()

    def link(self, name: str, label: str, settings: Mapping[str, object]) -> None:
        """A link to another page, with its settings."""
        link = {setting: as_text(value) for setting, value in settings.items()}
        st.page_link(script(name), label=label, icon="➡️", query_params=link)


@functools.cache
def _spare_the_libraries() -> None:
    """Streamlit collects garbage after every run. Walking the imported libraries would take longer than the page."""
    gc.freeze()
