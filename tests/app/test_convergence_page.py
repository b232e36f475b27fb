import numpy as np
import pytest

from tests.support.app import PageRun

SPACE = {"against": "mesh", "space": "spectral", "stepping": "exact"}


def opened(**link):
    """The page before its Monte Carlo."""
    page = PageRun("convergence", patience=0, **link)
    page.leave()
    return page


@pytest.mark.parametrize(
    ("link", "said"),
    [
        ({}, "strong order is **0.25**"),
        (SPACE, "strong order is **0.50**"),
        ({**SPACE, "smoothing": 0.5}, "strong order is **1.00**"),
        ({"error": "both"}, "weak order is **0.50**"),
        ({"against": "mesh"}, "**levelled off** while the steps stay at 1,024"),
        ({"against": "mesh", "stepping": "implicit-then-noise"}, "**grows**"),
        ({"against": "both", "view": "cost"}, "**64 times the work**"),
    ],
)
def test_the_sentence_gives_the_known_order(link, said):
    page = opened(**link)
    assert said in page.text
    page.run_code()


@pytest.mark.parametrize(
    "link", [{"cells": 32}, {"against": "mesh", "steps": 16, "space": "elements", "smoothing": 0.3}]
)
def test_the_monte_carlo_points_fall_on_the_exact_curve(link):
    exact, _, sampled = PageRun("convergence", reps=40, **link).charts["errors"]["data"]
    assert sampled["y"].size == 7
    assert (np.abs(sampled["y"] - exact["y"]) < 2 * sampled["error_y"]["array"]).all()  # four standard errors


def test_the_scheme_closes_in_on_one_truth():
    pictures = [opened(**SPACE, level=level).charts["path"]["data"] for level in (0, 3, 6)]
    gaps = [np.std(np.interp(truth["x"], own["x"], own["y"]) - truth["y"]) for truth, own in pictures]
    assert gaps[0] > 2 * gaps[1] > 4 * gaps[2]
    np.testing.assert_array_equal(pictures[0][0]["y"], pictures[2][0]["y"])
