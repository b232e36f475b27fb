"""Every view, preset and choice, and both ends of each slider, held to `tests.support.views.faults`.

A new page is swept as soon as it is listed. `make test` takes a seeded sample, and `make test-long` takes them all.
"""

import random

import pytest

from spdecore.plots.style import figure, line
from spdecore.ui.internals import figure_json
from spdecore.ui.navigation import TITLES
from spdecore.ui.recording import Recorder
from spdecore.ui.view import Chart, View
from tests.support.views import faults, is_shown, links_of

#: The sweep is about what is shown, which does not take many samples.
FEW_SAMPLES = {"reps": "20"}


@pytest.fixture(scope="module")
def recorder():
    return Recorder()


def faults_at(recorder, name, links):
    found = []
    for link in links:
        for dragging in (True, False):
            view = recorder.view(name, {**FEW_SAMPLES, **link}, dragging=dragging)
            wrong = list(faults(view, python=not dragging))
            waits = dragging or "Drop a file" in view.text or "limit of" in view.text
            if not (view.charts or view.refusal or waits):
                wrong.append("it has neither a chart nor a reason")
            found += [f"{fault}, at {link}" for fault in wrong]
    return found


@pytest.mark.parametrize("name", TITLES)
@pytest.mark.parametrize("count", [1, pytest.param(None, marks=pytest.mark.long)])
def test_each_view_shows_its_data_and_prints_its_numbers(recorder, name, count, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a page's code may write a file
    links = list(links_of(recorder, name, ends=count is None))
    found = faults_at(recorder, name, links if count is None else random.Random(name).sample(links, count))
    assert not found, "\n".join(found)


@pytest.mark.parametrize("name", TITLES)
@pytest.mark.long
def test_each_view_has_a_sentence_and_a_picture_to_present(recorder, name):
    tabs = recorder.view(name, {}, dragging=True).frame["views"]
    for link in [{tabs["name"]: value} for value, _ in tabs["options"]] if tabs else [{}]:
        view = recorder.view(name, {**link, **FEW_SAMPLES, "present": "1"})
        assert view.charts, link
        assert view.sentence, link


@pytest.mark.parametrize(
    ("name", "link"),
    [
        *(("square", {"initial": start, "M": "8"}) for start in ("sine", "parabola", "block")),
        ("jumps", {"view": "levels", "dim": "2", "M": "20", "N": "10"}),
        ("jumps", {"view": "levels", "jumps": "1", "M": "10", "N": "10"}),
        ("finite_differences", {"view": "diffusivity"}),
        ("reactions", {"noise": "multiplicative", "f1": "0", "f3": "0", "sigma2": "0.6", "theta2": "0.0002", "T": "2"}),
    ],
)
def test_settings_that_are_far_from_a_preset(recorder, name, link):
    assert not faults_at(recorder, name, [link])


def test_the_sweep_finds_each_kind_of_fault():
    empty = figure([line([0, 1], [5, 6], "curve", "#000000")], yaxis={"range": [0, 1]})
    view = View(
        charts={"a": Chart(figure_json(empty), "", 1)}, text="1 jump, 33.333333333333336", python="print(7)  # 7"
    )
    assert len(list(faults(view))) == 4
    assert is_shown(0.98234, "98.2% of it")
    assert is_shown(-2.64e13, "about −2.6·10¹³.")
    assert not is_shown(0.306, "1.283, or 0 or 0.32")
