import re
import time

import numpy as np
import pytest

import spdecore as sc
from spdecore.ui.field_views import FIELD_VIEWS
from spdecore.ui.recording import Recorder
from tests.support.app import PageRun
from tests.support.views import changes_of, faults


def test_allen_cahn_pools_runs_until_its_histogram_meets_the_gibbs_curve():
    page = PageRun("reactions", system="rod")
    run, gibbs, pooled = page.charts["values"]["data"]
    settled = page.run_code()["field"].values[40:, 1:-1]
    assert np.trapezoid(run["x"] ** 2 * run["y"], run["x"]) == pytest.approx(np.mean(settled**2), rel=0.01)
    assert np.trapezoid(gibbs["y"], gibbs["x"]) == pytest.approx(1, abs=1e-3)
    assert np.interp(0.8, gibbs["x"], gibbs["y"]) > 1.5 * np.interp(0, gibbs["x"], gibbs["y"])
    # One run's share of a hump scatters by about 0.2, and so that of a hundred by 0.02.
    gap = np.abs(np.interp(gibbs["x"], pooled["x"], pooled["y"]) - gibbs["y"])
    assert np.trapezoid(gap, gibbs["x"]) / 2 < 0.06
    assert r"4\,X - 4\,X^3" in page.formula


def test_the_bare_address_is_a_movie_whose_frames_are_the_sample():
    page = PageRun("reactions")
    field, movie = page.run_code()["field"], page.charts["movie"]
    frames = np.array([frame["data"][0]["z"] for frame in movie["frames"]])
    assert frames.shape == (61, 129, 129)
    np.testing.assert_allclose(frames * 1.3 / 127, np.clip(field.values.mT, -1.3, 1.3), atol=1.3 * 4.01 / 127)
    assert page.set("T", 6).settings["system"] == "allen-cahn"


@pytest.mark.parametrize("link", [{"seed": 2}, {"T": 3}, {"view": "heatmap"}, {"present": 1}])
def test_any_released_parameter_opens_the_rod(link):
    page = PageRun("reactions", patience=0, **link)
    page.leave()
    assert (page.settings["system"], page.settings["theta2"]) == ("rod", "0.001")


def test_a_movie_is_drawn_while_it_grows():
    page = PageRun("reactions", patience=0, system="cahn-hilliard", substeps=200, seed=5)
    (job,) = page.jobs
    while not job.parts and not job.future.done():
        time.sleep(0.02)
    movie = page.run(settle=False).charts["movie"]
    page.leave()
    assert 3 <= len(movie["frames"]) < movie["layout"]["meta"]["film"]["planned"] == 61
    assert not page.frame["outdated"]


def test_the_mesh_decides_unless_the_equation_is_renormalised():
    gaps = []
    for renormalise in (0, 1):
        coarse, fine = PageRun("reactions", system="phi4", T=6, substeps=5, renormalise=renormalise).charts["means"][
            "data"
        ]
        gaps.append(np.mean(coarse["y"][30:] - fine["y"][30:]))
    assert gaps[0] > 0.2 > 0.08 > abs(gaps[1])


def test_stripes_have_their_ring_at_the_wave_number_one():
    page = PageRun("reactions", system="swift-hohenberg", T=40, substeps=8, f2=0.8)
    (ring,) = page.charts["ring"]["data"]
    k = np.hypot.outer(ring["x"], ring["y"])
    assert np.average(k, weights=ring["z"] ** 2) == pytest.approx(1, abs=0.05)
    page.run_code()


def test_kpz_is_wider_than_its_linear_equation():
    page = PageRun("reactions", system="kpz", T=1000)
    kpz, linear = page.charts["widths"]["data"][:2]
    np.testing.assert_allclose(kpz["y"], page.run_code()["W"][1:])
    # In theory the ratio is near 1.4 here. Twenty samples scatter by under 0.07, and the mesh takes off about 0.1.
    assert kpz["y"][500:].mean() > 1.1 * linear["y"][500:].mean()
    assert "too coarse" not in page.text
    assert "too coarse" in PageRun("reactions", system="kpz", lam=1.5, length=20, T=20, reps=2).text


