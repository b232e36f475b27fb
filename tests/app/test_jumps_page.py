import re

import numpy as np
import pytest

import spdecore as sc
from spdecore.plots.jumps import jump_surface
from tests.support.app import PageRun

SMALL = {"M": 20, "N": 30}


def marks(page, key):
    dots = page.charts[key]["data"][1]
    return set(zip(dots["x"], dots["y"], strict=True))


@pytest.mark.parametrize("method", ["bondesson", "lepage", "thinning", "cutoff"])
def test_the_slider_adds_to_the_same_realisation(method):
    page = PageRun("jumps", view="heatmap", method=method, jumps=40, **SMALL)
    assert set() < marks(page, "heatmap") < marks(page.set("jumps", "300"), "heatmap")


@pytest.mark.parametrize(
    "link",
    [
        {},
        {"measure": "stable", "beta": 1.5, "method": "cutoff", "sigma": "bounded"},
        {"measure": "poisson", "symmetric": 1, "sigma": "linear", "dim": 2, "at_t": 0.5},
    ],
)
def test_the_code_reproduces_the_picture(link):
    page = PageRun("jumps", view="heatmap", **SMALL, **link)
    np.testing.assert_array_equal(page.charts["heatmap"]["data"][0]["z"], page.run_code()["figure"].data[0].z)


def test_the_caption_counts_what_was_clipped():
    page = PageRun("jumps", view="heatmap", dim=2, M=60, N=40, at_t=0.25, jumps=500)
    values, picture = page.run_code()["field"].values[10], page.charts["heatmap"]["data"][0]
    np.testing.assert_allclose(picture["z"], np.clip(values, picture["zmin"], picture["zmax"]).T, rtol=1e-6)
    page = PageRun("jumps", view="heatmap", N=2000, M=20)
    values, top = page.run_code()["field"].values, page.charts["heatmap"]["data"][0]["zmax"]
    cut, reach = re.search(r"cuts (\d+) of 42,021 grid values, which reach (\S+)\.", page.text).groups()
    assert 0 < int(cut) == (values > top).sum() < 0.005 * values.size
    assert float(reach) == pytest.approx(values.max(), rel=1e-3)


def test_the_error_chart_compares_the_four_ways():
    page = PageRun("jumps", view="error")
    curves = {trace["name"]: np.array([trace["x"], trace["y"]]) for trace in page.charts["error"]["data"]}
    level = curves["Bondesson"][0, :20] / 3
    np.testing.assert_allclose(curves["Bondesson"][1, :20], (1000**0.5 + 100) * np.exp(-level / 10))
    np.testing.assert_allclose(curves["Cut-off"], curves["LePage"])
    assert (curves["LePage"][1] <= np.minimum(curves["Bondesson"][1], curves["Thinning"][1])).all()
    assert "twin of truncation bias" in page.text


def test_the_error_chart_says_why_a_method_is_missing():
    page = PageRun("jumps", view="error", measure="stable", beta=1.5, method="lepage")
    assert "Bondesson" not in [trace["name"] for trace in page.charts["error"]["data"]]
    assert "Bondesson is missing, since it cannot draw this measure" in page.text


def test_a_section_shows_the_exact_mean_where_there_is_one():
    page = PageRun("jumps", view="sections", jumps=1000, **SMALL)
    assert page.charts["section-in-time"]["data"][1]["y"][-1] == pytest.approx(86.69587973)
    assert len(page.set("sigma", "bounded").charts["section-in-time"]["data"]) == 1
    assert "The mean is known only" in page.text


def test_the_animation_plays_the_planes_and_marks_each_jump_once():
    page = PageRun("jumps", view="animation", dim=2, M=20, N=20)
    field, frames = page.run_code()["field"], page.charts["animation"]["frames"]
    top = page.charts["animation"]["data"][0]["zmax"]
    shown = [frame["data"][0]["z"].T for frame in frames]
    np.testing.assert_allclose(shown, np.minimum(field.values, top), rtol=1e-6, atol=1e-37)
    marked = np.concatenate([frame["data"][1]["x"] for frame in frames])
    assert sorted(marked) == sorted(field.jumps.x[(abs(field.jumps.x) <= 1).all(axis=1), 0])


def test_a_large_sample_waits_behind_a_progress_bar():
    page = PageRun("jumps", view="heatmap", sigma="bounded", M=200).set("jumps", "40000", settle=False)
    assert page.app.get("progress")
    assert page.run().charts


@pytest.mark.parametrize(
    ("link", "advice"),
    [
        ({"jumps": 10**7}, "about 10,000,000 jumps"),
        ({"measure": "stable", "beta": 1}, "Use LePage's method"),
        ({"measure": "stable", "beta": 2}, "no solution"),
        ({"dim": 2, "M": 500}, "Lower M or N"),
    ],
)
def test_a_bad_choice_gets_a_sentence(link, advice):
    assert advice in PageRun("jumps", **link).errors[0]


def test_a_picture_of_jumps_needs_jumps():
    with pytest.raises(sc.DataError, match="needs a field with jumps"):
        jump_surface(sc.simulate(sc.HeatEquation(), sc.Grid(4, 4)))


def test_the_finding_says_what_each_error_term_is():
    # Bondesson's 100 jumps on a strip of width 3 are the level 100/3, which drops the share e^(−level/10) of each size.
    shrink = np.exp(-10 / 3)
    text = PageRun("jumps", view="error").text
    assert f"drops **{100 * shrink**2:.2g}%** of the noise's variance" in text
    assert f"${1000**0.5 * shrink:.3g}$ from the scatter of the dropped small jumps" in text
    assert f"${100 * shrink:.3g}$ from their lost mean" in text
