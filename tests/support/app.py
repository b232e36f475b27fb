"""Running a page without a browser."""

import base64
import contextlib
import io
import json
import re
from concurrent.futures import wait

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from spdecore.ui.navigation import script


class PageRun:
    """A page opened at a link. Every action fails on a traceback, and waits `patience` seconds for background work."""

    def __init__(self, page, /, patience=None, **link):
        self.name, self.patience = page, patience
        source = "import runpy\nfrom spdecore.ui.navigation import navigation\nnavigation()\n"
        self.app = AppTest.from_string(f"{source}runpy.run_path({str(script(page))!r})", default_timeout=120)
        self.app.query_params.update({key: str(value) for key, value in link.items()})
        self.run()

    def run(self, settle=True):
        self.app.run()
        while settle and self.app.get("progress") and not self.app.exception:
            if wait([job.future for job in self.jobs], self.patience).not_done:
                break
            self.app.run()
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
        return list(self.app.session_state["jobs"].values())

    @property
    def settings(self):
        """What the page's share link holds."""
        return self.app.session_state[f"settings:{self.name}"].used

    def set(self, name, value, settle=True):
        self.widget(name).set_value(value)
        return self.run(settle)

    def widget(self, name):
        keys = (f"{self.name}:{name}", f"{self.name}:{name}:typed")
        return next(element for element in self.app if getattr(element, "key", None) in keys)

    def click(self, label, settle=True):
        next(button for button in self.app.button if button.label == label).click()
        return self.run(settle)

    @property
    def link(self):
        return {key: value[0] if isinstance(value, list) else value for key, value in self.app.query_params.items()}

    @property
    def errors(self):
        return [_unescaped(error.value) for error in self.app.error]

    @property
    def text(self):
        kinds = ("markdown", "caption", "info", "success", "warning", "error")
        return _unescaped("\n".join(element.value for kind in kinds for element in self.app.get(kind)))

    @property
    def charts(self):
        """Each chart's figure by its key, with arrays decoded."""
        sent = [json.loads(element.proto.json) for element in self.app.get("bidi_component")]
        return {chart["key"]: json.loads(chart["figure"], object_hook=_decoded) for chart in sent}

    @property
    def code(self):
        return next(block.value for block in self.app.code if block.language == "python")

    def run_code(self):
        """Run the page's Python, check that it prints the page's numbers, and return its variables."""
        variables, printed = {}, io.StringIO()
        with contextlib.redirect_stdout(printed):
            exec(self.code, variables)
        shown = [float(number) for number in re.findall(r"^print\(.*\)  # (\S+)$", self.code, re.MULTILINE)]
        assert shown
        assert [float(line) for line in printed.getvalue().split()] == pytest.approx(shown, rel=1e-8, abs=0)
        return variables


def _unescaped(markdown):
    return re.sub(r"\\(\W|_)", r"\1", markdown).replace("\u2060", "")


def _decoded(entry):
    if "bdata" not in entry:
        return entry
    values = np.frombuffer(base64.b64decode(entry["bdata"]), entry["dtype"])
    return values.reshape([int(n) for n in entry["shape"].split(",")]) if "shape" in entry else values
