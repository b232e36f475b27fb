import numpy as np
import pytest
from playwright.sync_api import expect

import spdecore as sc

CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"
HEIGHTS = "plot => Array.from(plot._fullData[0].z[5])"


def test_a_deep_link_restores_its_state_on_a_cold_server(visit):
    tab = visit("truncation_bias?variation=spatial&M=1000&N=100&K=10000&L=1&reps=50")
    expect(tab.page.get_by_text("Truncating at K = 10,000 shifts the spatial variation")).to_be_visible()
    expect(tab.page.get_by_role("cell", name="−4.63")).to_be_visible()
    expect(tab.page.get_by_text("Heat equation").first).to_be_visible()  # our menu, not the file names
    assert tab.link["K"] == "10000"


def test_a_slider_changes_the_surface_and_the_camera_survives(visit):
    tab = visit("")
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
    assert turned != pytest.approx(opening, abs=0.05)

    tab.nudge("sigma2")
    assert tab.link["sigma2"] == "0.12"
    assert plot.evaluate(HEIGHTS) == pytest.approx(np.sqrt(1.2) * np.array(heights), rel=1e-5)
    assert plot.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)


def test_both_figure_1_presets_draw(visit):
    tab = visit("truncation_bias?reps=20")
    means = """plot => plot._fullData.filter((trace) => trace.type === "bar").map(
        (bars) => Array.from(bars.x).reduce((sum, x, i) => sum + x * bars.y[i] * bars.width, 0))"""
    for preset, expected in (("Figure 1a", [0.0, -0.41]), ("Figure 1b", [-0.11, -0.76])):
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
    tab.page.goto(tab.download("Save as HTML", tmp_path).as_uri())
    expect(tab.page.locator(".heatmaplayer image")).to_be_visible()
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
    expect(tab.page.get_by_role("slider")).to_have_count(0)
    tab.page.get_by_text("About three quarters").click()
    tab.settle()
    tab.nudge("kept")
    tab.page.get_by_role("link", name="See the histograms").click()
    expect(tab.page.get_by_text("Truncating at K = 120 shifts the spatial variation")).to_be_visible()