@pytest.mark.long
@pytest.mark.parametrize("system", ["allen-cahn", "cahn-hilliard", "swift-hohenberg", "phi4", "kpz"])
def test_each_system_holds_in_each_view_and_at_the_ends_of_its_sliders(system):
    recorder, base = Recorder(), {"system": system, "T": "20", "reps": "2"}
    changes = [change for change, _ in changes_of(recorder.view("reactions", base, dragging=True))]
    for change in [*changes, *({"view": name} for name in FIELD_VIEWS)]:
        view = recorder.view("reactions", base | change)
        assert view.charts or view.refusal, change
        assert not list(faults(view)), change


def test_the_front_runs_a_little_behind_the_pulled_speed():
    page = PageRun("reactions", system="rod", f3=0, f1=0, noise="multiplicative", T=0.1).click("A front (Fisher)")
    run, ideal = page.charts["invasion"]["data"]
    assert ideal["name"].endswith(f"{2 * np.sqrt(0.002 * 10):.3g}")
    assert np.interp(0, ideal["x"], ideal["y"]) == pytest.approx(0.25, abs=0.01)
    assert 0.5 < np.interp(1, run["x"], run["y"]) < np.interp(1, ideal["x"], ideal["y"])


def test_anderson_says_that_it_is_not_exact_and_by_how_much():
    page = PageRun("reactions", system="rod", f3=0, f1=0, noise="multiplicative", T=0.1).click("Peaks (Anderson)")
    drawn = page.run_code()
    bias = sc.second_moment(drawn["model"], drawn["grid"], drawn["scheme"]).bias
    assert f"**not exact**: its E X² at the end is off by **{bias:+.1%}**".replace("-", "−") in page.text
    logs = np.log(drawn["field"].values)
    np.testing.assert_allclose(page.charts["logarithm"]["data"][0]["z"], (logs.T - logs.mean(axis=1)), atol=1e-4)


def test_a_blow_up_gets_a_sentence_and_a_signed_field_gets_no_logarithm():
    assert "t = " in PageRun("reactions", f3=4).errors[0]
    assert list(PageRun("reactions", noise="multiplicative", f0=-20, T=1).charts) == ["field", "peak"]


ANDERSON = {"noise": "multiplicative", "f1": 0, "f3": 0, "sigma2": 0.5, "theta2": 0.02, "T": 2}


@pytest.mark.parametrize(
    ("link", "said", "chart"),
    [
        ({}, "each holds domains", "values"),
        ({"f0": 1}, "one of them holds nearly all", "values"),
        ({"f1": 0.5, "f3": -0.5, "sigma2": 0.1}, "no clear domains", "values"),
        ({"f1": -4}, "pulls towards X = 0 alone", "values"),
        ({"f3": 0}, "The field runs away", "peak"),
        ({**ANDERSON, "initial": "sine", "boundary": "dirichlet", "T": 30}, "The field dies out", "peak"),
        ({**ANDERSON, "sigma2": 0.002}, "No few peaks", "logarithm"),
    ],
)
def test_the_sentence_and_the_picture_follow_what_the_sample_does(link, said, chart):
    page = PageRun("reactions", system="rod", **link)
    assert said in page.text
    assert "front" not in page.app.markdown[0].value
    assert chart in page.charts


@pytest.mark.parametrize("view", ["lesson", "heatmap", "sections"])
def test_a_step_that_is_too_long_is_named_on_every_tab(view):
    # So long a step may blow up or get through, as the noise has it. Either way the page must blame the step.
    assert re.search(r"step (of 0\.1 )?is too long", PageRun("reactions", view=view, T=200).text)
