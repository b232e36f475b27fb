import pytest
from playwright.sync_api import expect

MARKS = "plot => Array.from(plot._fullData[1].x)"


@pytest.mark.long  # eight surfaces
def test_figures_1_and_3_draw(visit):
    tab = visit("jumps?view=error")
    for preset, key in (("More jumps", "level-0"), ("In the plane", "snapshot-3")):
        tab.click(preset)
        expect(tab.page.locator(".js-plotly-plot")).to_have_count(4)
        assert tab.colourful(key) > 0.03


def test_figures_2_and_4_draw(visit):
    tab = visit("jumps?view=error")
    for preset, key, curves in (("Smooth in space", "snapshots", 5), ("Steep in time", "path", 1)):
        tab.click(preset)
        expect(tab.chart(key).locator(".scatterlayer .js-line")).to_have_count(curves)


def test_the_slider_adds_jumps_and_the_plane_plays(visit):
    tab = visit("jumps?view=heatmap&jumps=200&M=30&N=20")
    before = set(tab.chart("heatmap").evaluate(MARKS))
    tab.nudge("jumps")
    assert set() < before < set(tab.chart("heatmap").evaluate(MARKS))

    tab = visit("jumps?view=animation&dim=2&M=30&N=10")
    plot = tab.chart("animation")
    before = plot.evaluate(MARKS)
    tab.click("Play")
    expect(tab.page.locator(".movie").get_by_text("t = 1", exact=True)).to_be_visible()
    tab.settle()
    assert plot.evaluate(MARKS) != before
    assert tab.colourful("animation") > 0.03
