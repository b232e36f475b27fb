"""A picture shows its data: during a drag, on a phone, and with no WebGL."""

import pytest
from playwright.sync_api import expect

from spdecore.ui.navigation import PAGES, TITLES
from tests.support.browser import EMPTY_CHARTS

NO_WEBGL = """() => {
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.includes("webgl") ? null : getContext.call(this, kind, ...rest);
    };
}"""


def empty_while_dragged(tab, name, shares):
    """Hold a slider at some shares of its track, put it back, and return what was empty on the way."""
    start, move, found = tab.slider(name).evaluate("slider => slider.value / slider.max"), tab.grab(name), []
    for share in shares:
        move(share)
        tab.page.wait_for_function("() => !document.querySelector('[data-asking], [aria-busy=true]')", polling=30)
        found += [(name, share, key) for key in tab.page.evaluate(EMPTY_CHARTS)]
    move(start)
    tab.release()
    return found


@pytest.mark.parametrize(
    ("link", "name"),
    [
        ("fractional?view=roughness", "hurst"),
        pytest.param("wave?eta2=1&M=30", "eta2", marks=pytest.mark.long),
        pytest.param("truncation_bias?reps=20&N=500", "K", marks=pytest.mark.long),
    ],
)
def test_held_axes_follow_data_that_leave_them(visit, link, name):
    assert not empty_while_dragged(visit(link), name, (0.3, 0.6, 1.0, 0.5, 0.0))


@pytest.mark.long
@pytest.mark.parametrize("page", TITLES)
def test_no_chart_goes_empty_while_any_slider_of_any_view_is_dragged_to_its_ends(visit, page):
    tab, found = visit(f"{PAGES[page].href}?reps=20"), []
    tabs = tab.page.locator(".views button")
    for label in tabs.all_inner_texts() or [None]:
        if label is not None:
            tab.click(label)
        if tab.page.get_by_role("radio").count():
            tab.page.get_by_role("radio").first.click()
            tab.settle()
        if tab.page.locator(".js-plotly-plot").evaluate_all("plots => plots.every((plot) => plot.layout.scene)"):
            continue  # with no graphics card, a surface waits for the release
        for name in tab.page.locator(".controls .slider").evaluate_all("all => all.map((each) => each.dataset.name)"):
            found += [(label, *fault) for fault in empty_while_dragged(tab, name, (0.0, 0.5, 1.0))]
    assert not found


def test_the_check_for_empty_charts_finds_one(visit):
    tab = visit("noise?view=motion&terms=5")
    assert not tab.page.evaluate(EMPTY_CHARTS)
    curve = tab.chart("partial-sum").locator(".trace .js-line").last
    curve.evaluate("line => line.setAttribute('d', 'M0,-900L50,-950')")
    assert tab.page.evaluate(EMPTY_CHARTS) == ["partial-sum"]


def test_a_phone_with_no_webgl_gets_a_heatmap_a_tall_movie_and_its_chosen_tab(new_tab):
    tab = new_tab("gallery", size=(390, 844), has_touch=True, is_mobile=True)
    tab.page.evaluate(NO_WEBGL)
    tab.open("jumps?view=surface")
    expect(tab.page.locator(".caption")).to_contain_text("no WebGL")
    assert tab.colourful("surface") > 0.3
    tab.open("circle?view=animation")
    expect(tab.page.get_by_role("button", name="Animation")).to_be_in_viewport(ratio=0.95)
    assert tab.chart("animation").locator(".nsewdrag").bounding_box()["height"] > 150
    curve = tab.chart("animation").locator(".js-line")
    first = curve.get_attribute("d")
    tab.page.get_by_role("button", name="Play", exact=True).click()
    expect(curve).not_to_have_attribute("d", first)


def test_the_bar_has_room_and_the_toolbar_covers_no_legend(visit):
    tab = visit("?view=heatmap&scheme=truncation&M=20&N=20")
    assert tab.page.locator(".entries > :is(a, button)").count() <= 7
    chart = tab.chart("section-in-time")
    legend, toolbar = (chart.locator(part).bounding_box() for part in (".legend", ".modebar"))
    assert legend["y"] + legend["height"] < toolbar["y"]
