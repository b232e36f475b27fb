import json

import numpy as np
import pytest
from playwright.sync_api import expect

import spdecore as sc
from tests.support.reference import shared_file
from tests.support.tables import text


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
    choose(tab, 1, "time")
    expect(tab.control("time_column").get_by_role("textbox")).to_have_value("1")


def rod(sites=9, header=None):
    """Inner sensors on a rod of 100 cm."""
    field = sc.simulate(sc.HeatEquation(), sc.Grid(sites + 1, 300, 1.0), seed=1)
    header = (100 * field.x[1:-1]).round(3) if header is None else header
    return text([["t", *header], *np.column_stack([field.t, field.values[:, 1:-1]]).tolist()]).encode()


def choose(tab, column, role):
    menu = tab.page.locator(".st-key-raw").get_by_role("combobox").nth(column - 1)
    menu.scroll_into_view_if_needed()  # a scroll would close it
    tab.settle()
    menu.click()
    tab.page.get_by_role("option", name=role).click()
    tab.settle()


def test_the_settings_of_a_link_outlast_the_drop_however_long_they_are(new_tab):
    positions = "+".join(f"{100 * k / 15:.4f}" for k in range(1, 15))
    tab = new_tab(f"estimate?source=file&domain=0+100&positions={positions}")
    upload(tab, "rod.csv", rod(14, [f"V{k}" for k in range(1, 15)]))
    expect(tab.page.get_by_test_id("stAlert")).to_contain_text("The heat equation fits")
    expect(tab.page.get_by_test_id("stMain")).to_contain_text("86.7, 93.3")


def test_inner_sensors_are_named_in_the_verdict_and_a_bad_role_can_be_undone(new_tab):
    tab = new_tab("estimate?source=file")
    upload(tab, "rod.csv", rod())
    alert = tab.page.get_by_test_id("stAlert")
    expect(alert).to_contain_text("moves at 10 and at 90")
    expect(alert).to_be_in_viewport()
    choose(tab, 10, "left out")
    expect(alert).to_contain_text("moves at 10 and at 80")
    choose(tab, 9, "time")
    expect(alert).to_contain_text("Cannot")
    tab.page.get_by_role("button", name="Let the file decide").click()
    expect(alert).to_contain_text("moves at 10 and at 90")


def test_a_file_that_the_drop_zone_no_longer_shows_is_named_and_can_be_removed(new_tab):
    tab = new_tab("estimate?source=file&domain=0+100")
    upload(tab, "rod.csv", rod())
    tab.click("Simulated")
    tab.click("My file")
    expect(tab.page.get_by_text("In use: rod.csv")).to_be_visible()
    tab.page.get_by_role("button", name="Remove").click()
    expect(tab.page.get_by_text("Drop a file above")).to_be_visible()
