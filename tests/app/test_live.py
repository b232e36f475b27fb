"""What the frame does on every page: drags, slow work, presets, and settings that carry over."""

import gc
import threading
import weakref
from concurrent.futures import CancelledError, wait

import pytest

from spdecore.ui.navigation import PAGES, TITLES
from tests.support.app import PageRun
from tests.support.reference import ROOT


def kinds(page, key):
    return [trace["type"] for trace in page.charts[key]["data"]]


def test_a_drag_moves_the_exact_curves_and_leaves_the_monte_carlo_and_the_link_to_the_release():
    page = PageRun("truncation_bias", reps=20, K=1000).drag("K", 6001)
    assert "K = 6,001 shifts the temporal variation by **−0.41" in page.text
    assert (kinds(page, "histograms"), page.jobs) == (["scatter"] * 4, [])
    assert page.app.query_params["K"] in ("1000", ["1000"])
    assert page.frame["deferred"]
    page.set("K", 6001)
    assert (kinds(page, "histograms").count("bar"), page.link["K"]) == (2, "6001")


def test_a_result_that_waits_is_drawn_as_it_was_and_marked_outdated():
    page = PageRun("line", view="covariance", M=10, N=10, reps=20)
    before = page.charts["covariance-time"]["data"][1]["y"]
    assert not page.frame["outdated"]
    page.drag("sigma2", 4)
    assert page.frame["outdated"]
    assert (page.charts["covariance-time"]["data"][1]["y"] == before).all()
    page.set("sigma2", 4)
    assert not page.frame["outdated"]
    assert page.charts["covariance-time"]["data"][1]["y"] == pytest.approx(4 * before)


@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("wave", {"M": 500, "N": 2000, "eta2": 10, "initial": "zero"}),
        ("explore", {"M": 3000, "N": 3000, "view": "animation"}),
        ("line", {"M": 3000, "N": 3000}),
        ("jumps", {"jumps": 50000, "sigma": "bounded", "M": 200}),
        ("estimate", {"M": 100, "N": 10000}),
    ],
)
def test_the_largest_jobs_stop_when_they_are_abandoned(name, link):
    page = PageRun(name, patience=0, **link)
    (job,) = page.jobs
    assert len(page.app.get("progress")) == 1
    while not job.share and not job.future.done():
        threading.Event().wait(0.01)
    page.visit("gallery")
    wait([job.future])
    assert isinstance(job.future.exception(), CancelledError)
    assert job.share < 0.9


def test_changes_carry_over_within_a_family_and_a_link_still_wins():
    page = PageRun("explore", view="animation").set("theta2", 2).set("M", 12).set("K", 77).set("seed", 5)
    page.patience = 0
    carried = page.visit("truncation_bias").settings
    assert [carried[name] for name in ("theta2", "M", "K", "N", "seed")] == ["2", "12", "77", "5000", "1"]
    assert page.visit("circle").settings["M"] == "120"
    linked = page.visit("finite_differences", view="refining", N=50).settings
    assert [linked[name] for name in ("theta2", "M", "N")] == ["1", "200", "50"]


def test_a_value_that_another_page_cannot_take_stays_behind_and_is_named_until_the_next_change():
    page = PageRun("explore", view="animation", M=2, N=20, boundary="neumann").visit("finite_differences")
    assert (page.settings["M"], page.settings["N"]) == ("200", "20")
    assert "Left behind: Ends: Insulated; Space intervals M: 2." in page.text
    assert "Left behind" not in page.set("view", "refining").text


def test_an_address_from_the_history_is_restored_exactly_and_a_bare_one_means_the_defaults():
    page = PageRun("noise", view="motion", terms=3, seed=5)
    assert page.send(go="noise", link={}).settings["terms"] == "3"
    assert page.send(go="noise", link={"terms": "4"}, exact=True).settings["seed"] == "1"
    assert (page.send(go="noise", link={}, exact=True).settings["terms"], page.link) == ("8", {})


def test_a_preset_is_active_until_a_setting_changes():
    page = PageRun("noise").click("A path from 50 sines").set("seed", 9)
    assert page.frame["preset"] == "A path from 50 sines"
    assert page.set("terms", 49).frame["preset"] is None


def test_a_view_shows_only_its_own_controls_and_the_others_keep_their_values():
    page = PageRun("noise", H=0.3)
    assert list(page.controls) == ["n", "interpolation", "offset", "seed"]
    assert list(page.set("view", "fractional").controls) == ["H", "K", "seed"]
    assert page.controls["H"]["value"] == "0.3"


def test_an_upload_is_freed_with_its_session():
    page = PageRun("estimate", source="file")
    page.app.file_uploader[0].set_value(("short.csv", b"t,0.25,0.5\n0,1,2\n1,2,3\n2,4,5\n", "text/csv"))
    upload = weakref.ref(page.run().app.session_state["uploads-estimate"][0])
    assert gc.get_freeze_count() == 0
    del page
    PageRun("gallery")  # Streamlit keeps the last script that it ran
    gc.collect()
    assert upload() is None


def test_every_script_is_listed_and_the_gallery_has_a_card_for_each_page():
    assert {path.stem for path in (ROOT / "pages").glob("*.py")} == set(PAGES)
    cards = "".join(element.proto.body for element in PageRun("gallery").app.get("html"))
    assert all(PAGES[name].question in cards for name in TITLES)


def test_a_tab_that_outlives_its_session_keeps_its_link():
    page = PageRun("noise", view="motion", seed=5)
    del page.app.session_state["settings:noise"], page.app.session_state["session"]
    settings = page.send(values={"terms": "9"}).settings
    assert (settings["view"], settings["seed"], settings["terms"]) == ("motion", "5", "9")
