import numpy as np
import pytest

from spdecore.analysis.modes import alias
from spdecore.ui.state import as_text
from spdecore.ui.tour.steps import STEPS
from tests.support.app import PageRun


@pytest.mark.parametrize("name", STEPS)
def test_a_step_asks_first_then_gives_one_control_and_a_working_link(name):
    step = STEPS[name]
    page = PageRun("tour", view=name)
    assert len(page.charts) == 1
    assert not page.sliders
    assert step.explanation not in page.text

    page.send(values={f"guess_{name}": step.right})
    assert "**Yes.**" in page.text
    assert len(page.sliders) == 1

    settings = step.settings(step.control[2])
    linked = PageRun(step.page, patience=0, **settings)
    linked.leave()
    assert not linked.errors
    assert {key: linked.link[key] for key in settings} == {key: as_text(value) for key, value in settings.items()}


def test_the_answer_is_hidden_until_the_prediction():
    page = PageRun("tour", view="truncation")
    assert "77." not in page.text
    assert "77." in PageRun("tour", view="truncation", guess_truncation="a").text


def test_the_link_keeps_the_answers_of_every_step():
    link = PageRun("tour", guess_modes="a").set("view", "aliasing").link
    assert "**Not quite.**" in PageRun("tour", **link).set("view", "modes").text


def test_an_alias_agrees_with_its_mode_on_the_grid():
    x = np.linspace(0, 1, 11)
    for l in range(1, 50):
        assert abs(alias(l, 10)) < 10
        np.testing.assert_allclose(np.sin(np.pi * alias(l, 10) * x), np.sin(np.pi * l * x), atol=1e-12)


@pytest.mark.parametrize(
    ("name", "value", "caption"),
    [
        ("aliasing", 17, "mode 3, upside down"),
        ("white", 30, "correlation of 0.000"),
        ("truncation", 100, "99.4% of the variance and 77."),
        ("replacement", 10, "Replacement +0.00"),
    ],
)
def test_the_pictures_bear_out_the_right_answers(name, value, caption):
    assert caption in STEPS[name].picture(value).caption
