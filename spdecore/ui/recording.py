"""Running a page with no server and no browser, to collect what it shows.

It uses Streamlit's headless runner, which takes over the process while it runs. So the app never records in its own
process: see slides/worker.py.
"""

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from streamlit.testing.v1 import AppTest

from spdecore.ui.session import Session, Visit
from spdecore.ui.view import Column, View

_SCRIPT = """
import runpy
import streamlit as st
from spdecore.ui.navigation import navigation, script

navigation()
runpy.run_path(str(script(st.session_state["recorded"])))
"""
_LONGEST_RUN_SECONDS = 3600
_ALERTS = ("success", "info", "warning")


class Recorder:
    """A session in which slow work is waited for. `kept` is put into its state, as a user's files are."""

    def __init__(self, kept: Mapping[str, object] | None = None) -> None:
        # Streamlit warns that no server is running, which is the point.
        logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context").disabled = True
        self._app = AppTest.from_string(_SCRIPT, default_timeout=_LONGEST_RUN_SECONDS)
        self._session = self._app.session_state["session"] = Session()
        for key, value in (kept or {}).items():
            self._app.session_state[key] = value

    def view(self, page: str, link: Mapping[str, str], *, dragging: bool = False) -> View:
        """What a page shows at a link. With `dragging`, slow work is left out, as it is while a slider is held."""
        view = self._session.recording = View()
        self._session.visit = Visit(link, exact=True, dragging=dragging)
        self._app.session_state["recorded"] = page
        main = sys.modules["__main__"]
        try:
            self._app.run()
        finally:
            sys.modules["__main__"] = main  # Streamlit leaves its script there, for any spawned process to run
        for failure in self._app.exception:
            raise RuntimeError("\n".join([f"{page} failed at {dict(link)}: {failure.value}", *failure.stack_trace]))
        self._complete(view)
        return view

    def _complete(self, view: View) -> None:
        """Add what a page has drawn with Streamlit alone. Its first equation and alert stand in for a headline."""
        app = self._app
        view.rows = list(_rows(app.main))
        elements: list[Any] = list(app.main)
        alerts = [element.value for element in elements if element.type in _ALERTS]
        view.sentence = view.sentence or next(iter(alerts), "")
        view.formula = view.formula or next((element.value.strip("$\n") for element in app.latex), "")
        view.refusal = view.refusal or next((_unescaped(element.value) for element in app.error), "")
        written = [element.value for element in (*app.markdown, *app.caption, *app.error)]
        captions = [chart.caption for chart in view.charts.values()]
        view.text = "\n".join([*map(_unescaped, written + alerts), *captions])


def _rows(block: Any) -> Iterator[list[Column]]:
    """The charts in a block of the page. Those in `st.columns` share a row, and any other has one to itself."""
    children = list(getattr(block, "children", {}).values())
    if any(child.type == "column" for child in children):
        columns = [Column(child.weight, _keys(child)) for child in children]
        if filled := [column for column in columns if column.keys]:
            yield filled
    elif children:
        for child in children:
            yield from _rows(child)
    elif keys := _keys(block):
        yield [Column(1.0, keys)]


def _keys(block: Any) -> list[str]:
    sent = (json.loads(element.proto.json) for element in block if element.type == "bidi_component")
    return [data["key"] for data in sent if "figure" in data]


def _unescaped(markdown: str) -> str:
    return re.sub(r"\\(\W|_)", r"\1", markdown).replace("\u2060", "")
