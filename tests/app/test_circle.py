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

    def stderr(t, r):
        """Of 200 samples, in each of which mode k adds its variance times cos(kr) · χ²₂/2."""
        k = np.arange(1, 33)[:, None]
        variances = 4.5 * -np.expm1(-4 * k**2 * t) / k**2
        return np.sqrt(np.sum((variances * np.cos(k * r)) ** 2, axis=0) / 200)

    assert (abs(late["y"] - formula(late["x"])) < 4 * stderr(4, late["x"])).all()
    assert early["y"][0] == pytest.approx(drawn["t = 0.08"]["y"][0], abs=4 * stderr(0.08, 0)[0])
    assert late["error_y"]["array"][0] == pytest.approx(2 * stderr(4, 0)[0], rel=0.4)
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
