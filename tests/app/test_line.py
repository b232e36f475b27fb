import numpy as np
import pytest

from tests.support.app import PageRun

SMALL = {"M": 60, "N": 50, "reps": 30, "seed": 4}


@pytest.mark.parametrize("view", ["heatmap", "sections", "colour", "covariance", "roughness", "estimators"])
def test_the_code_reproduces_each_view(view):
    page = PageRun("line", view=view, riesz=0.3, **SMALL)
    assert page.charts
    assert page.run_code()["model"].riesz == 0.3


def test_the_sample_covariance_follows_the_closed_form():
    page = PageRun("line", view="covariance", riesz=0.5, M=10, N=10, reps=400)
    for key in ("covariance-space", "covariance-time"):
        band, true, sample = (trace["y"] for trace in page.charts[key]["data"])
        stderr = (band[:11] - true) / 1.96
        assert (np.abs(sample - true) <= 4 * stderr).all()
        assert stderr.max() == pytest.approx(true.max() * np.sqrt(2 / 400), rel=1e-3)


def test_the_roughness_view_names_the_exponents():
    page = PageRun("line", view="roughness", riesz=0.4)
    assert "**0.35 in time** and **0.7 in space**" in page.text
    assert page.charts["roughness-space"]["data"][-1]["name"] == "Hölder exponent 0.7"


def test_the_estimators_say_that_they_assume_white_noise():
    assert "assume white noise" in PageRun("line", view="estimators", riesz=0.1, **SMALL).text
    assert "assume white noise" not in PageRun("line", view="estimators", **SMALL).text


@pytest.mark.parametrize(
    ("link", "advice"),
    [
        ({"riesz": 1}, "below 1"),
        ({"length": -1}, "from left to right"),
        ({"view": "roughness", "N": 2}, "at least 5 times"),
        ({"view": "covariance", "M": 3000, "N": 3000}, "Lower the replications"),
    ],
)
def test_a_bad_choice_gets_a_sentence(link, advice):
    assert advice in PageRun("line", **link).text


def test_exact_samples_are_not_accused_and_the_colour_view_speaks_of_the_fields_that_it_draws():
    assert "no heat equation" not in PageRun("line").click("Recover θ₂").text
    text = PageRun("line", view="colour", riesz=0.4, M=20, N=20).text
    assert "**0.5 to 0.95 in space**" in text
    assert "0.7" not in text
