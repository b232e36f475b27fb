from concurrent.futures import wait

import numpy as np

import spdecore as sc
from tests.support.app import PageRun


def kinds(page):
    return [trace["type"] for trace in page.charts["histograms"]["data"]]


def test_the_curves_come_first_and_a_slider_abandons_the_monte_carlo():
    page = PageRun("truncation_bias", reps=20).set("reps", "10000", settle=False)
    assert kinds(page) == ["scatter"] * 4
    assert page.app.get("progress")
    (job,) = page.jobs
    page.set("reps", "30")
    wait([job.future])
    assert job.abandoned
    assert kinds(page).count("bar") == 2


def test_exact_joins_on_request():
    assert kinds(PageRun("truncation_bias", reps=20, exact=1)).count("bar") == 3


def test_the_grids_offset_stands_apart_from_the_schemes():
    text = PageRun("truncation_bias", view="bias", variation="spatial", M=1000, N=100, K=70000).text
    assert "| −0.11 | −0.65 | −0.76 |" in text
    assert "outside the regime" not in text


def test_a_grid_outside_the_regime_is_called_out():
    assert "N small beside M" in PageRun("truncation_bias", view="bias", variation="spatial").text


def test_an_oversized_study_is_refused_and_the_curves_stay():
    page = PageRun("truncation_bias", M=1000, N=5000, reps=10000)
    assert "Use at most 399 replications" in page.text
    assert kinds(page) == ["scatter"] * 4


def test_the_cost_counts_the_published_algorithms_random_numbers():
    assert f"| 24,811 | {24811 * 5001:,} |" in PageRun("truncation_bias", view="cost").text


def test_the_code_reproduces_the_numbers():
    page = PageRun("truncation_bias", reps=20)
    for drawn, scripted in zip(page.charts["histograms"]["data"], page.run_code()["figure"].data, strict=True):
        np.testing.assert_array_equal([drawn["x"], drawn["y"]], [scripted.x, scripted.y])


def test_finite_differences_join_on_request():
    page = PageRun("truncation_bias", reps=20, N=200, differences=1, theta=1, substeps=3)
    assert kinds(page).count("bar") == 3
    assert "Finite differences (implicit, 3 substeps) shift it by" in page.text
    assert page.run_code()["schemes"][-1] == sc.FiniteDifference(1, 3)


def test_the_sentence_holds_the_librarys_numbers(model):
    grid = sc.Grid(10, 5000)
    true, truncated, replaced = (
        sc.qv_theory(model, grid, scheme).temporal for scheme in (sc.Exact(), sc.Truncation(500), sc.Replacement(3))
    )
    low, high = ((each.mean - true.mean) / np.sqrt(true.variance) for each in (truncated, replaced))
    text = PageRun("truncation_bias", view="bias", K=500, L=3).text
    assert f"by **−{-low:.2f} standard deviations**, and replacement with L = 3 by **+{high:.2f}**" in text
    assert f"**K ≥ {sc.choose_K(model, grid):,}**" in text
