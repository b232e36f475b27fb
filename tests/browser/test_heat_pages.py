import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import spdecore as sc

CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"
HEIGHTS = "plot => Array.from(plot._fullData[0].z[5])"


def test_a_slider_changes_the_surface_and_the_camera_survives(visit):
    tab = visit("?view=surface&M=20&N=25")
    assert tab.colourful("surface") > 0.03
    plot = tab.chart("surface")
    opening, heights = plot.evaluate(CAMERA), plot.evaluate(HEIGHTS)
    box = plot.bounding_box()
    tab.page.mouse.move(box["x"] + 300, box["y"] + 150)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 420, box["y"] + 190, steps=4)
    tab.page.mouse.up()
    tab.settle()
    turned = plot.evaluate(CAMERA)
    assert tab.link["at_x"] == "0.5"  # a turn is no click
    assert turned != pytest.approx(opening, abs=0.05)

    tab.nudge("sigma2")
    assert tab.link["sigma2"] == "0.12"
    assert plot.evaluate(HEIGHTS) == pytest.approx(np.sqrt(1.2) * np.array(heights), rel=1e-5)
    assert plot.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)

    # The line of a section has no label, and where it lies depends on the turn. So go round the middle.
    for angle in range(1, 21):
        middle = box["x"] + box["width"] / 2 + 55 * math.cos(angle), box["y"] + box["height"] / 2 + 55 * math.sin(angle)
        tab.page.mouse.move(middle[0] - 3, middle[1])
        tab.page.mouse.move(*middle, steps=2)
        tab.page.wait_for_timeout(400)
        if plot.locator(".hovertext").is_visible():
            break
    expect(plot.locator(".hovertext")).to_be_visible()
    t, x = (
        float(number)
        for number in re.match(r"t = ([\d.]+)x = (0\.\d\d?)", plot.locator(".hovertext").text_content()).groups()[:2]
    )
    tab.page.mouse.click(*middle)
    tab.settle()
    assert (float(tab.link["at_t"]), float(tab.link["at_x"])) == pytest.approx((t, x), abs=0.011)


def test_both_figure_1_presets_draw(visit):
    tab = visit("truncation_bias?reps=20")
    means = """plot => plot._fullData.filter((trace) => trace.type === "bar").map(
        (bars) => Array.from(bars.x).reduce((sum, x, i) => sum + x * bars.y[i] * bars.width, 0))"""
    for preset, expected in (("Bias in time", [0.0, -0.41]), ("Bias in space", [-0.11, -0.76])):
        tab.click(preset)
        assert tab.link["reps"] == "500"
        assert tab.chart("histograms").evaluate(means) == pytest.approx(expected, abs=4 / np.sqrt(500))
        assert tab.colourful("histograms") > 0.03


def test_downloads_read_back(visit, model, tmp_path):
    tab = visit("?M=12&N=30&scheme=truncation&K=7&seed=1234567890123&view=heatmap")
    expected = sc.simulate(model, sc.Grid(12, 30), sc.Truncation(7), seed=1234567890123)
    for label in ("Download CSV", "Download NPZ"):
        np.testing.assert_array_equal(sc.read_field(tab.download(label, tmp_path)).values, expected.values)


def test_a_chart_saves_as_an_image_and_as_a_page_that_stands_alone(visit, tmp_path):
    tab = visit("?view=heatmap")
    tab.chart("heatmap").hover()
    assert tab.download("Save as image", tmp_path).read_bytes().startswith(b"\x89PNG")
    with tab.context.new_page() as saved:
        saved.goto(tab.download("Save as HTML", tmp_path).as_uri())
        expect(saved.locator(".heatmaplayer image")).to_be_visible()
    assert not tab.faults


def test_text_in_a_link_stays_text(visit):
    tab = visit("?view=heatmap&M=**a**[b](c)&N=www.a.org&T=:red[x]:smile:&seed=a@b.org&theta1=http://a.b")
    warnings = tab.page.get_by_test_id("stAlert")
    expect(warnings).to_have_count(5)
    expect(warnings.locator("a, strong, img, span[style]")).to_have_count(0)
    expect(warnings.filter(has_text="**a**[b](c)")).to_have_count(1)


def test_the_tour_goes_from_a_prediction_to_the_full_page(visit):
    tab = visit("tour?view=white")
    tab.click("Next: Truncation")
    expect(tab.page.get_by_text("About three quarters")).to_be_visible()
    expect(tab.page.get_by_role("slider")).to_have_count(0)
    tab.page.get_by_text("About three quarters").click()
    expect(tab.slider("kept")).to_be_visible()
    tab.settle()
    tab.nudge("kept")
    tab.page.get_by_role("link", name="See the histograms").click()
    expect(tab.page.get_by_text("Truncating at K = 120 shifts the spatial variation")).to_be_visible()
    tab.settle()
    assert tab.link["K"] == "120"
