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
from spdecore.ui.internals import sent_together
from spdecore.ui.navigation import PAGES, TITLES, ensure_navigated, menu, script
from spdecore.ui.session import FRAME, Message, Session, Visit
from spdecore.ui.slides.offer import offer_slide
from spdecore.ui.state import Settings, as_text
from spdecore.ui.text import plain
from spdecore.ui.view import Finding, Question
from spdecore.ui.widgets import Controls, Panel, parse_switch

#: Pages computed at once, over all sessions. Each may hold a large field, so this bounds the server's memory.
_TURNS = threading.BoundedSemaphore(4)

_SHEETS = [(Path(__file__).parent / name).read_text(encoding="utf-8") for name in ("shared.css", "page.css")]
_STYLE = f"<style>{''.join(_SHEETS)}</style>"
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
        #: What the sentence of this run says, for the view's Python to repeat.
        self.found = Finding("")
        self._following = self._changed_by_widget = False
        self._take_settings()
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
                if self._session.slide:
                    offer_slide(self.name, self.settings.link, self._session.slide)
            self._about()
            self._publish()
            with self._frame:
                self._send_frame(work)
                for complaint in self.settings.complaints:
                    st.warning(plain(complaint))
                if left := "; ".join(self.settings.left_behind):
                    st.info(plain(f"This page cannot take over all that you set on another. Left behind: {left}."))
        garbage.collect_soon()
        if work.awaited:
            with st.container(key="progress"):
                background.progress_bar(work.awaited, follow=self._following)

    def headline(self, formula: str, finding: str | Finding) -> None:
        """The `formula` and the `finding` of this view."""
        self.formula(formula)
        self.finding(finding)

    def formula(self, latex: str) -> None:
        """The equation of this view."""
        if (view := self._session.recording) is not None:
            view.formula = latex
        with st.container(key="formula"):
            st.latex(latex)

    def finding(self, finding: str | Finding) -> None:
        """The sentence of this view, with room for two lines so that the charts stay put."""
        self.found = Finding(finding) if isinstance(finding, str) else finding
        if (view := self._session.recording) is not None:
            view.sentence = self.found.text
        with st.container(key="finding"):
            st.markdown(f"{self.found.prompt} {self.found.text}".strip())

    def ask(self, question: Question) -> None:
        """Draw a question here, with the reply once it has an `answer`."""
        answer = self.answer(question)
        if (view := self._session.recording) is not None:
            view.question = question
        data = {"name": question.name, "label": question.text, "answers": list(question.answers.items())}
        mount("lesson.js", question.name, {**data, "value": answer})
        if answer is not None:
            (st.success if answer == question.right else st.info)(question.reply(answer))

    def next_step(self, label: str, view: str) -> None:
        """A button that opens another view, and takes the reader to its top."""
        mount("lesson.js", "next-step", {"label": label, "next": {"view": view}})

    def link(self, name: str, label: str, settings: Mapping[str, object]) -> None:
        """A link to another page, with its settings."""
        query = urlencode({setting: as_text(value) for setting, value in settings.items()})
        st.markdown(f"[{label} →]({PAGES[name].href}?{query})")

    def _about(self) -> None:
        things = "".join(f"\n- {thing}" for thing in self._things_to_try)
        if self._intro:
            with st.container(key="about"):
                st.markdown(self._intro + (f"\n\n**Things to try**\n{things}" if things else ""))

    def _take_settings(self) -> None:
        """Act on whatever caused this run: our controls, a visit, one of Streamlit's widgets, or a new address."""
        session, settings, query = self._session, self.settings, st.query_params.to_dict()
        arriving, visit, session.visit = session.page != self.name, session.visit, None
        message = session.begin(self.name)
        if message is not None:
            if arriving:  # the browser has outlived its session, as after a restart, and sends only its last change
                settings.open(query)
            self._obey(message)
        elif visit is not None or arriving:
            self._arrive(visit or Visit(query))
        elif settings.changed:
            self._changed_by_widget = True
        elif query not in (session.query, settings.address):
            settings.open(query)
        if arriving or settings.changed:
            session.slide = ""
        if message is not None and message.slide:
            session.slide = message.slide
        session.query = query
        settings.begin()

    def _arrive(self, visit: Visit) -> None:
        self._session.dragging = visit.dragging
        if visit.link or visit.exact:
            self.settings.open(visit.link)
        else:
            self.settings.carry_over()

    def _obey(self, message: Message) -> None:
        self._following = message.follow
        if message.go == self.name:
            self._arrive(Visit(message.link, message.exact))
        if message.reset:
            self.settings.reset(message.values)
        elif message.values:
            self.settings.update(message.values)
        if message.go != self.name and message.go in PAGES:
            self._session.visit = Visit(message.link, message.exact)
            st.switch_page(script(message.go))

    def _publish(self) -> None:
        """Tell Streamlit the link, which it sends back after a restart. static/history.js writes the address.

        In the first run that script is not there yet, and Streamlit would add an entry to the browser's history.
        """
        session = self._session
        if session.runs > 1 and not session.dragging and session.query != self.settings.address:
            session.query = self.settings.address
            st.query_params.from_dict(session.query)

    def _send_frame(self, work: background.Work) -> None:
        session, panel, controls = self._session, self.panel, self.panel.controls
        matching = [label for label, values in self._presets.items() if self.settings.matches(values)]
        docked = session.presenting or len(controls) <= (1 if panel.main else 0)
        data = {
            "page": self.name,
            "title": PAGES[self.name].title,
            "question": PAGES[self.name].question,
            "link": self.settings.address,
            "pushed": self._changed_by_widget,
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
        if (view := session.recording) is not None:
            view.frame, view.link, view.complaints = data, self.settings.link, self.settings.complaints
        mount("frame.js", FRAME, data)
