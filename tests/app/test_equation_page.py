import numpy as np
import pytest

import spdecore as sc
from tests.support.app import PageRun


def test_edwards_wilkinson_has_its_exponents_and_its_closed_form():
    page = PageRun("equation", T=20_000)
    assert all(part in page.text for part in ("α = 0.5", "z = 2", "β = α/z = 0.25"))
    curves = {trace["name"]: trace["y"] for trace in page.charts["width"]["data"]}
    assert curves["true"][-1] ** 2 == pytest.approx(128 / 24, rel=1e-3)
    assert curves["sample"][-1] == pytest.approx(sc.width(page.run_code()["field"])[-1])


@pytest.mark.parametrize(
    ("link", "formula", "exponents"),
    [
        ({"theta2": 0, "theta4": 2}, r"dX = -2\,X_{xxxx}\,dt + dW", "α = 1.5"),
        (
            {"noise": "conserved", "boundary": "neumann"},
            r"\partial_x\,dW, \qquad X_x(t,0) = X_x(t,128) = 0",
            "α = −0.5",
        ),
        ({"theta2": 0, "thetap": 1}, r"-(-\Delta)^{0.75} X", "β = α/z = 0.167"),
        ({"theta0": -0.5, "noise": "matern"}, r"(X_{xx} - 0.5\,X)\,dt + (1 - 4\,\Delta)^{-0.25}\,dW", "**z = 2**. At"),
        ({"noise": "smooth"}, r"e^{\Delta}\,dW", "**smooth**"),
    ],
)
def test_the_formula_and_the_exponents_follow_the_terms(link, formula, exponents):
    page = PageRun("equation", **link)
    assert formula in page.formula
    assert exponents in page.text
    page.run_code()


def test_a_step_past_its_limit_grows_a_checkerboard_and_one_within_it_does_not():
    def neighbours(page):
        z = page.charts["field"]["data"][0]["z"]
        return np.corrcoef(z[1:].ravel(), z[:-1].ravel())[0, 1]

    page = PageRun("equation").click("Checkerboard")
    assert f"past its limit of {1 / (4 * 1.02):.4f}" in page.text
    assert neighbours(page) < -0.8
    assert neighbours(page.set("theta2", 0.8)) > 0
    assert "past its limit" not in page.text
    assert "Raise Substeps" in page.set("T", 1000).set("N2", 100).errors[0]


@pytest.mark.parametrize("link", [{"theta2": 0}, {"theta2": -1}, {"theta2": 0, "theta0": -1, "noise": "conserved"}])
def test_an_equation_with_no_solution_names_the_slider_to_move(link):
    assert "Bending θ₄" in PageRun("equation", **link).errors[0]


def test_growing_waves_have_no_stationary_start():
    assert "Set Start to Zero" in PageRun("equation", theta0=0.01, initial="stationary").errors[0]


def test_explore_stretches_its_axes_its_formula_and_its_start_to_the_length():
    page = PageRun("explore", view="heatmap", length=4, theta0=0, initial="sine", reps=20)
    assert "X(t,4) = 0" in page.formula
    picture = page.charts["heatmap"]["data"][0]
    np.testing.assert_allclose(picture["z"][:, 0], np.sin(np.pi * picture["y"] / 4), atol=1e-5)
    page.run_code()
