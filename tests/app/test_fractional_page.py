import numpy as np
import pytest
from scipy.special import gamma, zeta

import spdecore as sc
from tests.support.app import PageRun


def test_the_exponents_and_the_loss_are_those_of_the_reference():
    page = PageRun("fractional", hurst=0.3, K=1000, M=20, N=1000, T=1)
    assert "**0.05 in time** and **0.1 in space**" in page.text
    # The dropped modes' variance, twice, over the limit of a squared increment.
    dropped = 2 * 0.3 * gamma(0.6) * (0.5 * np.pi**2) ** -0.6 * zeta(1.2, 1001)
    lost = dropped / (gamma(1.6) * np.sin(0.3 * np.pi) / (2 * gamma(1.1) * np.sin(0.05 * np.pi)) * 0.001**0.1)
    assert f"loses {lost:.1%}" in page.text
    curve, marked = page.charts["lost"]["data"]
    assert marked["y"][0] == pytest.approx(lost, rel=2e-3)
    assert np.interp(0.4, curve["x"], curve["y"]) == pytest.approx(0.05, abs=0.01)
    assert "W^{H = 0.3}" in page.formula


def test_a_small_move_of_the_slider_bends_the_same_field():
    page = PageRun("fractional", hurst=0.6)
    before, after = page.charts["field"]["data"][0]["z"], page.drag("hurst", 0.61).charts["field"]["data"][0]["z"]
    assert 0.98 < np.corrcoef(before.ravel(), after.ravel())[0, 1] < 1


def test_the_estimate_on_the_page_is_that_of_its_field():
    page = PageRun("fractional", view="roughness", hurst=0.7, N=1000)
    estimate = sc.estimate_hurst(page.run_code()["field"])
    assert f"**{estimate.value:.3f}**" in page.text
    assert estimate.value == pytest.approx(0.7, abs=4 * estimate.stderr)


@pytest.mark.parametrize("initial", ["stationary", "sine"])
def test_the_theory_on_this_grid_is_the_mean_over_samples(initial):
    page = PageRun("fractional", view="roughness", hurst=0.75, M=28, N=56, initial=initial)
    drawn = page.run_code()
    rng = np.random.default_rng(0)
    fields = [sc.simulate(drawn["model"], drawn["grid"], initial=drawn["initial"], seed=rng) for _ in range(200)]
    for along in ("time", "space"):
        squares = np.array([sc.roughness(field, along).increments[:4] ** 2 for field in fields])
        theory = page.charts[along]["data"][2]["y"][:4] ** 2
        assert (abs(squares.mean(axis=0) - theory) < 4 * squares.std(axis=0) / np.sqrt(200)).all()
