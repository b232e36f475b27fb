"""Dragging, typing, playing and touching."""

import numpy as np
import pytest
from playwright.sync_api import expect

import spdecore as sc

RANGES = "plot => [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range]"
#: The heights of the last curve as it is on the screen, whoever drew it.
ON_SCREEN = """plot => [...plot.querySelectorAll(".js-line")].at(-1).getAttribute("d").slice(1).split("L").map(
    (place) => plot._fullLayout.yaxis.p2c(Number(place.split(",")[1])))"""
PIXEL = """async (plot, [x, y]) => {
    const image = plot.querySelector(".hm image"), picture = new Image();
    picture.src = image.href.baseVal;
    await picture.decode();
    const pixels = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
    pixels.drawImage(picture, 0, 0);
    const share = (axis, value, from, size) => (axis.c2p(value) - from.baseVal.value) / size.baseVal.value;
    const {xaxis, yaxis} = plot._fullLayout;
    const column = share(xaxis, x, image.x, image.width) * picture.width;
    const row = share(yaxis, y, image.y, image.height) * picture.height;
    return [...pixels.getImageData(column, row, 1, 1).data];
}"""


def held_value(tab, name):
    return tab.slider(name).get_attribute("aria-valuetext")


def test_a_held_slider_moves_the_pictures_and_the_number_but_not_the_axes_or_the_link(visit, model):
    tab = visit("?scheme=truncation&K=3&view=heatmap&M=20&N=30")
    section, heatmap = tab.chart("section-in-space"), tab.chart("heatmap")
    ranges = section.evaluate(RANGES)
    move = tab.grab("K")
    for share in (0.06, 0.1, 0.2):  # Plotly draws the first frame, and the others are sketched
        move(share)
        K = int(held_value(tab, "K"))
        expect(tab.finding).to_contain_text(f"Truncation (K = {K})")
        expect(tab.chart("section-in-time")).to_contain_text(f"Truncation (K = {K})")
        expect(tab.chart("histogram")).to_contain_text(f"Truncation (K = {K})")
    field = sc.simulate(model, sc.Grid(20, 30), sc.Truncation(K), seed=1)
    np.testing.assert_allclose(section.evaluate(ON_SCREEN), field.values[-1], atol=np.ptp(ranges[1]) / 200)
    assert section.evaluate(RANGES) == ranges
    assert tab.link["K"] == "3"
    bars = tab.chart("histogram").evaluate("plot => plot._fullData.filter((trace) => trace.type === 'bar')[0].opacity")
    assert bars < 0.5

    reach = heatmap.evaluate("plot => plot._fullData[0].zmax")
    row, column = np.unravel_index(np.argmin(abs(field.values - reach / 3)), field.values.shape)
    colour = heatmap.evaluate(PIXEL, [field.t[row], field.x[column]])
    assert colour == pytest.approx([0xF0, 0xB0, 0x8C, 255], abs=6)  # two thirds of the way up the scale
    tab.release()
    assert tab.link["K"] == str(K)
    assert tab.chart("histogram").evaluate("plot => plot._fullData[0].opacity") == 1


def test_after_a_fast_drag_the_picture_the_numbers_and_the_link_match_the_last_value(visit, model):
    tab = visit("truncation_bias?K=1000&reps=20")
    move = tab.grab("K")
    for share in [*np.linspace(0.3, 0.9, 15), *np.linspace(0.9, 0.37, 15)]:
        move(share)
    tab.release()
    K = int(held_value(tab, "K"))
    assert K != 1000
    assert tab.link["K"] == tab.control("K").get_by_role("textbox").input_value() == str(K)
    setting = (model, sc.Grid(10, 5000), sc.Truncation(K))
    theory = sc.qv_theory(*setting).temporal
    expect(tab.finding).to_contain_text(f"Truncating at K = {K:,} shifts")
    expect(tab.page.get_by_role("cell", name=f"{theory.mean:.6g}")).to_be_visible()
    traces = tab.chart("histograms").evaluate("plot => plot._fullData.map(({x, width}) => [Array.from(x), width])")
    (centres, width), (curve, _) = traces[3], traces[5]
    assert np.mean(curve) == pytest.approx(theory.z)
    sampled = theory.normalise(sc.qv_study(*setting, reps=20, seed=1).temporal)
    assert centres[0] - width / 2 == pytest.approx(sampled.min())


