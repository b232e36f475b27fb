import numpy as np
import pytest

from tests.support.app import PageRun


@pytest.mark.parametrize(
    ("view", "key", "trace", "name"),
    [
        ("white", "white", 0, "noise"),
        ("fractional", "motions", 1, "bifractional"),
        ("motion", "partial-sum", 1, "path"),
    ],
)
def test_the_code_reproduces_the_curve(view, key, trace, name):
    page = PageRun("noise", view=view, seed=7, n=6, H=0.3, terms=5)
    np.testing.assert_allclose(page.charts[key]["data"][trace]["y"], page.run_code()[name], rtol=1e-6)


def test_the_code_reproduces_the_sheet():
    page = PageRun("noise", view="sheet", seed=7, terms=5)
    np.testing.assert_allclose(page.charts["sheet"]["data"][0]["z"], page.run_code()["field"].values.T, rtol=1e-6)


def test_the_covariance_narrows_and_keeps_its_area():
    for n, trace in zip((16, 32, 64), PageRun("noise", interpolation="linear").charts["delta"]["data"], strict=True):
        assert trace["y"].max() == pytest.approx(n)
        assert np.trapezoid(trace["y"], trace["x"]) == pytest.approx(2 * np.pi, rel=1e-3)


def test_linear_interpolation_halves_the_variance_between_points():
    assert "variance at y is **8**" in PageRun("noise", interpolation="linear", offset=0.5).text


@pytest.mark.parametrize(("link", "advice"), [({"n": 7}, "must be even"), ({"view": "fractional", "H": 1}, "between")])
def test_a_bad_choice_gets_a_sentence(link, advice):
    assert advice in PageRun("noise", **link).errors[0]


def test_the_sentences_give_the_closed_forms():
    share = sum(2 / ((k - 0.5) * np.pi) ** 2 for k in (1, 2, 3))
    assert f"**{share:.2%} of the variance" in PageRun("noise", view="motion", terms=3).text
    assert f"**{share**2:.2%} of the variance" in PageRun("noise", view="sheet", terms=3).text
    assert "**HK = 0.24**" in PageRun("noise", view="fractional", H=0.3, K=0.8).text
