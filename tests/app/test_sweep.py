"""Every page, through each preset and option, random mixes and garbled links. test_views.py judges what is shown.

`make test-long` runs those that wait for slow work. SWEEP_ROUNDS=200 makes the random parts deeper.
"""

import json
import os
import random
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from spdecore.ui.navigation import TITLES
from tests.support.app import PageRun

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "8"))
GARBAGE = ["", "0", "-1", "1e300", "-1e300", "1e-300", "nan", "inf", "1.5", "1e15", "9" * 400, "<b>x</b>", "½", "\x00"]
#: A movie in two dimensions has a byte for each of its values, and follows no drag.
MOST_CHART_BYTES, MOST_MOVIE_BYTES = 500_000, 2_500_000

pytestmark = pytest.mark.parametrize("name", TITLES)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """A page's code may write a file."""
    monkeypatch.chdir(tmp_path)


def visit(name, link, patience=0):
    """Open a link and check what it shows. Long work behind a progress bar is abandoned."""
    page = PageRun(name, patience=patience, **link)
    page.leave()
    table = "| --: |" in page.text
    assert page.charts or table or page.errors or page.app.get("progress") or "Drop a file" in page.text, link
    assert not re.search(r"(?<!')\b(nan|inf)\b", page.text, re.IGNORECASE), link  # quoted: the link's own text
    for element in page.app.get("bidi_component"):
        sent = element.proto.json
        assert len(sent) < (MOST_MOVIE_BYTES if "frames" in sent and "heatmap" in sent else MOST_CHART_BYTES), link
    for key, figure in page.charts.items():
        drawn = [np.ravel(trace[axis]) for trace in figure["data"] for axis in "xyz" if axis in trace]
        assert sum(values.size for values in drawn), (key, link)
        for values in drawn:
            assert None not in values[:5000].tolist(), (key, link)
            assert values.dtype.kind != "f" or np.isfinite(values).all(), (key, link)
    return page


def reachable(name):
    """A visit for each value of each menu, including the menus that only some values reveal."""
    seen, links = set(), [{}]
    for link in links:
        page = visit(name, link)
        yield link, page
        for menu, values in page.menus.items():
            fresh = [value for value in values if (menu, value) not in seen and value != page.settings[menu]]
            seen.update((menu, value) for value in values)
            links += [{**link, menu: value} for value in fresh]


@pytest.mark.parametrize("patience", [0, pytest.param(None, marks=pytest.mark.long)])
def test_each_preset_shows_as_active_and_its_code_and_link_reproduce_it(name, patience):
    page = PageRun(name, patience=patience)
    assert page.frame["presets"]
    for preset, _ in page.frame["presets"]:
        page.click(preset).leave()
        assert not page.errors, preset
        assert page.frame["preset"] == preset
        if not page.frame["busy"]:
            assert page.charts, preset
            np.testing.assert_equal(visit(name, page.link, patience=None).charts, page.charts)
            # The tour has no Python until its question is answered, and Truncation bias runs a thousand samples.
            if name != "tour" and (patience is None or name != "truncation_bias"):
                page.run_code()


def test_each_option(name):
    for link, page in reachable(name):
        for control in page.controls.values():
            assert control["help"], (control["label"], link)
        if list(link)[-1:] == ["view"]:
            for data in page.components:
                go.Figure(json.loads(data.get("figure", "{}")))  # Plotly refuses a malformed one


def test_a_garbled_link(name):
    rng, default = random.Random(name), visit(name, {})
    garbled = visit(
        name, {"unknown": "1", **{key: rng.choice(GARBAGE[6:8] + GARBAGE[10:]) for key in default.settings}}
    )
    assert garbled.settings == default.settings
    assert len(garbled.app.warning) >= len(default.settings)


@pytest.mark.long
def test_random_mixes_and_garbled_links(name):
    rng = random.Random(name)
    default = visit(name, {})
    for _ in range(ROUNDS):
        link, page = {}, default
        for _ in range(2):  # the second round reaches the controls that the first reveals
            choices = {**page.menus, **page.sliders}
            link |= {key: rng.choice(values) for key, values in choices.items() if rng.random() < 0.4}
            page = visit(name, link)
        garbled = rng.sample(sorted(page.settings), min(2, len(page.settings)))
        visit(name, {**link, "unknown": "1", **{key: rng.choice(GARBAGE) for key in garbled}})
