import numpy as np
import pytest

import spdecore as sc
from tests.support.app import PageRun


def test_the_link_holds_the_whole_state():
    page = PageRun("explore").set("scheme", "truncation").set("K", "50").set("view", "sections").set("at_x", "0.25")
    assert page.link["theta2"] == "0.5"
    np.testing.assert_equal(PageRun("explore", **page.link).charts, page.charts)


def test_the_sentence_names_the_bias_and_the_cure(model):
    grid = sc.Grid(10, 5000)
    text = PageRun("explore", M=10, N=5000, scheme="truncation", K=1000).text
    assert "98.2% of the true temporal variation" in text
    assert f"K ≥ {sc.choose_K(model, grid):,}" in text
    assert f"L ≥ {sc.choose_L(model, grid)}" in text


@pytest.mark.parametrize("initial", ["stationary", "zero", "sine", "parabola", "block"])
def test_the_code_reproduces_the_surface(initial):
    page = PageRun("explore", initial=initial, scheme="replacement", L=2, M=20, N=30, seed=7)
    np.testing.assert_allclose(page.charts["surface"]["data"][0]["z"], page.run_code()["field"].values, rtol=1e-6)


def test_the_band_is_centred_on_the_decaying_profile():
    page = PageRun("explore", initial="sine", theta1=0, theta0=0, T=0.2, view="sections")
    band = page.charts["section-in-space"]["data"][0]["y"]
    upper, lower = band[:101], band[:100:-1]
    assert (upper[50] + lower[50]) / 2 == pytest.approx(np.exp(-0.5 * np.pi**2 * 0.2))
    variance = sc.HeatEquation(0.1, 0.5).covariance(0.2, 0.5, 0.2, 0.5, "zero")
    assert (upper[50] - lower[50]) / 2 == pytest.approx(1.96 * np.sqrt(variance), rel=1e-4)


def test_an_exact_value_can_be_typed_and_a_typo_loses_nothing():
    page = PageRun("explore").set("theta2", "0.4321").set("theta2", "0,5")
    assert "theta2 must be a number" in page.text
    assert page.controls["theta2"]["value"] == "0.4321"


@pytest.mark.parametrize(
    ("link", "advice"),
    [({"theta0": 9}, "Use theta0 <"), ({"M": 100000, "N": 1000}, "Lower M or N"), ({"M": 1}, "at least 2")],
)
def test_a_bad_choice_gets_a_sentence_and_keeps_the_controls(link, advice):
    page = PageRun("explore", **link)
    assert advice in page.errors[0]
    assert page.click("Exact").charts


def test_a_thinned_picture_says_so():
    assert "of 5,001 times" in PageRun("explore", N=5000).text


def test_an_unstable_step_gets_the_substeps_that_cure_it():
    page = PageRun("explore", scheme="finite-difference", theta=0)
    assert "substeps ≥ 50," in page.errors[0]
    page.set("substeps", "50")
    assert "Finite differences (explicit, 50 substeps)" in page.text
    np.testing.assert_allclose(page.charts["surface"]["data"][0]["z"], page.run_code()["field"].values, rtol=1e-6)


def test_the_first_screen_holds_the_librarys_numbers(model):
    page = PageRun("explore", scheme="truncation", K=9, M=20, N=40, at_x=0.25, at_t=0.5, seed=3)
    grid, scheme = sc.Grid(20, 40), sc.Truncation(9)
    ours, exact = (sc.simulate(model, grid, each, seed=3).values for each in (scheme, sc.Exact()))
    for key, cut in (("section-in-time", np.s_[:, 5]), ("section-in-space", np.s_[20])):
        drawn = [trace["y"] for trace in page.charts[key]["data"]]
        np.testing.assert_allclose(drawn, [exact[cut], ours[cut]], rtol=1e-6)
    truncated, true = (sc.qv_theory(model, grid, each).spatial for each in (scheme, sc.Exact()))
    bias = (truncated.mean - true.mean) / np.sqrt(true.variance)
    assert f"{truncated.mean / true.mean:.1%} of the true spatial variation, a bias of **−{-bias:.2f}" in page.text
    bars, _, curve = page.charts["histogram"]["data"]
    assert curve["x"].mean() == pytest.approx(bias)
    stderr = np.sqrt(truncated.variance / true.variance / 300)
    assert (bars["x"] * bars["y"]).sum() * bars["width"] == pytest.approx(bias, abs=4 * stderr)


def test_the_cutoffs_are_there_before_a_scheme_is_chosen_and_moving_one_chooses_it():
    page = PageRun("explore", view="animation", N=5)
    assert list(page.controls)[:3] == ["scheme", "K", "L"]
    assert page.set("L", 3).run_code()["scheme"] == sc.Replacement(3)
    assert page.frame["main"] == "L"


@pytest.mark.parametrize("boundary", ["neumann", "periodic"])
def test_other_ends_drop_the_transport_and_reach_the_field(boundary):
    page = PageRun("explore", view="heatmap", M=12, N=20).set("boundary", boundary)
    assert not page.errors
    assert "theta1" not in page.controls
    field = page.run_code()["field"]
    assert field.ends == boundary
    np.testing.assert_allclose(page.charts["heatmap"]["data"][0]["z"].T, field.values, atol=1e-6)