def test_a_fit_waits_for_the_release_and_is_dimmed_until_then(visit):
    tab = visit("estimate?N=100&T=1&M=5")
    before = tab.page.locator("table").inner_text()
    tab.grab("eta1")(0.9)
    expect(tab.page.locator("[data-outdated] table")).to_be_visible()
    expect(tab.page.locator("[data-outdated]")).to_have_css("opacity", "0.35")
    assert tab.page.locator("table").inner_text() == before
    tab.release()
    expect(tab.page.locator("[data-outdated]")).to_have_count(0)
    assert tab.page.locator("table").inner_text() != before


def test_play_sweeps_until_it_is_stopped(visit):
    tab = visit("truncation_bias?view=bias&K=2")
    tab.page.get_by_role("button", name="Sweep Truncation: K").click()
    expect(tab.finding).to_contain_text("K = 5 ")
    tab.page.get_by_role("button", name="Stop sweeping Truncation: K").click()
    tab.settle()
    assert int(tab.link["K"]) >= 5
    expect(tab.finding).to_contain_text(f"K = {int(tab.link['K']):,} ")


def test_a_value_can_be_typed_and_a_click_on_the_field_moves_the_sections(visit):
    tab = visit("?view=heatmap&M=20&N=20")
    tab.type("K", 37)
    assert (tab.link["scheme"], tab.link["K"]) == ("truncation", "37")
    tab.type("K", "many")
    expect(tab.page.get_by_test_id("stAlert")).to_contain_text("K must be a whole number")
    expect(tab.page.get_by_role("slider", name="Truncation: K")).to_have_attribute("aria-valuetext", "37")

    area = tab.chart("heatmap").locator(".nsewdrag").bounding_box()
    tab.page.mouse.click(area["x"] + 0.26 * area["width"], area["y"] + 0.21 * area["height"])
    expect(tab.chart("section-in-space")).to_contain_text("at t = 0.25")
    expect(tab.chart("section-in-time")).to_contain_text("at x = 0.8")


def test_a_presentation_has_the_views_lesson_its_presets_and_one_slider(visit):
    tab = visit("?view=heatmap&scheme=replacement")
    tab.click("Present")
    assert tab.link["present"] == "1"
    shown = tab.page.locator(".spdecore-chart").evaluate_all("charts => charts.map((chart) => chart.dataset.key)")
    assert shown == ["heatmap", "section-in-space", "histogram"]
    slider, histogram = tab.page.get_by_role("slider"), tab.chart("histogram").bounding_box()
    expect(slider).to_have_accessible_name("Replacement: L")
    assert histogram["y"] + histogram["height"] < slider.bounding_box()["y"]
    tab.click("Eight waves")
    assert (tab.link["K"], tab.link["present"]) == ("8", "1")
    tab.click("Stop presenting")
    assert "present" not in tab.link


def test_on_a_phone_a_finger_moves_the_main_slider_under_the_picture(new_tab):
    tab = new_tab("truncation_bias?reps=20", size=(390, 844), has_touch=True, is_mobile=True)
    picture, slider = tab.chart("histograms").bounding_box(), tab.page.get_by_role("slider").bounding_box()
    assert 0 < picture["y"] < picture["y"] + picture["height"] < slider["y"] < 844 - slider["height"]
    finger = tab.context.new_cdp_session(tab.page)
    for kind, share in (("touchStart", 0.33), ("touchMove", 0.4), ("touchMove", 0.5)):
        point = {"x": slider["x"] + share * slider["width"], "y": slider["y"] + slider["height"] / 2}
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(tab.slider("K")).not_to_have_attribute("aria-valuetext", "1000")
    expect(tab.finding).not_to_contain_text("K = 1,000 ")
    assert tab.link["K"] == "1000"
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.page.wait_for_url(lambda url: "K=1000&" not in url)
    tab.settle()
    assert tab.link["K"] == held_value(tab, "K")


def test_the_gallery_the_menu_and_the_manual_lead_on_and_settings_carry_over(visit):
    tab = visit("?view=heatmap&M=12&N=30")
    tab.type("theta2", 0.77)
    tab.page.get_by_role("link", name="spdecore").click()
    cards = tab.page.locator(".gallery a")
    expect(cards.first).to_be_visible()
    tab.page.wait_for_function("[...document.querySelectorAll('.gallery img')].every((image) => image.naturalWidth)")
    cards.filter(has_text="Truncation bias").click()
    tab.settle()
    assert (tab.link["theta2"], tab.link["M"]) == ("0.77", "12")
    tab.click("Learn")
    tab.page.get_by_role("link", name="Manual").click()
    tab.page.locator(".st-key-manual").get_by_role("link", name="the heat equation").click()
    tab.settle()
    assert tab.link["topic"] == "heat"
    assert len(tab.context.pages) == 1
