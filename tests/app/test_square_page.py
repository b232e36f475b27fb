import numpy as np

import spdecore as sc
from tests.support.app import PageRun


def test_nine_million_modes_lose_13_percent():
    page = PageRun("square", patience=0).click("Nine million modes")
    page.leave()
    assert "**9,006,001 modes**, and **loses 13." in page.text


def test_each_view_shows_the_field_that_the_code_draws():
    page = PageRun("square", M=10, N=40, K=4, at_t=0.5, theta1=3, at_x=0.2, at_x2=0.7)
    variables = page.run_code()
    values = variables["field"].values
    truncated = sc.simulate(variables["model"], variables["grid"], sc.Truncation(4), seed=1).values
    for trace, expected in zip(page.charts["pair"]["data"], (values, truncated), strict=True):
        np.testing.assert_allclose(trace["z"].T, expected[20], atol=1e-5)
    np.testing.assert_allclose(page.set("view", "surface").charts["surface"]["data"][0]["z"], values[20], atol=1e-6)
    in_time, _, in_space, _ = page.set("view", "sections").charts["sections"]["data"]
    np.testing.assert_allclose(in_time["y"], values[:, 2, 7], atol=1e-6)
    np.testing.assert_allclose(in_space["y"], values[20, :, 7], atol=1e-6)
    frames = page.set("view", "movie").charts["movie"]["frames"]
    assert len(frames) == 41
    assert np.corrcoef(frames[7]["data"][1]["z"].T.ravel(), truncated[7].ravel())[0, 1] > 0.99


def test_a_field_over_the_limit_is_refused():
    assert "above the limit" in PageRun("square", M=300, N=1000).errors[0]
