"""Exported slides and sites, opened from disk, and a notebook's slider."""

import pytest
from playwright.sync_api import expect

import spdecore as sc
from spdecore import plots
from spdecore.ui.slides.site import write_site
from tests.support.browser import EMPTY_CHARTS, Slide


def test_the_export_button_gives_a_slide_that_moves_in_a_frame(visit, browser, tmp_path):
    tab = visit("noise?view=motion&terms=3&seed=4")
    tab.click("Export")
    path = tab.download("Make slide", tmp_path)
    assert path.stat().st_size <= 12_000_000
    deck = tmp_path / "deck.html"
    deck.write_text(f'<iframe src="{path.name}" sandbox="allow-scripts" width="960" height="600"></iframe>')
    slide = Slide(browser, deck)
    frame = slide.page.frames[1]
    slide.settle(frame)
    expect(frame.locator("#sentence")).to_contain_text("k = 3,")
    expect(frame.locator("footer")).to_contain_text("seed=4")
    expect(frame.locator("#formula math").first).to_be_visible()
    assert int(frame.locator("#slider").get_attribute("max")) >= 29
    frame.get_by_role("button", name="Play").click()
    expect(frame.locator("#sentence")).not_to_contain_text("k = 3,")
    frame.locator("#slider").press("End")
    expect(frame.locator("#sentence")).to_contain_text("k = 300,")
    slide.settle(frame)
    drawn = frame.locator(".js-plotly-plot").evaluate("plot => Array.from(plot._fullData[1].y)")
    assert drawn == pytest.approx(sc.karhunen_loeve_motion(300, 2000, seed=4), abs=1e-6)
    slide.context.close()


@pytest.mark.long
def test_each_card_of_a_site_opens_a_slide_that_shows_its_data(browser, tmp_path):
    write_site(tmp_path)
    site = Slide(browser, tmp_path / "index.html")
    site.page.wait_for_function("[...document.images].every((image) => image.naturalWidth)")
    addresses = site.page.locator(".gallery a").evaluate_all("cards => cards.map((card) => card.href)")
    assert addresses
    for address in addresses:
        site.page.goto(address)
        site.settle()
        if site.page.get_by_role("radio").count():
            site.page.get_by_role("radio").first.click()
        last = int(site.page.locator("#slider").get_attribute("max"))
        assert last >= 29, address
        for place in range(0, last + 1, 3):
            site.move(place)
            assert not site.page.evaluate(EMPTY_CHARTS), (address, place)
    site.context.close()


@pytest.mark.long
def test_the_exported_tour_asks_before_it_shows(browser, tmp_path):
    write_site(tmp_path, ["tour"])
    site = Slide(browser, tmp_path / "tour.html").settle()
    for _ in range(3):
        site.page.get_by_role("link", name="Next").click()
        site.settle()
    expect(site.page.locator("#slider")).to_be_hidden()
    expect(site.page.locator("body")).not_to_contain_text("77.")
    site.page.get_by_role("radio", name="About three quarters").click()
    expect(site.page.locator(".reply")).to_contain_text("Yes.")
    expect(site.page.locator(".caption")).to_contain_text("77.")
    site.context.close()


def test_a_notebooks_slider_brings_its_axes_and_its_traces_along(browser, tmp_path):
    def profile(sigma2):
        field = sc.simulate(sc.HeatEquation(sigma2), sc.Grid(20, 5), seed=1)
        return plots.sections(field, along="space", compare=field if sigma2 < 1 else None)

    plots.with_slider(profile, [0.01, 100.0], label="σ²").write_html(tmp_path / "figure.html", auto_play=False)
    slide = Slide(browser, tmp_path / "figure.html")
    expect(slide.page.locator(".trace .js-line")).to_have_count(2)
    slide.page.locator(".updatemenu-button", has_text="Play").click()
    expect(slide.page.locator(".trace .js-line")).to_have_count(1)
    heights = profile(100.0).data[0].y
    slide.page.wait_for_function(
        """([least, most]) => {
            const [low, high] = document.querySelector(".js-plotly-plot").layout.yaxis.range;
            return low <= least && most <= high;
        }""",
        arg=[float(heights.min()), float(heights.max())],
        timeout=5000,
    )
    assert not slide.faults
    slide.context.close()
