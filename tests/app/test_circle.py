import numpy as np
import pytest

from tests.support.app import PageRun


@pytest.mark.parametrize("scheme", ["exact", "replacement", "truncation", "finite-difference", "spectral"])
def test_the_parts_add_up_to_the_field_that_the_code_draws(scheme):
    page = PageRun("circle", scheme=scheme, initial="wave", M=12, N=20)
    whole, centred = (page.charts[key]["data"][0]["z"] for key in ("whole", "centred"))
    np.testing.assert_allclose(centred + page.charts["mean"]["data"][1]["y"], whole, atol=1e-5)
    np.testing.assert_allclose(centred[:-1].mean(axis=0), 0, atol=1e-5)
    np.testing.assert_allclose(whole.T, page.run_code()["field"].values, atol=1e-5)


def test_the_sample_covariance_settles_on_the_stationary_formula():
    page = PageRun("circle", view="covariance", nu=2, alpha=3, M=64, N=50)
    drawn = {trace["name"]: trace for trace in page.charts["covariance"]["data"]}

    def formula(r):
        return 4.5 * (r**2 / 4 - np.pi * r / 2 + np.pi**2 / 6)

    np.testing.assert_allclose(drawn["stationary"]["y"], formula(drawn["stationary"]["x"]), atol=1e-12)
    early, late = drawn["t = 0.08, sampled"], drawn["t = 4, sampled"]
    # One sample's covariance, a mean of products, varies by at most √2 of the variance. The page has 200 samples.
    relative = 4 * np.sqrt(2 / 200)
    np.testing.assert_allclose(late["y"], formula(late["x"]), atol=relative * formula(0))
    assert early["y"][0] == pytest.approx(drawn["t = 0.08"]["y"][0], rel=relative)
    # Mode k adds (α²/ν)/k² · χ²₂/2 to the variance, so its standard error is known too.
    assert late["error_y"]["array"][0] == pytest.approx(2 * 4.5 * np.sqrt(np.pi**4 / 90 / 200), rel=0.4)
    assert early["y"][0] < 0.6 * late["y"][0]
    np.testing.assert_allclose(page.run_code()["covariance"][-1, ::2], late["y"][:-1], atol=1e-12)


def test_too_many_samples_are_refused_and_the_curves_stay():
    page = PageRun("circle", view="covariance", M=1000, N=1000)
    assert "Use at most 199 replications" in page.text
    assert len(page.charts["covariance"]["data"]) == 4


def test_spectral_on_an_odd_grid_gets_a_sentence():
    assert "Use M = 12" in PageRun("circle", scheme="spectral", M=11).errors[0]


def test_the_captions_hold_the_mean_and_the_settled_variance():
    page = PageRun("circle", nu=2, alpha=3, M=12, N=20, reps=10)
    assert f"here to {page.run_code()['field'].values[-1, :-1].mean():.3g}." in page.text
    assert f"starts from {4.5 * np.pi**2 / 6:.3g}." in page.set("view", "covariance").text
