import json

import pytest
from playwright.sync_api import expect

from tests.support.reference import shared_file


def upload(tab, name, contents):
    tab.page.locator('input[type="file"]').set_input_files({"name": name, "mimeType": "text/csv", "buffer": contents})
    expect(tab.page.locator(".st-key-results")).not_to_contain_text("Drop a file above")
    tab.settle()


def test_inertia_turns_heat_into_a_wave(visit):
    tab = visit("wave?eta2=0&M=40")
    expect(tab.page.get_by_text("no mode oscillates")).to_be_visible()
    assert tab.colourful("fronts") > 0.05
    tab.nudge("eta2", "End")
    expect(tab.page.get_by_text("Every mode oscillates")).to_be_visible()
    expect(tab.chart("roughness")).to_contain_text("Hölder exponent 0.5")


def test_simulated_data_are_estimated_and_a_bad_simulation_is_caught(visit):
    tab = visit("estimate?N=500&T=1")
    expect(tab.chart("intervals")).to_contain_text("truth")
    tab.click("Bad simulation")
    assert tab.chart("replications-sigma0_sq").evaluate("plot => plot._fullData.at(-2).x.length") > 50  # the misses


@pytest.mark.long
def test_a_treasury_file_gets_a_verdict_instead_of_intervals(new_tab, tmp_path):
    contents = shared_file("data/treasury-yields-2000.csv").read_bytes()
    tab = new_tab("estimate?source=file")
    upload(tab, "yields.csv", contents)
    body = tab.page.get_by_test_id("stMain")
    expect(body).to_contain_text("The heat equation does not fit these data, and the wave equation does not fit either")
    expect(body).to_contain_text("251 times × 10 positions, from 2000-01-03")
    expect(body).to_contain_text("a weekend or a holiday counts as a single step")
    assert tab.colourful("data") > 0.02
    tab.click("Estimates")
    assert "±" not in "".join(body.locator("table").all_inner_texts())
    assert json.loads(tab.download("Download report.json", tmp_path).read_text())["test"]["p_value"] is None


def test_a_broken_file_gets_a_sentence_and_its_text_stays_text(new_tab, visit):
    markup = "<img src=x> **b** [a](//x.test)"
    tab = new_tab("estimate?source=file")
    upload(tab, "*broken*.csv", f"t,0.25,0.5\n0,1,2\n1,{markup},3\n2,4,5\n".encode())
    alert = tab.page.get_by_test_id("stAlert")
    assert all(part in alert.inner_text() for part in ("*broken*.csv", "row 3, column 2", markup))
    assert alert.locator("img, a, strong, em").count() == 0
    assert "Drop a file" in visit("estimate?source=file").page.inner_text("body")  # another session has no file


def test_the_roles_of_one_file_do_not_reach_the_next_and_a_menu_changes_them(new_tab):
    def table(header, row):
        return "\n".join([header, *(row(i) for i in range(6))]).encode()

    tab = new_tab("estimate?source=file")
    upload(tab, "first.csv", table("t,0.25,0.5", lambda i: f"{i},0.{i}1,oops"))
    upload(tab, "second.csv", table("step,t,0.25,0.5", lambda i: f"{i},{i / 8},0.{i}1,0.{9 - i}3"))
    expect(tab.page.locator(".st-key-raw")).to_contain_text("step")
    assert "time_column" not in tab.link
    menu = tab.page.locator(".st-key-raw").get_by_role("combobox").first
    menu.scroll_into_view_if_needed()  # a scroll would close it
    tab.settle()
    menu.click()
    tab.page.get_by_role("option", name="time").click()
    expect(tab.control("time_column").get_by_role("textbox")).to_have_value("1")
