"""Running a page without a browser."""

import contextlib
import io
import itertools
import json
import re
import sys
from concurrent.futures import wait

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from spdecore.ui.internals import from_json
from spdecore.ui.session import FRAME
from spdecore.ui.state import as_text

_COMPONENTS = BidiComponentManager()
_message_ids = itertools.count()


class PageRun:
    """A page opened at a link. Every action fails on a traceback, and waits `patience` seconds for background work."""

    def __init__(self, page, /, patience=None, **link):
        self.name, self.patience = page, patience
        source = (
            "import runpy, streamlit as st\nfrom spdecore.ui.navigation import navigation, script\n"
            "navigation()\nrunpy.run_path(str(script(st.session_state['tested'])))"
        )
        self.app = AppTest.from_string(source, default_timeout=120)
        # Each AppTest would search every installed package for components, which takes longer than a page.
        self.app._bidi_component_manager = _COMPONENTS
        self.visit(page, **link)

    def visit(self, page, /, **link):
        """Open another page in the same session."""
        self.name = self.app.session_state["tested"] = page
        self.app.query_params = {key: str(value) for key, value in link.items()}
        return self.run()

    def _run_script(self):
        """Streamlit leaves its script as `__main__`, which every process that is spawned later would then run."""
        main = sys.modules["__main__"]
        try:
            self.app.run()
        finally:
            sys.modules["__main__"] = main

    def run(self, settle=True):
        self._run_script()
        while settle and self.app.get("progress") and not self.app.exception:
            if wait([job.future for job in self.jobs], self.patience).not_done:
                break
            self._run_script()
        assert not self.app.exception, (self.link, self.app.exception[0].value, self.app.exception[0].stack_trace)
        return self

    def finish(self):
        """Wait for the background work, however long it takes."""
        self.patience = None
        return self.run() if self.app.get("progress") else self

    def leave(self):
        for job in self.jobs:
            job.abandon()

    @property
    def jobs(self):
        return list(self.app.session_state["work"].jobs.values())

    @property
    def settings(self):
        """What the page's share link holds."""
        return self.app.session_state[f"settings:{self.name}"].used

    def send(self, settle=True, **message):
        """Do as the browser's controls do."""
        self.app.session_state[FRAME] = {"message": {"id": str(next(_message_ids)), "page": self.name, **message}}
        return self.run(settle)

    def set(self, name, value, settle=True, dragging=False):
        control = self.frame["views"] if name in ("view", "part") else self.controls[name]
        return self.send(settle, values={**(control.get("also") or {}), name: as_text(value)}, dragging=dragging)

    def drag(self, name, value):
        """Move a slider, and keep holding it."""
        return self.set(name, value, dragging=True)

    def click(self, label, settle=True):
        """Press a preset or a button."""
        if label in (presets := dict(self.frame["presets"])):
            return self.send(settle, reset=True, values=presets[label])
        next(button for button in self.app.button if button.label == label).click()
        return self.run(settle)

    @property
    def components(self):
        """What each of our components was sent."""
        return [json.loads(element.proto.json) for element in self.app.get("bidi_component")]

    @property
    def frame(self):
        return next(data for data in self.components if "menu" in data)

    @property
    def controls(self):
        """The controls that are shown, by their names."""
        return {control["name"]: control for control in self.frame["controls"] if control["kind"] != "heading"}

    @property
    def sliders(self):
        return {name: control["steps"] for name, control in self.controls.items() if control["kind"] == "slider"}

    @property
    def menus(self):
        """The values of each menu, switch, question and row of tabs."""
        controls = [*self.controls.values(), *filter(None, [self.frame["views"]])]
        menus = {
            each["name"]: list(dict(each["options"])) for each in controls if each["kind"] in ("choice", "buttons")
        }
        menus |= {each["name"]: ["0", "1"] for each in controls if each["kind"] == "toggle"}
        return menus | {data["name"]: list(dict(data["answers"])) for data in self.components if "answers" in data}

    @property
    def formula(self):
        return self.app.latex[0].value.strip("$\n")

    @property
    def link(self):
        """What the browser is told to put in its address."""
        return self.frame["link"]

    @property
    def errors(self):
        return [_unescaped(error.value) for error in self.app.error]

    @property
    def text(self):
        kinds = ("markdown", "caption", "info", "success", "warning", "error")
        written = _unescaped("\n".join(element.value for kind in kinds for element in self.app.get(kind)))
        return "\n".join([written, *(data["caption"] for data in self.components if "figure" in data)])

    @property
    def charts(self):
        """Each chart's figure by its key, with arrays decoded."""
        sent = [data for data in self.components if "figure" in data]
        return {chart["key"]: from_json(chart["figure"]) for chart in sent}

    @property
    def code(self):
        return next(block.value for block in reversed(self.app.code) if block.language == "python")

    def run_code(self):
        """Run the page's Python, check that it prints the page's numbers, and return its variables."""
        return run_script(self.code)[0]


def run_script(code):
    """Run a view's Python, check that it prints what its comments say, and return its variables and those numbers."""
    variables, printed = {}, io.StringIO()
    with contextlib.redirect_stdout(printed):
        exec(code, variables)
    promised = [float(number) for number in re.findall(r"^print\(.*\)  # (\S+)$", code, re.MULTILINE)]
    assert promised
    assert [float(line) for line in printed.getvalue().split()] == pytest.approx(promised, rel=1e-8, abs=0)
    return variables, promised


def _unescaped(markdown):
    return re.sub(r"\\(\W|_)", r"\1", markdown).replace("\u2060", "")
