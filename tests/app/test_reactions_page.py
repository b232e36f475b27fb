import re

import numpy as np
import pytest

import spdecore as sc
from tests.support.app import PageRun


def test_allen_cahn_draws_its_own_values_under_a_gibbs_curve_with_two_humps():
    page = PageRun("reactions")
    run, gibbs = page.charts["values"]["data"]
    settled = page.run_code()["field"].values[40:, 1:-1]
    assert np.trapezoid(run["x"] ** 2 * run["y"], run["x"]) == pytest.approx(np.mean(settled**2), rel=0.01)
    assert np.trapezoid(gibbs["y"], gibbs["x"]) == pytest.approx(1, abs=1e-3)
    assert np.interp(0.8, gibbs["x"], gibbs["y"]) > 1.5 * np.interp(0, gibbs["x"], gibbs["y"])
    assert r"4\,X - 4\,X^3" in page.formula


def test_the_front_runs_a_little_behind_the_pulled_speed():
    page = PageRun("reactions").click("A front (Fisher)")
    run, ideal = page.charts["invasion"]["data"]
    assert ideal["name"].endswith(f"{2 * np.sqrt(0.002 * 10):.3g}")
    assert np.interp(0, ideal["x"], ideal["y"]) == pytest.approx(0.25, abs=0.01)
    assert 0.5 < np.interp(1, run["x"], run["y"]) < np.interp(1, ideal["x"], ideal["y"])


def test_anderson_says_that_it_is_not_exact_and_by_how_much():
    page = PageRun("reactions").click("Peaks (Anderson)")
    drawn = page.run_code()
    bias = sc.second_moment(drawn["model"], drawn["grid"], drawn["scheme"]).bias
    assert f"**not exact**: its E X² at the end is off by **{bias:+.1%}**".replace("-", "−") in page.text
    logs = np.log(drawn["field"].values)
    np.testing.assert_allclose(page.charts["logarithm"]["data"][0]["z"], (logs.T - logs.mean(axis=1)), atol=1e-4)


def test_a_blow_up_gets_a_sentence_and_a_signed_field_gets_no_logarithm():
    assert "t = " in PageRun("reactions", f3=4).errors[0]
    assert list(PageRun("reactions", noise="multiplicative", f0=-20, T=1).charts) == ["field", "peak"]


ANDERSON = {"noise": "multiplicative", "f1": 0, "f3": 0, "sigma2": 0.5, "theta2": 0.02, "T": 2}


@pytest.mark.parametrize(
    ("link", "said", "chart"),
    [
        ({}, "each holds domains", "values"),
        ({"f0": 1}, "one of them holds nearly all", "values"),
        ({"f1": 0.5, "f3": -0.5, "sigma2": 0.1}, "no clear domains", "values"),
        ({"f1": -4}, "pulls towards X = 0 alone", "values"),
        ({"f3": 0}, "The field runs away", "peak"),
        ({**ANDERSON, "initial": "sine", "boundary": "dirichlet", "T": 30}, "The field dies out", "peak"),
        ({**ANDERSON, "sigma2": 0.002}, "No few peaks", "logarithm"),
    ],
)
def test_the_sentence_and_the_picture_follow_what_the_sample_does(link, said, chart):
    page = PageRun("reactions", **link)
    assert said in page.text
    assert "front" not in page.app.markdown[0].value
    assert chart in page.charts


@pytest.mark.parametrize("view", ["lesson", "heatmap", "sections"])
def test_a_step_that_is_too_long_is_named_on_every_tab(view):
    # So long a step may blow up or get through, as the noise has it. Either way the page must blame the step.
    assert re.search(r"step (of 0\.1 )?is too long", PageRun("reactions", view=view, T=200).text)
