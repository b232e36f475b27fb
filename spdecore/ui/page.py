"""The frame of every page, which makes it live: menu, presets, controls, results and progress.

Each move of a slider runs the whole script again. The frame is sent last, as the sign that the run is complete, and
only then does the browser send the slider's newest value.
"""

import functools
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from urllib.parse import urlencode

import streamlit as st

from spdecore.core.errors import SpdeError
from spdecore.ui import background, garbage
from spdecore.ui.chart import preload
from spdecore.ui.components import STATIC, mount
from spdecore.ui.navigation import PAGES, TITLES, ensure_navigated, menu, script
from spdecore.ui.session import FRAME, Session, sent_together
from spdecore.ui.state import Settings, as_text
from spdecore.ui.text import plain
from spdecore.ui.widgets import Controls, Panel, parse_switch

#: Pages computed at once, over all sessions. Each may hold a large field, so this bounds the server's memory.
_TURNS = threading.BoundedSemaphore(4)

_STYLE = f"<style>{Path(__file__).with_suffix('.css').read_text(encoding='utf-8')}</style>"
_MARK = (STATIC / "mark.svg").read_text(encoding="utf-8")


class Page(Controls):
    """A page script makes one, declares its controls, and then computes inside `results()`.

    In that order a bad choice gets its sentence and the controls stay to mend it.

    Args:
        name: Its entry in `navigation.PAGES`.
        intro: A few sentences, shown under the pictures.
        presets: The settings that each button makes. All others go back to their defaults.
        things_to_try: Shown under the intro.
    """

    def __init__(
        self,
        name: str,
        intro: str = "",
        presets: Mapping[str, Mapping[str, object]] | None = None,
        things_to_try: Sequence[str] = (),
    ) -> None:
        ensure_navigated()
        super().__init__(Settings.of(name, PAGES[name].family))
        self.name, self._intro, self._presets, self._things_to_try = name, intro, presets or {}, things_to_try
        self._session = Session.current()
        arriving = self._session.page != name
        self._following = self._obey_message()
        self.settings.begin(arriving)
        st.session_state["panel"] = Panel()
        # Every slider has its box, so `typed` changes nothing. It is read because links hold it.
        self.settings.get("typed", False, functools.partial(parse_switch, "typed"))
        self._session.presenting = self.settings.get("present", False, functools.partial(parse_switch, "present"))
        if not self._session.dragging:
            st.set_page_config(page_title=f"{PAGES[name].title} · spdecore", page_icon=_MARK, layout="wide")
        st.html(_STYLE)
        self._frame = st.container()
        with st.container(key="preload"):
            if self._session.runs == 1:
                preload()

    @contextmanager
    def results(self) -> Iterator[None]:
        """The body of the page. An `SpdeError` in it becomes a sentence."""
        with sent_together() if self._session.dragging else nullcontext():
            with _TURNS, background.watching() as work, st.container(key="results"), self.section("This view"):
                try:
                    yield
                except SpdeError as error:
                    st.error(plain(str(error)))
                except Exception:
                    with self._frame:  # a bug of ours: without an answer, the controls would not get the user out of it
                        self._send_frame(work)
                    raise
            self._about()
            if not self._session.dragging:
                self.settings.publish()
            with self._frame:
                self._send_frame(work)
                for complaint in self.settings.complaints:
                    st.warning(plain(complaint))
        garbage.collect_soon()
        if work.awaited:
            with st.container(key="progress"):
                background.progress_bar(work.awaited, follow=self._following)

    def headline(self, formula: str, finding: str) -> None:
        """The equation in LaTeX and the finding in Markdown, with room for two lines so that the charts stay put."""
        with st.container(key="formula"):
            st.latex(formula)
        with st.container(key="finding"):
            st.markdown(finding)

    def link(self, name: str, label: str, settings: Mapping[str, object]) -> None:
        """A link to another page, with its settings."""
        query = urlencode({setting: as_text(value) for setting, value in settings.items()})
        st.markdown(f"[{label} →]({PAGES[name].href}?{query})")

    def _about(self) -> None:
        things = "".join(f"\n- {thing}" for thing in self._things_to_try)
        if self._intro:
            with st.container(key="about"):
                st.markdown(self._intro + (f"\n\n**Things to try**\n{things}" if things else ""))

    def _obey_message(self) -> bool:
        """Do what the browser asks, if it asks anything. Return whether this run is to follow the slow work."""
        if (message := self._session.begin(self.name)) is None:
            return False
        if message.reset:
            self.settings.reset(message.values)
        else:
            self.settings.update(message.values)
        if message.go == self.name and message.link:
            self.settings.reset(message.link)
        elif message.go != self.name and message.go in PAGES:
            self.settings.begin(arriving=False)
            st.switch_page(script(message.go), query_params=dict(message.link))
        return message.follow

    def _send_frame(self, work: background.Work) -> None:
        session, panel, controls = self._session, self.panel, self.panel.controls
        matching = [label for label, values in self._presets.items() if self.settings.matches(values)]
        docked = session.presenting or len(controls) <= (1 if panel.main else 0)
        data = {
            "page": self.name,
            "title": PAGES[self.name].title,
            "menu": menu(),
            "presets": [
                (label, {name: as_text(value) for name, value in values.items()})
                for label, values in self._presets.items()
            ],
            "preset": max(matching, key=lambda label: len(self._presets[label]), default=None),
            "views": panel.views,
            "controls": controls,
            "main": panel.main,
            "layout": "dock" if docked else "side",
            "presentable": self.name in TITLES or session.presenting,
            "presenting": session.presenting,
            "answered": session.answered,
            "run": session.runs,
            "busy": bool(work.awaited),
            "following": self._following,
            "deferred": session.dragging and session.pending,
            "outdated": work.outdated,
        }
        mount("frame.js", FRAME, data)
