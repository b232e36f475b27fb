"""Every page, through each preset, option and slider end, through random mixes, and through garbled links.

SWEEP_ROUNDS=200 makes the random parts deeper.
"""

import json
import os
import random
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from spdecore.ui.navigation import TITLES
from spdecore.ui.widgets import Controls
from tests.support.app import PageRun

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "8"))
GARBAGE = ["", "0", "-1", "1e300", "-1e300", "1e-300", "nan", "inf", "1.5", "1e15", "9" * 400, "<b>x</b>", "½", "\x00"]
MOST_CHART_BYTES = 500_000
MENUS = {}

pytestmark = pytest.mark.parametrize("name", TITLES)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """A page's code may write a file."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def record_menus(monkeypatch):
    """AppTest shows a menu's labels but not its values, so note them as the page reads them."""
    option = Controls._option

    def recording(self, name, options, default):
        MENUS[name] = list(options)
        return option(self, name, options, default)

    monkeypatch.setattr(Controls, "_option", recording)


def visit(name, link, patience=0.2):
    """Open a link and check what it shows. Long work behind a progress bar is abandoned."""
    MENUS.clear()
    page = PageRun(name, patience=patience, **link)
    page.leave()
    page.menus = MENUS | {toggle.key.split(":")[1]: ["0", "1"] for toggle in page.app.toggle}
    table = "| --: |" in page.text
    assert page.charts or table or page.errors or page.app.get("progress") or "Drop a file" in page.text, link
    assert not re.search(r"(?<!')\b(nan|inf)\b", page.text, re.IGNORECASE), link  # quoted: the link's own text
    for element in page.app.get("bidi_component"):
        assert len(element.proto.json) < MOST_CHART_BYTES, link
    for key, figure in page.charts.items():
        drawn = [np.ravel(trace[axis]) for trace in figure["data"] for axis in "xyz" if axis in trace]
        assert sum(values.size for values in drawn), (key, link)
        for values in drawn:
            assert None not in values[:5000].tolist(), (key, link)
            assert values.dtype.kind != "f" or np.isfinite(values).all(), (key, link)
    return page


def sliders(page):
    return {slider.key.split(":")[1]: slider.options for slider in page.app.select_slider}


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


def test_each_preset_draws_and_its_code_and_link_reproduce_it(name):
    presets = [button.label for button in PageRun(name).app.button if str(button.key).startswith("preset:")]
    assert presets
    for preset in presets:
        page = PageRun(name, patience=0).click(preset).finish()
        assert page.charts, preset
        assert not page.errors, preset
        np.testing.assert_equal(visit(name, page.settings, patience=None).charts, page.charts)
        page.run_code()


def test_each_option_and_each_end_of_each_slider(name):
    swept = set()
    for link, page in reachable(name):
        for control in [*page.app.select_slider, *page.app.selectbox, *page.app.toggle, *page.app.text_input]:
            assert control.help, (control.label, link)
        for element in page.app.get("bidi_component"):
            go.Figure(json.loads(json.loads(element.proto.json)["figure"]))  # Plotly refuses a malformed one
        if list(link)[-1:] == ["view"] and not page.app.get("progress"):
            page.run_code()
        for slider, steps in sliders(page).items():
            if slider not in swept:
                swept.add(slider)
                for end in (steps[0], steps[-1]):
                    visit(name, {**link, slider: end})
    assert swept


def test_random_mixes_and_garbled_links(name):
    rng = random.Random(name)
    default = visit(name, {})
    for _ in range(ROUNDS):
        link, page = {}, default
        for _ in range(2):  # the second round reaches the controls that the first reveals
            choices = {**page.menus, **sliders(page)}
            link |= {
                key: rng.choice(values) for key, values in choices.items() if key != "typed" and rng.random() < 0.4
            }
            page = visit(name, link)
        garbled = rng.sample(sorted(page.settings), min(2, len(page.settings)))
        visit(name, {**link, "unknown": "1", **{key: rng.choice(GARBAGE) for key in garbled}})
