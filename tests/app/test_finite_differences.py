import numpy as np
import pytest

import spdecore as sc
from tests.support.app import PageRun


def traces(page, key):
    return {trace["name"]: trace for trace in page.charts[key]["data"]}


def test_the_default_shows_the_explicit_schemes_factors_with_points_on_the_curves():
    page = PageRun("finite_differences")
    assert "gives 2.51 and 2.24" in page.text
    for variation in ("temporal", "spatial"):
        drawn = traces(page, variation)
        assert min(drawn["explicit is unstable"]["x"]) == 0.5
        assert drawn["c = 1/(π − 2)"]["x"][0] == pytest.approx(0.876, abs=1e-3)
        for name in ("explicit", "Crank-Nicolson", "implicit"):
            curve, dots = drawn[name], drawn[f"{name}, simulated"]
            on_curve = np.interp(dots["x"], curve["x"], curve["y"])
            # Five standard errors, and the grid's own share of about √c/M.
            allowed = 2.5 * np.array(dots["error_y"]["array"]) + on_curve * (1 + np.sqrt(dots["x"])) / 200
            assert (abs(dots["y"] - on_curve) < allowed).all()


def test_an_unstable_choice_gets_a_sentence_and_keeps_the_curves():
    page = PageRun("finite_differences", theta=0.25, c=1.5, M=10, view="surface")
    assert "stable only for c < 1." in page.text
    assert "Θ = 0.25" in traces(page, "spatial")
    assert "yours" not in traces(page, "spatial")


def test_the_thesis_experiment_recovers_the_diffusivity_at_its_c_alone():
    def misses(page):
        ours = traces(page, "diffusivity")["Finite differences (Crank-Nicolson)"]
        return 2 * abs(np.array(ours["x"]) - 10) / ours["error_x"]["array"]

    page = PageRun("finite_differences", view="refining").click("The one right c")
    variables = page.run_code()
    assert variables["model"] == sc.HeatEquation(sigma2=1, theta2=10)
    assert variables["field"].values.shape == (1001, 1001)
    assert variables["grid"].dt == pytest.approx(1e-7 / (np.pi - 2))
    assert variables["field"].values[0, 500] == pytest.approx(1 / 8)
    assert (misses(page) < 4).all()
    assert misses(page.set("c", "0.1"))[0] > 50


def test_refining_does_not_cure_it():
    ratios = traces(PageRun("finite_differences", view="refining", theta=1, c=4), "refinement")["spatial"]["y"]
    assert ratios[-1] == pytest.approx(1 / 3, abs=1e-3)


def test_the_code_reproduces_the_picture():
    page = PageRun("finite_differences", view="noise", M=20, N=30, initial="block", seed=5)
    np.testing.assert_allclose(page.charts["picture-0"]["data"][0]["z"].T, page.run_code()["field"].values, rtol=1e-6)


def test_the_sentence_holds_the_ratios_on_this_grid():
    model, grid = sc.HeatEquation(1, 1), sc.Grid(8, 30, 30 * 4 / 64)
    ours, true = (sc.qv_theory(model, grid, scheme) for scheme in (sc.FiniteDifference(1), sc.Exact()))
    text = PageRun("finite_differences", view="refining", theta=1, c=4, M=8, N=30).text
    assert f"**{ours.temporal.mean / true.temporal.mean:.2f} times** the true temporal" in text
    assert f"**{ours.spatial.mean / true.spatial.mean:.2f} times** the true spatial" in text
